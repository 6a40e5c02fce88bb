// The one outlier policy, of runs, of the search for a start and of tuning: a χ² test, and a cost with heavy tails.
import { chiSquaredAtSigmas } from "../../core/statistics.js";
import type { UpdateResult } from "../../estimation/estimator.js";

/** In Gaussian sigmas, as the default GNSS gates of PX4's EKF2 and of ArduPilot's EKF3 are. */
const GATE_SIGMAS = 5;
/** The level follows the median NIS in steps of this share, and faster over the first measurements. */
const [LEVEL_STEP, FIRST_LEVEL_STEP] = [0.05, 2];
/** Below this level the noise is under a quarter of the stated sigma, so a spike stands out well inside the gate. */
const OVERSTATED = 1 / 16;
/** The degrees of freedom of the Student-t density that scores an innovation. */
const TAILS = 10;

export interface GateSnapshot {
  count: number;
  /** The usual NIS, as a multiple of what the stated noise gives. */
  level: number;
  /** Of the last measurement. */
  innovation: number[];
  nis: number;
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

/**
 * Minus the logarithm of an innovation's density, up to a constant: Student's t at the scale that is unbiased for
 * Gaussian noise. Far beyond the gate it costs nearly the same whatever the noise values, so outliers decide nothing.
 */
export function innovationCost({ innovation: { length }, nis, logLikelihood }: UpdateResult): number {
  if (!length) return 0;
  const gross = 5 * chiSquaredAtSigmas(length, GATE_SIGMAS);
  const middle = (TAILS + length) * Math.log1p(Math.min(nis, gross) / (TAILS - 1.5));
  const tail = (length + 0.5) * Math.log(Math.max(nis, gross) / gross);
  return -logLikelihood + 0.5 * (middle + tail - nis);
}

/** One sensor's χ² test. Its limit follows the scatter that is seen, so that understated noise locks nothing out. */
export class Gate {
  readonly nominal: number;
  private readonly spike: number;
  private readonly median: number;

  /** @param setting A fixed limit on the NIS, or false for none. */
  constructor(
    size: number,
    private readonly setting: number | boolean | undefined,
    readonly state: GateSnapshot = { count: 0, level: 1, innovation: [], nis: 0 },
  ) {
    [this.nominal, this.spike, this.median] = [GATE_SIGMAS, 1, 0].map((z) => chiSquaredAtSigmas(size, z));
  }

  /** The largest NIS that passes. `isSteady` if the last measurement passed, and was recent. */
  limit(isSteady: boolean): number {
    const [{ setting, nominal }, { level, nis }] = [this, this.state];
    if (typeof setting === "number" || setting === false) return setting || Infinity;
    return isSteady && level < OVERSTATED ? Math.min(nominal, this.spike + 2 * nis) : nominal * Math.max(1, level);
  }

  /** Only the scatter counts: understated noise raises the level, and an offset or a drift does not. */
  follow({ innovation, nis }: UpdateResult): void {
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
