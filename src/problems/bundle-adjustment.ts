import { checkKeys, checkVector } from "../core/checks.js";
import { InputError } from "../core/errors.js";
import { counted, type Finding } from "../core/findings.js";
import type { BundleAdjustment } from "../io/problems/bal.js";
import { allFinite } from "../linalg/long-vectors.js";
import { BundleProgram } from "./bundle-program.js";
import type { Optimized, OptimizeOptions } from "./options.js";

/** Minimises the squared reprojection errors over all cameras and points. Nothing is held, so the frame may drift. */
export function optimizeBundleAdjustment(
  bundle: BundleAdjustment,
  options: OptimizeOptions = {},
): Optimized<BundleAdjustment> {
  checkKeys(options, ["loss", "solver"], "optimizeBundleAdjustment");
  const { cameras, points, observations } = bundle;
  if (cameras.length % 9 || points.length % 3 || observations.length % 4) {
    throw new InputError("wrong-size", "A camera has 9 numbers, a point 3 and an observation 4.");
  }
  if (!allFinite(cameras)) checkVector(cameras, cameras.length, "The list of cameras");
  if (!allFinite(points)) checkVector(points, points.length, "The list of points");
  if (!allFinite(observations)) checkVector(observations, observations.length, "The list of observations");
  const program = new BundleProgram(bundle, options.loss);
  const summary = program.solve(options.solver);
  const { values } = program;
  const optimized = { cameras: values.slice(0, cameras.length), points: values.slice(cameras.length), observations };
  return { optimized, givenCost: summary.initialCost, summary, findings: depthFindings(bundle) };
}

function depthFindings({ points, observations }: BundleAdjustment): Finding[] {
  const sightings = new Int32Array(points.length / 3);
  let unseen = sightings.length;
  for (let at = 1; at < observations.length; at += 4) if (++sightings[observations[at]] === 2) unseen--;
  const message = `The depth of ${counted(unseen, "point")} with fewer than two observations is not determined.`;
  return unseen > 0 ? [{ code: "unobservable", message }] : [];
}
