import { InputError } from "../core/errors.js";
import type { Finding } from "../core/findings.js";
import type { ByteSink, InputFile } from "../io/file.js";
import { type BundleAdjustment, readBal, writeBal } from "../io/problems/bal.js";
import { unpacked } from "../io/binary/compressed-file.js";
import { problemFormat } from "../io/problems/format.js";
import { type PoseGraph, readG2o, writeG2o } from "../io/problems/g2o.js";
import { now } from "../solver/minimizer/minimizer.js";
import type { SolveSummary } from "../solver/minimizer/summary.js";
import { optimizeBundleAdjustment } from "./bundle-adjustment.js";
import { optimizePoseGraph, type PoseGraphOptions, type PoseGraphStart } from "./pose-graph.js";

export const RESULT_FILES = { g2o: "optimized.g2o", bal: "optimized.txt" };

/** The `summary.json` of `lienav optimize`. Costs are half sums of squares, under the loss if there is one. */
export interface OptimizeSummary {
  version: 1;
  format: "g2o" | "bal";
  counts: Record<string, number>;
  start: PoseGraphStart;
  /** Of the file's own values; null if it has none. */
  givenCost: number | null;
  finalCost: number;
  solver: SolveSummary;
  findings: Finding[];
  seconds: { read: number; estimate: number; write: number };
}

export interface SolvedFile {
  summary: OptimizeSummary;
  given: PoseGraph | BundleAdjustment;
  optimized: PoseGraph | BundleAdjustment;
}

function countsOf(problem: SolvedFile["given"]): OptimizeSummary["counts"] {
  if ("edges" in problem) return { vertices: problem.ids.length, edges: problem.edges.length / 2 };
  const { cameras, points, observations } = problem;
  return { cameras: cameras.length / 9, points: points.length / 3, observations: observations.length / 4 };
}

/** Reads a g2o or BAL problem, solves it, and writes it to the sink that `open` gives for its name. */
export function optimizeFile(
  source: InputFile,
  open: (name: string) => ByteSink,
  options: PoseGraphOptions,
): SolvedFile {
  const { content: file, findings: cuts } = unpacked(source);
  if (cuts.length) throw new InputError("file", `${source.name} is cut short, so the problem is not whole.`);
  const format = problemFormat(file);
  if (format === "bal" && options.start === "chordal")
    throw new InputError("invalid-argument", `The chordal start is for pose graphs, and ${file.name} is a BAL file.`);
  const began = now();
  const given = format === "g2o" ? readG2o(file) : readBal(file);
  // Opened before the solve, so that a folder that cannot be written is refused early.
  const sink = open(RESULT_FILES[format]);
  const parsed = now();
  const result =
    "edges" in given
      ? optimizePoseGraph(given, options)
      : { ...optimizeBundleAdjustment(given, { loss: options.loss, solver: options.solver }), start: "given" as const };
  const { optimized, summary: solver, findings, givenCost = null, start } = result;
  const solved = now();
  if ("edges" in optimized) writeG2o(sink, optimized);
  else writeBal(sink, optimized);
  const summary: OptimizeSummary = {
    version: 1,
    format,
    counts: countsOf(given),
    start,
    givenCost,
    finalCost: solver.finalCost,
    solver,
    findings,
    seconds: { read: parsed - began, estimate: solved - parsed, write: now() - solved },
  };
  return { summary, given, optimized };
}
