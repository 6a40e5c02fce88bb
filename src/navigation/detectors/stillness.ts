// The body counts as still while the IMU is quiet and the estimated speed allows it.
import type { Belief } from "../../estimation/belief.js";
import type { Measurement } from "../../models/noise.js";
import { NO_SPEED_STATE, allowsRest } from "./zupt-velocity-test.js";
import { type CovarianceInflation, type PseudoMeasurementSource, reaches } from "./pseudo-measurement.js";

/** The IMU is averaged over blocks of this many seconds, which takes out vibration. */
const BLOCK = 0.25;
/** The blocks in a row that must agree before the IMU counts as quiet, and the most that their mean remembers. */
const LEAST_BLOCKS = 4;
const MOST_BLOCKS = 40;
/** Blocks agree if their means are within this many standard errors, or within the floors (rad/s, m/s²). */
const AGREEMENT = 4;
const FLOORS = [0.002, 0.002, 0.002, 0.03, 0.03, 0.03];
/** They never do beyond these, however noisy the IMU. */
const CEILINGS = [0.02, 0.02, 0.02, 0.25, 0.25, 0.25];
/** In m/s². A specific force this far from that of the last blocks is a manoeuvre, and no noise. */
const MANOEUVRE = 0.4;
const USUAL_BLOCKS = 12;
/** In m/s. The sigma of the speed that was missed, if another sensor contradicts the stillness. */
const CRAWL = 1;

export interface StillnessSettings {
  /** In m/s. */
  sigma: number;
  /** The white noise densities of the IMU's six inputs. */
  densities: readonly number[];
}

export class StillnessDetector implements PseudoMeasurementSource {
  state = {
    /** Of the block in hand: its seconds and rows, and the integrals of the input and of its square. */
    seconds: 0,
    rows: 0,
    sum: [0, 0, 0, 0, 0, 0],
    squares: [0, 0, 0, 0, 0, 0],
    /** The blocks that have agreed, and their mean input. */
    blocks: 0,
    level: [0, 0, 0, 0, 0, 0],
    usualForce: null as number[] | null,
    speed: { ...NO_SPEED_STATE },
    still: false,
  };

  constructor(private readonly settings: StillnessSettings) {}

  after(input: Float64Array, dt: number, isGuess: boolean, belief: Belief): Measurement | undefined {
    const { state } = this;
    if (isGuess) state.blocks = 0;
    for (let i = 0; i < 6; i++) {
      state.sum[i] += input[i] * dt;
      state.squares[i] += input[i] * input[i] * dt;
    }
    state.rows++;
    state.seconds += dt;
    return reaches(BLOCK, state.seconds, dt) ? this.closeBlock(belief) : undefined;
  }

  doubt(): CovarianceInflation | undefined {
    const { state } = this;
    if (!state.still) return undefined;
    state.still = false;
    state.speed = { isSuspect: true, mark: null };
    return { velocity: [CRAWL, CRAWL, CRAWL] };
  }

  private closeBlock(belief: Belief): Measurement | undefined {
    const { state, settings } = this;
    const { seconds, rows } = state;
    const mean = state.sum.map((sum) => sum / seconds);
    const stated = settings.densities.map((density) => density / Math.sqrt(seconds));
    // Vibration overstates the scatter of a mean, and so does a noise value that covers the errors of a whole drive.
    // Rows are averaged in pairs, which halves their variance.
    const errors = state.squares.map((square, i) => {
      const seen = Math.sqrt((2 * Math.max(0, square / seconds - mean[i] ** 2)) / Math.max(1, rows - 1));
      return rows < 8 ? stated[i] : Math.min(stated[i], 1.5 * seen);
    });
    Object.assign(state, { seconds: 0, rows: 0, sum: mean.map(() => 0), squares: mean.map(() => 0) });
    const isQuiet = this.isQuiet(mean, errors);
    const change = { seconds, hasChanged: this.isManoeuvre(mean), tolerance: settings.sigma };
    state.still = allowsRest(state.speed, belief, change) && isQuiet;
    if (!state.still) return undefined;
    const { sigma } = settings;
    return { value: mean.slice(0, 3), sigma: [sigma, sigma, sigma, ...stated.slice(0, 3)] };
  }

  private isManoeuvre(mean: number[]): boolean {
    const { state } = this;
    const force = mean.slice(3);
    const usual = state.usualForce ?? force;
    state.usualForce = usual.map((each, i) => each + (force[i] - each) / USUAL_BLOCKS);
    return Math.hypot(...force.map((each, i) => each - usual[i])) > MANOEUVRE;
  }

  private isQuiet(mean: number[], errors: number[]): boolean {
    const { state } = this;
    const agrees = mean.every((each, i) => {
      const tolerance = AGREEMENT * errors[i] * Math.sqrt(1 + 1 / Math.max(1, state.blocks));
      return Math.abs(each - state.level[i]) < Math.min(CEILINGS[i], Math.max(FLOORS[i], tolerance));
    });
    if (!agrees) state.blocks = 0;
    const weight = 1 / Math.min(MOST_BLOCKS, ++state.blocks);
    state.level = state.level.map((level, i) => level + weight * (mean[i] - level));
    return state.blocks >= LEAST_BLOCKS;
  }
}
