// The first guess without fixes: the body is levelled, and its velocity and position are fitted to any sensors.
import { SE23 } from "../../lie/groups/pose.js";
import { SO3 } from "../../lie/groups/so3.js";
import { geometryOf } from "../../models/geometry.js";
import type { Recording } from "../recording.js";
import { levelled } from "./levelling.js";
import { type Placement, type Sighting, place, positionSigmas, widened } from "./placement.js";
import { DeadReckoning, anchoring, positionGuess, rowOf } from "./sightings.js";
import { DEFINED, type FirstGuess, type Start, advised, inertialState } from "./start.js";

/** Seconds of measurements that are fitted. */
const SPAN = 2;
/** In m/s² and m/s: the sigmas of an acceleration that is taken for gravity, and of a speed that nothing has shown. */
const ACCELERATION = 2;
const SPEED = 10;
/** In metres. A robust loss has false minima far from the truth, so a first fit takes the position to be this uncertain. */
const FIRST_DOUBT = 30;

export function guessFromMeasurements(recording: Recording): FirstGuess | undefined {
  const { motion, sensors, world } = recording;
  const all = anchoring(recording);
  // It begins once every sensor has, so that what the fit leaves open is what no sensor measures.
  const firsts = sensors.flatMap((sensor) =>
    sensor.observes.length ? [all.find((due) => due.sensor === sensor)] : [],
  );
  if (!firsts.every((due) => due !== undefined)) return undefined;
  const row = Math.max(...firsts.map((due) => rowOf(recording, due)));
  const [from, until] = [motion.log.time[row], motion.log.time[row] + SPAN];
  const due = anchoring(recording, from).filter(({ time }) => time <= until);

  const tilt = ACCELERATION / Math.max(ACCELERATION, world.gravity);
  const reckoning = new DeadReckoning(recording, row);
  // Each measurement is set against the start, extrapolated to its time.
  const sightings = due.map((each) => reckoning.sighting(each, tilt ** 2, (ACCELERATION * (each.time - from)) ** 2));
  const [level, position] = [levelled(motion, row, SPAN), positionGuess(due, 3)];
  const fit = (heading: number): Placement => {
    const rotation = SO3.fromEuler({ yaw: heading - level.toEuler().yaw }).compose(level);
    const guess = Float64Array.from(SE23.toAmbient(SE23.from({ rotation, position })));
    const fitted = (pose: Float64Array, taken: Sighting[]): Placement =>
      place(pose, taken, reckoning.filter.belief.layout, geometryOf(3), DEFINED);
    const widely = sightings.map((each) => ({ ...each, shiftVariance: FIRST_DOUBT ** 2 }));
    return fitted(fitted(guess, widely).pose, sightings);
  };
  const { sigmas } = fit(0);
  const { sigma, findings } = positionSigmas(sigmas.slice(6));
  const velocity = sigmas.slice(3, 6).map((each) => Math.min(SPEED, widened(each, 1)));
  const pose = (heading: number): SE23 => SE23.fromAmbient(fit(heading).pose);
  return { row, until, pose, sigmas: { attitude: tilt, velocity, position: sigma }, findings };
}

/** For sensors that cannot show the heading. The first one then defines the frame. */
export function levelledStart(recording: Recording, settled: number): Start | undefined {
  const guess = guessFromMeasurements(recording);
  if (!guess || settled < guess.until) return undefined;
  const { row, sigmas, findings = [] } = guess;
  const tilt = Number(sigmas.attitude);
  return {
    row,
    state: inertialState(guess.pose(0), { ...sigmas, attitude: [tilt, tilt, DEFINED] }),
    findings: [...findings, advised("assumed", "Nothing measures the heading, so the first yaw is taken as 0.")],
  };
}
