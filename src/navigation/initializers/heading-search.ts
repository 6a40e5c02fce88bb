import { Smoother } from "../../filter/smoother.js";
import type { SE23 } from "../../lie/groups/pose.js";
import type { State } from "../../lie/state.js";
import type { Recording } from "../../run/load.js";
import { MeasurementScheduler } from "../scheduler.js";
import { firstGuess } from "./first-guess.js";
import { HeadingBank } from "./heading-bank.js";
import { type Start, inertialState } from "./start.js";

const LEAST_HEADING_SIGMA = 0.1;
/**
 * Radians. With more doubt than this, nothing in the log depends on the heading. It is then held, since noise would
 * steer a filter that was left free, and the doubt is carried beside the filter.
 */
const UNSEEN = 1.4;
const HELD_HEADING_SIGMA = 0.02;

/** The best hypothesis' first state, given all the data that the search has seen. */
function smoothedStart({ motion, sensors }: Recording, { best, guess }: HeadingBank): State<SE23> {
  const smoother = new Smoother(best.options);
  smoother.mark();
  const player = new MeasurementScheduler(smoother, motion, sensors, guess.row, () => {});
  while (player.row < best.player.row) player.advance();
  const [{ state }] = smoother.smooth();
  return state;
}

/** The sigmas that it returns are wide, so that seeing the stretch that was searched again adds no false certainty. */
export function startFromSearch(recording: Recording, bank: HeadingBank): Start {
  const { row, sigmas } = bank.guess;
  const findings = bank.findings();
  const tilt = Number(sigmas.attitude);
  if (findings.length) {
    const { ambiguity, best } = bank;
    const { initial } = best.options;
    const held = inertialState(initial.element, { ...sigmas, attitude: [tilt, tilt, HELD_HEADING_SIGMA] });
    return { row, state: ambiguity > UNSEEN ? held : initial, headingAmbiguity: ambiguity, findings };
  }
  const smoothed = smoothedStart(recording, bank);
  const heading = Math.max(LEAST_HEADING_SIGMA, 2 * Math.sqrt(smoothed.covariance("world-axes")[2][2]));
  return { row, state: inertialState(smoothed.element, { ...sigmas, attitude: [tilt, tilt, heading] }), findings };
}

/** Finds the start of an inertial run, parked or moving, at any heading and mounting. It looks ahead until the heading shows. */
export function startFromData(recording: Recording): Start {
  const bank = new HeadingBank(recording, firstGuess(recording));
  bank.searchUntil(Infinity);
  return startFromSearch(recording, bank);
}
