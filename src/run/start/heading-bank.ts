// The heading shows only once the body accelerates, and a filter finds it only from nearby. So a filter is started
// from each of several headings, and they run until the fixes have chosen.
import { EstimationError } from "../../core/errors.js";
import { InvariantEkf } from "../../filter/invariant-ekf.js";
import type { SE23 } from "../../lie/groups/pose.js";
import type { State } from "../../lie/state.js";
import type { UpdateResult } from "../../models/estimator.js";
import type { Recording } from "../load.js";
import { Player } from "../player.js";
import type { FirstGuess } from "./first-guess.js";
import { inertialState } from "./start.js";

const HEADINGS = 8;
/** Seconds between comparisons. */
const ROUND = 1;
/** How far behind in log-likelihood a hypothesis is dropped. Far more than theory asks, as real noise is not white. */
const DECISIVE = 50;
/** Radians. Two hypotheses this close have become one. */
const SAME_ATTITUDE = 0.05;
/** Radians. The search ends when one hypothesis is left, and its heading is known this well. */
const SETTLED = 0.05;
/** The degrees of freedom of the Student-t density that scores innovations, so that one bad fix decides nothing. */
const TAILS = 4;

class Hypothesis {
  score = 0;
  readonly filter: InvariantEkf<SE23>;
  readonly player: Player;

  constructor(
    { motion, sensors }: Recording,
    row: number,
    readonly initial: State<SE23>,
  ) {
    const models = sensors.map(({ model }) => model);
    this.filter = new InvariantEkf({ motion: motion.model, sensors: models, initial, time: motion.log.time[row] });
    this.player = new Player(this.filter, motion, sensors, row, (_, result) => this.count(result));
  }

  angleTo(other: Hypothesis): number {
    return Math.hypot(...this.filter.state.element.rotation.minus(other.filter.state.element.rotation, "world-axes"));
  }

  private count({ innovation, nis, logLikelihood }: UpdateResult): void {
    this.score += logLikelihood + 0.5 * nis - 0.5 * (TAILS + innovation.length) * Math.log1p(nis / TAILS);
  }
}

export interface HeadingSearch {
  /** The start of the best hypothesis. */
  initial: State<SE23>;
  /** The motion row at which the search ended. */
  lastRow: number;
  /** In radians: the RMS angle from the best to the hypotheses that the data could not rule out. */
  ambiguity: number;
}

export function searchHeading(recording: Recording, guess: FirstGuess): HeadingSearch {
  const { interval, log } = recording.motion;
  const tilt = Number(guess.sigmas.attitude);
  const sigmas = { ...guess.sigmas, attitude: [tilt, tilt, Math.PI / HEADINGS] };
  let alive = Array.from({ length: HEADINGS }, (_, i) => {
    return new Hypothesis(recording, guess.row, inertialState(guess.pose((2 * Math.PI * i) / HEADINGS), sigmas));
  });
  const isSettled = (): boolean => alive.length === 1 && alive[0].filter.belief.sigmas("attitude")[2] < SETTLED;
  while (!isSettled() && alive[0].player.row < log.time.length - 1) {
    for (const { player } of alive) for (let i = 0; i < ROUND / interval; i++) player.advance();
    const ranked = alive.filter(({ score }) => Number.isFinite(score)).sort((a, b) => b.score - a.score);
    if (!ranked.length)
      throw new EstimationError("initialization", "No start can be found: the filter diverges from every heading.");
    alive = ranked.filter(
      (each, i) =>
        each.score > ranked[0].score - DECISIVE &&
        ranked.slice(0, i).every((better) => each.angleTo(better) > SAME_ATTITUDE),
    );
  }
  const ambiguity = Math.sqrt(alive.reduce((sum, each) => sum + each.angleTo(alive[0]) ** 2, 0) / alive.length);
  return { initial: alive[0].initial, lastRow: alive[0].player.row, ambiguity };
}
