import { rounded } from "../../core/findings.js";
import { Smoother } from "../../filter/smoother.js";
import type { SE23 } from "../../lie/groups/pose.js";
import type { State } from "../../lie/state.js";
import type { Recording } from "../load.js";
import { Player } from "../player.js";
import { firstGuess } from "./first-guess.js";
import { searchHeading } from "./heading-bank.js";
import { type Start, inertialState } from "./start.js";

/** Radians. With more doubt than this, the heading counts as not found. */
const AMBIGUOUS = 0.3;
const LEAST_HEADING_SIGMA = 0.1;

/** The state at `row`, given the data up to `lastRow`. */
function smoothedStart(
  { motion, sensors }: Recording,
  initial: State<SE23>,
  row: number,
  lastRow: number,
): State<SE23> {
  const models = sensors.map(({ model }) => model);
  const smoother = new Smoother({ motion: motion.model, sensors: models, initial, time: motion.log.time[row] });
  smoother.mark();
  const player = new Player(smoother, motion, sensors, row, () => {});
  while (player.row < lastRow) player.advance();
  const [{ state }] = smoother.smooth();
  return state;
}

/**
 * Finds the start of an inertial run, parked or moving, at any heading and mounting. It looks ahead until the heading
 * shows. The sigmas that it returns are wide, so that seeing that stretch again adds no false certainty.
 */
export function startFromData(recording: Recording): Start {
  const guess = firstGuess(recording);
  const { row } = guess;
  const { initial, lastRow, ambiguity } = searchHeading(recording, guess);
  if (ambiguity > AMBIGUOUS) {
    const doubt = `it is a guess, uncertain by ${rounded((ambiguity * 180) / Math.PI, 2)}°`;
    const message = `The heading cannot be observed, because the body does not accelerate enough: ${doubt}. Give "initial" if you know it.`;
    return { row, state: initial, headingAmbiguity: ambiguity, findings: [{ code: "unobservable", message }] };
  }
  const smoothed = smoothedStart(recording, initial, row, lastRow);
  const tilt = Number(guess.sigmas.attitude);
  const heading = Math.max(LEAST_HEADING_SIGMA, 2 * Math.sqrt(smoothed.covariance("world-axes")[2][2]));
  return {
    row,
    state: inertialState(smoothed.element, { ...guess.sigmas, attitude: [tilt, tilt, heading] }),
    findings: [],
  };
}
