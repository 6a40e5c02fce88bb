import { InputError } from "../../core/errors.js";
import type { LandmarkEstimate } from "../../estimation/estimator.js";
import type { SensorModel } from "../../models/model.js";
import type { Measurement } from "../../models/noise.js";
import type { Chain } from "./chain.js";

/** The identity of the estimated landmark that a measurement is of, if it is of one. */
export function identityOf(sensor: SensorModel, { landmark }: Measurement): string | undefined {
  if (typeof landmark === "string" || typeof landmark === "number") return String(landmark);
  if (!sensor.landmark || landmark) return undefined;
  throw new InputError(
    "invalid-argument",
    `The window needs the identity or the position of each landmark that "${sensor.name}" sees.`,
  );
}

export function landmarkEstimates({ landmarks, graph }: Chain): Map<string, LandmarkEstimate> {
  return new Map(
    [...landmarks].map(([identity, variable]) => [
      identity,
      { position: Array.from(variable.block.ambient), covariance: graph.covariance(variable) },
    ]),
  );
}
