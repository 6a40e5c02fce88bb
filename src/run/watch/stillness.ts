// An IMU cannot tell rest from a smooth cruise. So the body counts as still only while the IMU is quiet and the
// estimated velocity is near zero as well.
import type { Belief } from "../../models/binding/belief.js";
import type { Measurement } from "../../models/noise.js";
import type { Watcher } from "./watcher.js";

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
/** In m/s. Above this estimated speed the body is never taken to be still, however uncertain the estimate. */
const FASTEST = 1.5;
/** In m/s. A velocity with a smaller sigma is known well enough to tell rest from a crawl. */
const KNOWN = 0.1;

export interface StillnessSettings {
  /** In m/s. */
  sigma: number;
  /** The white noise densities of the IMU's six inputs. */
  densities: readonly number[];
}

export class StillnessWatcher implements Watcher {
  memory = {
    /** Of the block in hand: its seconds and rows, and the integrals of the input and of its square. */
    seconds: 0,
    rows: 0,
    sum: [0, 0, 0, 0, 0, 0],
    squares: [0, 0, 0, 0, 0, 0],
    /** The blocks that have agreed, and their mean input. */
    blocks: 0,
    level: [0, 0, 0, 0, 0, 0],
    /** Whether this quiet stretch has shown to be a cruise. It cannot end without a deceleration. */
    cruising: false,
    /** The velocity's sigma after each of the last blocks. */
    sigmas: [] as number[],
    still: false,
  };

  constructor(private readonly settings: StillnessSettings) {}

  after(input: Float64Array, dt: number, isGuess: boolean, belief: Belief): Measurement | undefined {
    const { memory } = this;
    if (isGuess) memory.blocks = 0;
    for (let i = 0; i < 6; i++) {
      memory.sum[i] += input[i] * dt;
      memory.squares[i] += input[i] * input[i] * dt;
    }
    memory.rows++;
    memory.seconds += dt;
    return memory.seconds + 0.25 * dt < BLOCK ? undefined : this.closeBlock(belief);
  }

  doubt(): void {
    this.memory.cruising ||= this.memory.still;
    this.memory.still = false;
  }

  private closeBlock(belief: Belief): Measurement | undefined {
    const { memory, settings } = this;
    const { seconds, rows } = memory;
    const mean = memory.sum.map((sum) => sum / seconds);
    const stated = settings.densities.map((density) => density / Math.sqrt(seconds));
    // Vibration overstates the scatter of a mean, and so does a noise value that covers the errors of a whole drive.
    // Rows are averaged in pairs, which halves their variance.
    const errors = memory.squares.map((square, i) => {
      const seen = Math.sqrt((2 * Math.max(0, square / seconds - mean[i] ** 2)) / Math.max(1, rows - 1));
      return rows < 8 ? stated[i] : Math.min(stated[i], 1.5 * seen);
    });
    Object.assign(memory, { seconds: 0, rows: 0, sum: mean.map(() => 0), squares: mean.map(() => 0) });
    const isQuiet = this.isQuiet(mean, errors);
    memory.still = this.isSlow(belief, isQuiet) && isQuiet;
    if (!memory.still) return undefined;
    const { sigma } = settings;
    return { value: mean.slice(0, 3), sigma: [sigma, sigma, sigma, ...stated.slice(0, 3)] };
  }

  private isQuiet(mean: number[], errors: number[]): boolean {
    const { memory } = this;
    const agrees = mean.every((each, i) => {
      const tolerance = AGREEMENT * errors[i] * Math.sqrt(1 + 1 / Math.max(1, memory.blocks));
      return Math.abs(each - memory.level[i]) < Math.min(CEILINGS[i], Math.max(FLOORS[i], tolerance));
    });
    if (!agrees) memory.blocks = 0;
    const weight = 1 / Math.min(MOST_BLOCKS, ++memory.blocks);
    memory.level = memory.level.map((level, i) => level + weight * (mean[i] - level));
    return memory.blocks >= LEAST_BLOCKS;
  }

  private isSlow(belief: Belief, isQuiet: boolean): boolean {
    const { memory, settings } = this;
    const speed = Math.hypot(...belief.part("velocity"));
    const sigma = Math.max(...belief.sigmas("velocity"));
    memory.sigmas = [...memory.sigmas.slice(-2 * LEAST_BLOCKS), sigma];
    const isNearZero = speed < Math.min(FASTEST, 3 * Math.hypot(sigma, settings.sigma));
    if (memory.blocks === 1 || (isNearZero && sigma < KNOWN && speed < KNOWN)) memory.cruising = false;
    if (isQuiet && !isNearZero) memory.cruising = true;
    // While other sensors are still narrowing the velocity down, they get to say whether it is zero.
    const isNarrowing = sigma > KNOWN && sigma < 0.9 * Math.max(...memory.sigmas);
    return isNearZero && !memory.cruising && (memory.still || !isNarrowing);
  }
}
