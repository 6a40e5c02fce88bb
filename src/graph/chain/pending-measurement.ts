import { InputError } from "../../core/errors.js";
import { placeLandmark } from "../../estimation/first-sighting.js";
import { notEvaluable } from "../../estimation/innovation.js";
import { SAME_TIME } from "../../estimation/moment.js";
import type { Observation } from "../../estimation/estimator.js";
import type { SensorModel } from "../../models/model.js";
import type { Measurement } from "../../models/noise.js";
import type { Chain, Node } from "./chain.js";
import { identityOf } from "./landmarks.js";

/** Seconds. A measurement that is older than this gets a state at its own time. */
const LATE = 0.02;

/** A measurement that a window has checked and not yet added. */
export interface PendingMeasurement {
  observation: Observation;
  /** The identity of its landmark, if that is estimated. */
  landmark: string | undefined;
  tooOld: boolean;
  /** If it is late: its moment in seconds since the start, and then the state there. */
  elapsed: number | undefined;
  node: Node | undefined;
}

/** Whether `update` was given many measurements. A sensor of change can only have one at a time. */
export function isList(
  sensor: SensorModel,
  given: Measurement | readonly Measurement[],
): given is readonly Measurement[] {
  if (!Array.isArray(given)) return false;
  if (!sensor.previous || given.length < 2) return true;
  throw new InputError(
    "invalid-argument",
    `"${sensor.name}" measures the change since its last measurement, so it takes one at a time, not ${given.length}.`,
  );
}

/** Changes nothing. */
export function checkMeasurement(chain: Chain, sensor: SensorModel, measurement: Measurement): PendingMeasurement {
  const { intake, nodes } = chain;
  const observation = intake.observe(sensor, measurement);
  const landmark = identityOf(sensor, measurement);
  const delay = chain.sensor(sensor).delayAt(chain.valueOf(chain.newest.variable));
  if (measurement.time !== undefined)
    intake.checkStamp(sensor, measurement.time - delay, intake.start + nodes[0].elapsed);
  const lead = observation.timing?.followsDelay ? observation.timing.offset - delay : 0;
  const isLate = lead <= -LATE;
  const tooOld = isLate && intake.elapsed + lead < nodes[0].elapsed - SAME_TIME;
  const elapsed = isLate && !tooOld ? intake.elapsed + lead : undefined;
  return { observation, landmark, tooOld, elapsed, node: undefined };
}

/** Throws, before anything changes, if a measurement gives no residual at `state` or cannot place its new landmark. */
export function checkEvaluable(chain: Chain, state: Float64Array, observation: Observation, landmark?: string): void {
  const { sensor } = observation;
  if (sensor.previous) return;
  const bound = chain.sensor(sensor);
  const position = chain.linkValue(observation, landmark === undefined ? undefined : chain.landmarks.get(landmark));
  if (sensor.landmark && !position) return void placeLandmark(bound, state, observation);
  bound.evaluate(state, observation, position, false);
  if (!bound.residual.every(Number.isFinite)) throw notEvaluable(sensor.name);
}
