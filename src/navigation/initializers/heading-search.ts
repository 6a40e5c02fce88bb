import { Smoother } from "../../filter/smoother.js";
import type { SE23 } from "../../lie/groups/pose.js";
import type { State } from "../../lie/state.js";
import type { Recording } from "../recording.js";
import { MeasurementScheduler } from "../scheduler.js";
import { HeadingBank } from "./heading-bank.js";
import { type FirstGuess, type Start, inertialState } from "./start.js";

const LEAST_HEADING_SIGMA = 0.1;
/**
 * Radians. With more doubt than this, nothing in the log depends on the heading. It is then held, since noise would
 * steer a filter that was left free, and the doubt is carried beside the filter.
 */
const UNSEEN = 1.4;
const HELD_HEADING_SIGMA = 0.02;

/** The best hypothesis' first state, given all the data that the search has seen. */
function smoothedStart(recording: Recording, { best, guess }: HeadingBank): State<SE23> {
  const smoother = new Smoother(best.options);
  smoother.mark();
  const scheduler = new MeasurementScheduler(smoother, recording, guess.row);
  while (scheduler.row < best.scheduler.row) scheduler.advance();
  const [{ state }] = smoother.smooth();
  return state;
}

/** The sigmas that it returns are wide, so that seeing the stretch that was searched again adds no false certainty. */
function startFromSearch(recording: Recording, bank: HeadingBank): Start {
  const { row, sigmas } = bank.guess;
  const ambiguous = bank.findings();
  const findings = [...(bank.guess.findings ?? []), ...ambiguous];
  const tilt = Number(sigmas.attitude);
  if (ambiguous.length) {
    const { ambiguity, best } = bank;
    const { initial } = best.options;
    const held = inertialState(initial.element, { ...sigmas, attitude: [tilt, tilt, HELD_HEADING_SIGMA] });
    return { row, state: ambiguity > UNSEEN ? held : initial, headingAmbiguity: ambiguity, findings };
  }
  const smoothed = smoothedStart(recording, bank);
  const heading = Math.max(LEAST_HEADING_SIGMA, 2 * Math.sqrt(smoothed.covariance("world-axes")[2][2]));
  return { row, state: inertialState(smoothed.element, { ...sigmas, attitude: [tilt, tilt, heading] }), findings };
}

/** Finds the start of a body with a velocity, parked or moving, at any heading. It waits until the heading shows. */
export class HeadingSearch {
  bank: HeadingBank | undefined;

  constructor(
    private readonly recording: Recording,
    private readonly guessOf: (recording: Recording) => FirstGuess | undefined,
  ) {}

  /** It looks only at what is before `settled`, so that it never has to go back. */
  find(settled: number): Start | undefined {
    const { recording } = this;
    if (!this.bank) {
      const guess = this.guessOf(recording);
      if (!guess || settled < guess.until) return undefined;
      this.bank = new HeadingBank(recording, guess);
    }
    this.bank.searchUntil(settled);
    return this.bank.isSettled || settled === Infinity ? startFromSearch(recording, this.bank) : undefined;
  }
}
