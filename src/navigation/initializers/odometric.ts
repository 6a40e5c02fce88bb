// The start of a body that is driven by its velocity, as by wheels or a gyro: there is only a pose to find.
import { StateForm } from "../../estimation/state-form.js";
import { EstimationError } from "../../core/errors.js";
import type { Finding } from "../../core/findings.js";
import { InvariantEkf } from "../../filter/invariant-ekf.js";
import { rowsBefore } from "../../core/series.js";
import { SO2 } from "../../lie/groups/so2.js";
import { SO3 } from "../../lie/groups/so3.js";
import { State } from "../../lie/state.js";
import { SAME_TIME } from "../../estimation/moment.js";
import { nominalValue } from "../../models/parameter.js";
import { type Dimension, geometryOf } from "../../models/geometry.js";
import type { MotionFeed, SensorFeed } from "../recording.js";
import type { Recording } from "../../run/load.js";
import { MeasurementScheduler } from "../scheduler.js";
import { type Placement, type Sighting, VAGUE, place } from "./placement.js";
import type { Start } from "./start.js";

/** In metres and radians: a start that defines the frame is exact, but for what keeps a covariance invertible. */
const DEFINED = 1e-6;
/** Radians. Dead reckoning is followed until its attitude is this uncertain. */
const LOST = 0.3;
/** Each sensor's measurements are thinned, so that their row numbers grow by this factor. */
const THINNING = 1.05;
/** The start is less sure than its fit, because the estimator sees the same measurements again. */
const WIDENING = 3;
const LEAST_SIGMA = { attitude: 0.1, position: 1 };
/** Radians. An angle that the fit leaves this uncertain counts as not found. */
const UNKNOWN_ANGLE = 1;

interface Due {
  time: number;
  sensor: SensorFeed;
  row: number;
}

/** A thinned list of the measurements that tie the body to the world, in time order. */
function anchoring({ log: { time } }: MotionFeed, sensors: readonly SensorFeed[]): Due[] {
  const due: Due[] = [];
  for (const sensor of sensors.filter(({ anchors }) => anchors)) {
    const delay = nominalValue(sensor.model.delay ?? 0)[0];
    const [first, end] = [time[0] - SAME_TIME, time[time.length - 1] + SAME_TIME].map((t) =>
      rowsBefore(sensor.log.time, t + delay),
    );
    for (let row = first, count = 0, next = 0; row < end; row++) {
      if (sensor.model.landmark && typeof sensor.measurement(row).landmark !== "object") continue;
      if (count++ < Math.floor(next)) continue;
      due.push({ time: sensor.log.time[row] - delay, sensor, row });
      next = Math.max(count, next * THINNING);
    }
  }
  return due.sort((a, b) => a.time - b.time);
}

function deadReckon({ motion, sensors }: Recording, row: number, due: readonly Due[]): Sighting[] {
  const { model, log } = motion;
  const initial = new State(model.group.identity(), { sigma: 0, error: "world-axes" });
  const filter = new InvariantEkf({
    motion: model,
    sensors: sensors.map((each) => each.model),
    initial,
    time: log.time[row],
  });
  const player = new MeasurementScheduler(filter, motion, [], row, () => {});
  const sightings: Sighting[] = [];
  for (const { time, sensor, row } of due) {
    while (log.time[player.row + 1] <= time + SAME_TIME) player.advance();
    const [turnVariance, shiftVariance = 0] = model.parts.map((part) => Math.max(...filter.belief.sigmas(part)) ** 2);
    if (turnVariance > LOST ** 2 && sightings.length) break;
    sightings.push({
      sensor: filter.core.innovationOf(sensor.model).sensor,
      observation: filter.intake.observe(sensor.model, sensor.measurement(row)),
      mean: filter.belief.mean.slice(),
      turnVariance,
      shiftVariance,
    });
  }
  return sightings;
}

