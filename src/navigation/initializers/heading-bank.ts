// The heading shows only once the body accelerates, and a filter finds it only from nearby. So a filter is started
// from each of several headings, and they run until the fixes have chosen.
import { EstimationError } from "../../core/errors.js";
import { type Finding, rounded } from "../../core/findings.js";
import { InvariantEkf } from "../../filter/invariant-ekf.js";
import type { SE23 } from "../../lie/groups/pose.js";
import type { State } from "../../lie/state.js";
import type { EstimatorOptions } from "../../estimation/estimator.js";
import { type Recording, estimatorOptions } from "../recording.js";
import { innovationCost } from "../health/gate.js";
import { MeasurementScheduler } from "../scheduler.js";
import { SensorTally } from "../tally.js";
import { type FirstGuess, inertialState } from "./start.js";

const HEADINGS = 8;
/** Seconds between comparisons. */
const ROUND = 1;
/** How far behind in log-likelihood a hypothesis is dropped. Far more than theory asks, as real noise is not white. */
const DECISIVE = 50;
/** Radians. Two hypotheses this close have become one. */
const SAME_ATTITUDE = 0.05;
/** Radians. The search ends when one hypothesis is left, and its heading is known this well. */
const SETTLED = 0.05;
/** Radians. With more doubt than this, the heading counts as not found. */
const AMBIGUOUS = 0.3;

class Hypothesis {
  score = 0;
  readonly options: EstimatorOptions<SE23>;
  readonly filter: InvariantEkf<SE23>;
  readonly scheduler: MeasurementScheduler;
  readonly tallies: SensorTally[];

  constructor(recording: Recording, row: number, initial: State<SE23>) {
    this.options = estimatorOptions(recording, initial, recording.motion.log.time[row]);
    this.filter = new InvariantEkf(this.options);
    this.tallies = recording.sensors.map((sensor) => new SensorTally(sensor));
    this.scheduler = new MeasurementScheduler(this.filter, recording, row, (i, result) => {
      this.tallies[i].add(result);
      // Each hypothesis decides for itself when an assumption holds, so those updates cannot be compared.
      if (!recording.sensors[i].pseudo) this.score -= innovationCost(result);
    });
  }

  angleTo(other: Hypothesis): number {
    return Math.hypot(...this.filter.state.element.rotation.minus(other.filter.state.element.rotation, "world-axes"));
  }
}

/**
 * Adds a doubt about the heading, in radians, to a covariance that begins with a 3-D attitude. It reaches every state
 * that moves with the heading, in proportion to their covariance.
 */
export function addHeadingDoubt(covariance: Float64Array, size: number, doubt: number): void {
  const withHeading = covariance.slice(2 * size, 3 * size);
  const gain = (doubt / withHeading[2]) ** 2;
  for (let i = 0; i < size; i++)
    for (let j = 0; j < size; j++) covariance[i * size + j] += gain * (withHeading[i] * withHeading[j]);
}

/** The hypotheses that the data so far cannot rule out. */
export class HeadingBank {
  /** The likeliest first. */
  private alive: Hypothesis[];
  /** The time up to which the next round goes. */
  private roundEnd: number;

  constructor(
    private readonly recording: Recording,
    readonly guess: FirstGuess,
  ) {
    const tilt = Number(guess.sigmas.attitude);
    const sigmas = { ...guess.sigmas, attitude: [tilt, tilt, Math.PI / HEADINGS] };
    this.alive = Array.from({ length: HEADINGS }, (_, i) => {
      return new Hypothesis(recording, guess.row, inertialState(guess.pose((2 * Math.PI * i) / HEADINGS), sigmas));
    });
    this.roundEnd = recording.motion.log.time[guess.row] + ROUND;
  }

  get best(): Hypothesis {
    return this.alive[0];
  }

  get isSettled(): boolean {
    return this.alive.length === 1 && this.best.filter.belief.sigmas("attitude")[2] < SETTLED;
  }

  /** In radians: the RMS angle from the best to all of them. */
  get ambiguity(): number {
    const { alive, best } = this;
    return Math.sqrt(alive.reduce((sum, each) => sum + each.angleTo(best) ** 2, 0) / alive.length);
  }

  /** Runs the rounds that end before `limit`, unless it is settled or the log ends first. */
  searchUntil(limit: number): void {
    const { time } = this.recording.motion.log;
    for (
      ;
      !this.isSettled && this.roundEnd < limit && this.best.scheduler.row < time.length - 1;
      this.roundEnd += ROUND
    ) {
      for (const { scheduler } of this.alive) {
        scheduler.schedule();
        while (time[scheduler.row + 1] <= this.roundEnd) scheduler.advance();
      }
      this.prune();
    }
  }

  findings(): Finding[] {
    const { ambiguity } = this;
    if (ambiguity <= AMBIGUOUS) return [];
    const doubt = `it is a guess, uncertain by ${rounded((ambiguity * 180) / Math.PI, 2)}°`;
    const message = `The heading cannot be observed, because the body does not accelerate enough: ${doubt}. Give "initial" if you know it.`;
    return [{ code: "unobservable", message }];
  }

  private prune(): void {
    const ranked = this.alive.filter(({ score }) => Number.isFinite(score)).sort((a, b) => b.score - a.score);
    if (!ranked.length)
      throw new EstimationError("initialization", "No start can be found: the filter diverges from every heading.");
    this.alive = ranked.filter(
      (each, i) =>
        each.score > ranked[0].score - DECISIVE &&
        ranked.slice(0, i).every((better) => each.angleTo(better) > SAME_ATTITUDE),
    );
  }
}
