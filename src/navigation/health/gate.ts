// Which measurements are believed, and when it is the estimate that must be wrong.
import { chiSquaredAtSigmas } from "../../core/statistics.js";
import type { UpdateResult } from "../../estimation/estimator.js";

/** The gate in Gaussian sigmas. */
const GATE_SIGMAS = 5;
/** The level follows the median NIS in steps of this share, and faster over the first measurements. */
const LEVEL_STEP = 0.05;
const FIRST_LEVEL_STEP = 2;
/** Below this level the noise is plainly overstated, and a sudden spike is rejected at fewer sigmas. */
const OVERSTATED = 0.06;
const SPIKE_SIGMAS = 1;
/** Seconds. After a longer silence, a miss is not sudden. */
const SUDDEN = 2.5;
/** Seconds. The longest that an estimate is held against a sensor. */
export const PATIENCE = 20;
/** Drift comes on gradually: a run of misses begins within this many gates, or grows this many times. */
const NEAR_MISS = 2;
const GROWTH = 2;
/** The most of such a run that is white. Misses that scatter are the sensor's. */
const SMOOTH = 0.25;
/** After a drift the gate is widened this many times in NIS, and by 1/e less after this many measurements. */
const LENIENCY = 10;
const LENIENCY_SPAN = 1000;
/** After this many seconds and usual intervals without a measurement, drift is likely: the cusum starts at this share of its limit. */
const OUTAGE = 10;
const HEAD_START = 0.7;
/** But a reset waits for this many measurements, from which a smoother learns how the outage went. */
const GRACE = 8;
/** Where the measurements were shut out after an outage, they are let in before the reset: this many, or for this long. */
const TRUST = 3;
const TRUST_SECONDS = 1.5;

export interface GateSnapshot {
  count: number;
  /** The usual NIS, as a multiple of what the stated noise gives. */
  level: number;
  leniency: number;
  /** By how much the latest measurements that were used have exceeded twice the usual NIS, in sum (Page's test). */
  cusum: number;
  /** The measurements until the cusum may cause a reset. */
  grace: number;
  /** Of the last measurement. */
  innovation: number[];
  nis: number;
  /** When the sensor and the estimate began to agree, and when they last did. */
  agreedFrom: number;
  agreedUntil: number;
  /** The seconds between the last two measurements that were used. */
  silence: number;
  /** The present run of rejections: its length, the size of its first miss, and the sum of its white shares. */
  run: number;
  firstMiss: number;
  scatter: number;
  beganNear: boolean;
  beganAfterOutage: boolean;
  /** Whether the estimate has been found lost since a measurement was last used. */
  recovering: boolean;
  /** How many more measurements are used whatever their NIS, and the NIS that the reset after them answers. */
  trust: number;
  owed: number;
}

/** Half the squared change from the last innovation, over this one's square: about 1 for white noise, 0 for an offset. */
export function whiteShare(innovation: readonly number[], last: readonly number[]): number {
  let [change, size] = [0, 0];
  for (let i = 0; i < innovation.length; i++) {
    change += (innovation[i] - (last[i] ?? innovation[i])) ** 2;
    size += innovation[i] ** 2;
  }
  return size && (0.5 * change) / size;
}

/** One sensor's χ² gate. */
export class Gate {
  state: GateSnapshot;
  private readonly nominal: number;
  private readonly spike: number;
  private readonly median: number;

  /** @param setting A fixed limit on the NIS, or false for none. By default the limit follows the noise that is seen. */
  constructor(
    private readonly size: number,
    private readonly setting: number | boolean | undefined,
    start: number,
  ) {
    [this.nominal, this.spike, this.median] = [GATE_SIGMAS, SPIKE_SIGMAS, 0].map((z) => chiSquaredAtSigmas(size, z));
    this.state = {
      count: 0,
      level: 1,
      leniency: 1,
      cusum: 0,
      grace: 0,
      innovation: [],
      nis: 0,
      agreedFrom: start,
      agreedUntil: start,
      silence: Infinity,
      run: 0,
      firstMiss: 0,
      scatter: 0,
      beganNear: false,
      beganAfterOutage: false,
      recovering: false,
      trust: 0,
      owed: 0,
    };
  }

