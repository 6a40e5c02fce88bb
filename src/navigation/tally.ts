import { type Finding, counted, rounded } from "../core/findings.js";
import { chiSquaredAtSigmas } from "../core/statistics.js";
import type { UpdateResult } from "../estimation/estimator.js";
import { whiteShare } from "./health/gate.js";
import type { HealthPeriod } from "./health/health-log.js";
import type { Sensor } from "./sources.js";

/** What became of one sensor's measurements. */
export interface SensorSummary {
  /** How many corrected the estimate. */
  used: number;
  /** How many were kept out, as outliers or while the sensor had failed. */
  rejected: number;
  /** The mean normalised innovation squared of those used; null if none was. With the right noise values it is near the measurement's length. */
  meanNis: number | null;
  /** When it was rejected or failed, and why. Of more than 50 such periods, the longest are kept. */
  faults: HealthPeriod[];
  /** How often the estimate was reset to follow it. */
  resets: number;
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

  constructor(private readonly sensor: Pick<Sensor, "model" | "pseudo">) {}

  add({ used, nis, innovation }: UpdateResult): void {
    const { counts } = this;
    if (!used) return void counts.rejected++;
    counts.used++;
    counts.nis += nis;
    counts.whiteNis += nis * whiteShare(innovation, counts.innovation);
    counts.size += innovation.length;
    counts.innovation = innovation;
  }

  summary(): Omit<SensorSummary, "faults" | "resets"> {
    const { used, rejected, nis } = this.counts;
    return { used, rejected, meanNis: used ? nis / used : null };
  }

  findings(): Finding[] {
    const { used, rejected, nis, whiteNis, size } = this.counts;
    const { name } = this.sensor.model;
    // Pseudo-measurements are tried in case they hold, so some are always rejected.
    const isAssumption = this.sensor.pseudo !== undefined;
    const findings: Finding[] = [];
    if (rejected > (isAssumption ? used : 0)) {
      findings.push({
        code: "outliers",
        message: `${rejected} of ${counted(used + rejected, "measurement")} of ${name} ${rejected > 1 ? "were" : "was"} rejected.`,
      });
    }
    const ratio = Math.sqrt(nis / size);
    const large = ratio > TOO_LARGE && nis > chiSquaredAtSigmas(size, 4);
    // With a slow error in the model, the white part is set to cover what changes within seconds, and is no finding.
    const isWhite = !isAssumption && !this.sensor.model.parameters?.slowError;
    const small = isWhite && ratio < 1 / TOO_SMALL && nis < chiSquaredAtSigmas(size, -4);
    if (large || small) {
      const found = `The innovations of ${name} are ${rounded(ratio, 2)} times what the noise values predict`;
      const advice = large
        ? "so the reported sigmas are too small. Raise its sigma or the motion's noise, or check its delay and lever arm"
        : "so its sigma or the motion's noise is set too high, or its errors change slowly, which a gnss sensor's slowError can describe";
      findings.push({ code: "inconsistent", message: `${found}, ${advice}.` });
    } else if (isWhite && whiteNis < SLOW * Math.min(nis, size) && used > LEAST_FOR_SLOW) {
      const found = `The innovations of ${name} change far less from one to the next than white noise would`;
      const advice = "so the reported sigmas are too small. Check its delay and lever arm; for gnss, set slowError";
      findings.push({ code: "inconsistent", message: `${found}, ${advice}.` });
    }
    return findings;
  }
}