/** Level ones first, beginning with the identity. */
function attitudeGuesses(dimension: Dimension): ArrayLike<number>[] {
  const quarters = [0, 1, 2, 3].map((i) => (i * Math.PI) / 2);
  if (dimension === 2) return quarters.map((yaw) => SO2.toAmbient(SO2.fromAngle(yaw)));
  const tilts = [...quarters.map((roll) => ({ roll })), { pitch: quarters[1] }, { pitch: quarters[3] }];
  return tilts.flatMap((tilt) => quarters.map((yaw) => SO3.toAmbient(SO3.fromEuler({ ...tilt, yaw }))));
}

function positionGuess(due: readonly Due[], dimension: Dimension): number[] {
  const fixed = due.find(({ sensor }) => sensor.fix !== undefined);
  const fix = fixed?.sensor.fix?.(fixed.row);
  if (fix) return fix.value;
  const points = due
    .map(({ sensor, row }) => sensor.measurement(row).landmark)
    .filter((point) => typeof point === "object");
  // Off the beacons' centre, where ranges may have no slope.
  const offset = points.length ? [0.3, 0.2, -0.1] : [0, 0, 0];
  return offset
    .slice(0, dimension)
    .map((aside, i) => points.reduce((sum, point) => sum + point[i] / points.length, aside));
}

function bestPlacement(recording: Recording, row: number, due: readonly Due[]): Placement {
  const form = StateForm.of(recording.motion.model);
  const sightings = deadReckon(recording, row, due);
  const position = form.part("position") ? positionGuess(due, form.dimension) : [];
  const best = attitudeGuesses(form.dimension)
    .map((attitude) => Float64Array.of(...Array.from(attitude), ...position))
    .map((guess) => place(guess, sightings, sightings[0].sensor.layout, geometryOf(form.dimension)))
    // A later guess must be clearly better, so that what nothing measures stays level and at a yaw of 0.
    .reduce((kept, next) => (next.cost < kept.cost - 1 ? next : kept));
  if (Number.isFinite(best.cost)) return best;
  throw new EstimationError("initialization", 'No start fits the measurements. Give "initial".');
}

const advised = (code: Finding["code"], text: string): Finding => ({
  code,
  message: `${text} Give "initial" if you know it.`,
});

/** The pose at the first measurement that ties the body to the world; with none, the identity at the first row. */
export function odometricStart(recording: Recording): Start {
  const { model, log } = recording.motion;
  const due = anchoring(recording.motion, recording.sensors);
  if (!due.length) {
    const state = new State(model.group.identity(), { sigma: DEFINED, error: "world-axes" });
    return {
      row: 0,
      state,
      findings: [advised("assumed", "Nothing measures the start, so the first pose is the origin.")],
    };
  }
  const row = Math.max(0, rowsBefore(log.time, due[0].time + SAME_TIME) - 1);
  const { pose, sigmas } = bestPlacement(recording, row, due);
  const { angles } = geometryOf(StateForm.of(model).dimension);
  const isUnmeasured = (sigma: number): boolean => sigma > 0.99 * VAGUE.position;
  const sigma = sigmas.map((each, i) => {
    if (i < angles) return Math.min(UNKNOWN_ANGLE, Math.hypot(WIDENING * each, LEAST_SIGMA.attitude));
    return isUnmeasured(each) ? DEFINED : Math.hypot(WIDENING * each, LEAST_SIGMA.position);
  });
  const findings: Finding[] = [];
  const free = sigmas.slice(angles).flatMap((each, i) => (isUnmeasured(each) ? "xyz"[i] : []));
  if (free.length)
    findings.push(advised("assumed", `Nothing measures the start's ${free.join(" and ")}, so it is taken as 0.`));
  if (sigmas.slice(0, angles).some((each) => each > UNKNOWN_ANGLE))
    findings.push(advised("unobservable", "The first measurements leave the heading open, so the start's is a guess."));
  return {
    row,
    state: new State(model.group.fromAmbient(pose), { sigma, error: "world-axes" }),
    findings,
  };
}