  /** The largest NIS that is used next. */
  limitAt(time: number): number {
    const { setting } = this;
    const { level, leniency, run, agreedUntil, nis } = this.state;
    if (typeof setting === "number") return setting;
    if (setting === false || this.state.trust) return Infinity;
    const usual = this.nominal * Math.max(level, leniency);
    if (level >= OVERSTATED || run || time - agreedUntil > SUDDEN) return usual;
    return Math.min(usual, leniency * (this.spike + 2 * nis));
  }

  /** Takes note of an update. If the estimate is now taken to be lost: by what factor its sigmas are too small. */
  judge(result: UpdateResult, time: number): number | undefined {
    const { state } = this;
    if (!result.innovation.length || this.setting === false) return undefined;
    const nis = result.nis / Math.max(1, state.level);
    const isLost = result.used ? this.exceedsCusum(nis, time) : this.isShutOut(result, time);
    this.followLevel(result);
    if (result.used && state.trust && !--state.trust) {
      state.cusum = 0;
      return Math.sqrt(state.owed);
    }
    if (!isLost) return undefined;
    state.cusum = 0;
    return Math.sqrt(Math.max(1, result.used ? nis / this.size : nis));
  }

  /** Whether the gate lets in more misses than chance explains. */
  private exceedsCusum(nis: number, time: number): boolean {
    const { state, nominal } = this;
    const silence = time - state.agreedUntil;
    if (state.recovering) state.agreedFrom = time;
    else if (this.followsOutage(time)) Object.assign(state, { cusum: HEAD_START * nominal, grace: GRACE });
    Object.assign(state, { silence, agreedUntil: time, run: 0, recovering: false });
    state.leniency = Math.max(1, state.leniency * Math.exp(-1 / LENIENCY_SPAN));
    const limit = nominal * state.leniency;
    if (state.cusum <= limit) state.cusum = Math.max(0, state.cusum + Math.min(nis, nominal) - 2 * this.size);
    state.grace = Math.max(0, state.grace - 1);
    return state.cusum > limit && !state.grace;
  }

  private isShutOut({ innovation, nis }: UpdateResult, time: number): boolean {
    const { state } = this;
    const miss = Math.hypot(...innovation);
    if (state.run === 0) {
      state.firstMiss = miss;
      state.beganNear = nis < NEAR_MISS ** 2 * this.limitAt(time);
      state.scatter = 0;
      state.beganAfterOutage = this.followsOutage(time);
    } else state.scatter += Math.min(1, whiteShare(innovation, state.innovation));
    if (++state.run < (state.beganNear ? 2 : 3)) return false;
    // An offset that comes at once and stays is the sensor's, but no estimate is trusted for longer than it has held.
    const patience = Math.min(PATIENCE, state.agreedUntil - state.agreedFrom);
    const drifts = state.beganNear || (miss > GROWTH * state.firstMiss && state.scatter < SMOOTH * (state.run - 1));
    // Where the motion has strayed once it will again, and then the measurements are what is needed most.
    if (drifts) state.leniency = LENIENCY;
    const isLost = drifts || time - state.agreedUntil >= patience;
    // A reset here would be a step in the smoothed track. The drift belongs in the outage, so the gate opens first.
    if (isLost && state.beganAfterOutage && typeof this.setting !== "number") {
      state.trust = Math.min(GRACE, Math.max(TRUST, Math.ceil(TRUST_SECONDS / state.silence)));
      state.owed = nis / Math.max(1, state.level);
      return false;
    }
    return (state.recovering ||= isLost);
  }

  private followsOutage(time: number): boolean {
    return time - this.state.agreedUntil > OUTAGE * Math.max(1, this.state.silence);
  }

  /** Only the scatter counts: understated noise raises the level, and an offset or a drift does not. */
  private followLevel({ innovation, nis }: UpdateResult): void {
    const { state } = this;
    const { level } = state;
    const step = Math.max(LEVEL_STEP, FIRST_LEVEL_STEP / ++state.count);
    if (nis * whiteShare(innovation, state.innovation) > level * this.median) state.level *= Math.exp(step);
    // Below 1 it falls slowly, because a wide prior makes the first NIS small whatever the noise.
    else if (level > 1) state.level = Math.max(1, level * Math.exp(-step));
    else state.level = Math.max(OVERSTATED / 2, level * Math.exp(-LEVEL_STEP));
    [state.innovation, state.nis] = [innovation, nis];
  }
}
