// The start of a body that is driven by its velocity, as by wheels or a gyro: there is no speed or bias to find.
import { StateForm } from "../../analysis/state-form.js";
import { rowsBefore } from "../../io/series.js";
import { SAME_TIME } from "../../models/binding/moment.js";
import { nominalValue } from "../../models/parameter.js";
import type { MotionFeed, SensorFeed } from "../feeds.js";
import type { Guess } from "../kinds/kind.js";
import type { Recording } from "../load.js";
import { type Start, stateOf } from "./start.js";

/** In metres and radians: a start that defines the frame is exact, but for what keeps a covariance invertible. */
const DEFINED = 1e-6;
/** A start is this many times less sure than the measurement that gave it, as the estimator sees that again. */
const WIDENING = 10;

/** The first value of a sensor that gives one, and the motion row at or just before it. */
function firstOf(
  { log: { time } }: MotionFeed,
  sensors: readonly SensorFeed[],
  kind: "fix" | "attitude",
): (Guess & { row: number }) | undefined {
  const firsts = sensors.flatMap((sensor) => {
    const delay = nominalValue(sensor.model.delay ?? 0)[0];
    const first = rowsBefore(sensor.log.time, time[0] + delay - SAME_TIME);
    const guess = first < sensor.log.time.length ? sensor[kind]?.(first) : undefined;
    return guess
      ? { ...guess, row: Math.max(0, rowsBefore(time, sensor.log.time[first] - delay + SAME_TIME) - 1) }
      : [];
  });
  return firsts.sort((a, b) => a.row - b.row)[0];
}

export function odometricStart({ motion, sensors }: Recording): Start {
  const { dimension } = StateForm.of(motion.model);
  const [fix, attitude] = [firstOf(motion, sensors, "fix"), firstOf(motion, sensors, "attitude")];
  const widened = (guess: Guess | undefined, least: number): number[] | number =>
    guess?.sigma.map((sigma) => Math.hypot(WIDENING * sigma, least)) ?? DEFINED;
  const state = stateOf(
    motion.model,
    { attitude: attitude?.value ?? (dimension === 2 ? [1, 0] : [1, 0, 0, 0]), position: fix?.value },
    { attitude: widened(attitude, 0.1), position: widened(fix, 1) },
  );
  const message =
    'Nothing says where the body starts, so its first pose defines the frame. Give "initial" to place it.';
  return { row: (attitude ?? fix)?.row ?? 0, state, findings: fix || attitude ? [] : [{ code: "assumed", message }] };
}
