import type { TruthErrors } from "../analysis/truth-score.js";
import { type Finding, counted, rounded } from "../core/findings.js";
import { chiSquaredAtSigmas } from "../core/statistics.js";
import { LANDMARK_PREFIX } from "../filter/invariant-ekf.js";
import type { HeightReference } from "../core/series.js";
import type { Belief } from "../estimation/belief.js";
import type { UpdateResult } from "../estimation/estimator.js";
import type { SensorModel } from "../models/model.js";
import type { EstimatorConfig } from "../config/types.js";
import { whiteShare } from "../navigation/health/gate.js";
import type { Origin } from "../navigation/world.js";

/** What became of one sensor's measurements. */
export interface SensorSummary {
  /** How many corrected the estimate. */
  used: number;
  /** How many the gate kept out. */
  rejected: number;
  /** The mean normalised innovation squared of those used; null if none was. With the right noise values it is near the measurement's length. */
  meanNis: number | null;
}

/** The summary.json of `lienav run`. */
export interface RunSummary {
  /** Of this format. */
  version: 1;
  /** Its type. */
  estimator: NonNullable<EstimatorConfig["type"]>;
  /** The trajectory's rows, and the stamps of its first and last. */
  trajectory: { rows: number; start: number; end: number };
  /** The place where x, y and z are 0, if that is known. */
  origin?: Origin;
  /** What the origin's and the trajectory's `height` are measured from. */
  heightAbove?: HeightReference;
  /** By name. */
  sensors: Record<string, SensorSummary>;
  /** The estimated parameters at the end, by `motion.PARAMETER` or `SENSORNAME.PARAMETER`. */
  calibration: Record<string, { value: number | number[]; sigma: number | number[] }>;
  /** The landmarks that were mapped, by identity, in metres. */
  landmarks?: Record<string, { position: number[]; sigma: number[] }>;
  /** If the configuration has a truth. */
  truth?: TruthErrors;
  /** What the user should know about the data and the result. */
  findings: Finding[];
  /** How long each phase took. `initialize` is the search for the start. covariance.csv is written during `estimate`. */
  seconds: { read: number; initialize: number; estimate: number; write: number };
}

/** Noise values are called wrong when the innovations are this many times too large, or too small, in RMS. */
const TOO_LARGE = 1.5;
const TOO_SMALL = 3;
/** Errors are called slow when less than this share of the innovations' variance is white, over this many. */
const SLOW = 0.25;
const LEAST_FOR_SLOW = 50;

/** Over the measurements that were used: the sums of their NIS, of its white part and of their lengths; and the last one. */
export const NO_COUNTS = { used: 0, rejected: 0, nis: 0, whiteNis: 0, size: 0, innovation: [] as number[] };

/** Counts what became of one sensor's measurements. */
export class SensorTally {
  counts = { ...NO_COUNTS };

  /** @param isAssumption Its measurements are offered in case they hold, so that a rejection is no news. */
  constructor(
    private readonly sensor: SensorModel,
    private readonly isAssumption = false,
  ) {}

  add({ used, nis, innovation }: UpdateResult): void {
    const { counts } = this;
    if (!used) return void counts.rejected++;
    counts.used++;
    counts.nis += nis;
    counts.whiteNis += nis * whiteShare(innovation, counts.innovation);
    counts.size += innovation.length;
    counts.innovation = innovation;
  }

  summary(): SensorSummary {
    const { used, rejected, nis } = this.counts;
    return { used, rejected, meanNis: used ? nis / used : null };
  }

  findings(): Finding[] {
    const { used, rejected, nis, whiteNis, size } = this.counts;
    const { name } = this.sensor;
    const findings: Finding[] = [];
    if (rejected > (this.isAssumption ? used : 0)) {
      findings.push({
        code: "outliers",
        message: `The gate rejected ${rejected} of ${counted(used + rejected, "measurement")} of ${name}.`,
      });
    }
    const ratio = Math.sqrt(nis / size);
    const large = ratio > TOO_LARGE && nis > chiSquaredAtSigmas(size, 4);
    const small = !this.isAssumption && ratio < 1 / TOO_SMALL && nis < chiSquaredAtSigmas(size, -4);
    if (large || small) {
      const found = `The innovations of ${name} are ${rounded(ratio, 2)} times what the noise values predict`;
      const advice = large
        ? "so the reported sigmas are too small. Raise its sigma or the motion's noise, or check its delay and lever arm"
        : "so its sigma or the motion's noise is set too high, or its errors change slowly, which a gnss sensor's slowError can describe";
      findings.push({ code: "inconsistent", message: `${found}, ${advice}.` });
    } else if (!this.isAssumption && whiteNis < SLOW * Math.min(nis, size) && used > LEAST_FOR_SLOW) {
      const found = `The innovations of ${name} change far less from one to the next than white noise would`;
      const advice = "so the reported sigmas are too small. Check its delay and lever arm; for gnss, set slowError";
      findings.push({ code: "inconsistent", message: `${found}, ${advice}.` });
    }
    return findings;
  }
}

export function calibrationOf(belief: Belief): RunSummary["calibration"] {
  const plain = (values: number[]): number | number[] => (values.length === 1 ? values[0] : values);
  return Object.fromEntries(
    belief.layout.augmented
      .filter(({ name }) => !name.startsWith(LANDMARK_PREFIX))
      .map(({ name }) => [name, { value: plain(belief.part(name)), sigma: plain(belief.sigmas(name)) }]),
  );
}
