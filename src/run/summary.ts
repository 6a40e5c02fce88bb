import type { TruthErrors } from "../analysis/truth-score.js";
import { type Finding, counted, rounded } from "../core/findings.js";
import { chiSquaredAtSigmas } from "../core/statistics.js";
import type { Belief } from "../models/binding/belief.js";
import type { UpdateResult } from "../models/estimator.js";
import type { SensorModel } from "../models/model.js";
import type { Origin } from "./world.js";

export interface SensorSummary {
  used: number;
  rejected: number;
  /** Over the measurements that were used. With the right noise values it is near the measurement's length. */
  meanNis: number | null;
}

/** The content of summary.json. */
export interface RunSummary {
  version: 1;
  estimator: string;
  /** The trajectory's rows, and the stamps of its first and last. */
  trajectory: { rows: number; start: number; end: number };
  /** The place where x, y and z are 0, if that is known. */
  origin?: Origin;
  sensors: Record<string, SensorSummary>;
  /** The estimated parameters at the end, by `motion.PARAMETER` or `SENSORNAME.PARAMETER`. */
  calibration: Record<string, { value: number | number[]; sigma: number | number[] }>;
  truth?: TruthErrors;
  findings: Finding[];
  seconds: { read: number; estimate: number; write: number };
}

/** Noise values are called wrong when the innovations are this many times too large, or too small, in RMS. */
const TOO_LARGE = 1.5;
const TOO_SMALL = 3;

/** Counts what became of one sensor's measurements. */
export class SensorTally {
  private used = 0;
  private rejected = 0;
  private nis = 0;

  constructor(private readonly sensor: SensorModel) {}

  add({ used, nis }: UpdateResult): void {
    if (!used) return void this.rejected++;
    this.used++;
    this.nis += nis;
  }

  summary(): SensorSummary {
    return { used: this.used, rejected: this.rejected, meanNis: this.used ? this.nis / this.used : null };
  }

  findings(): Finding[] {
    const { used, rejected, nis } = this;
    const { name, size } = this.sensor;
    const findings: Finding[] = [];
    if (rejected) {
      findings.push({
        code: "outliers",
        message: `The gate rejected ${rejected} of ${counted(used + rejected, "measurement")} of ${name}.`,
      });
    }
    const ratio = Math.sqrt(nis / (used * size));
    const large = ratio > TOO_LARGE && nis > chiSquaredAtSigmas(used * size, 4);
    const small = ratio < 1 / TOO_SMALL && nis < chiSquaredAtSigmas(used * size, -4);
    if (large || small) {
      const found = `The innovations of ${name} are ${rounded(ratio, 2)} times what the noise values predict`;
      const advice = large
        ? "so the reported sigmas are too small. Raise its sigma or the motion's noise, or check its delay and lever arm"
        : "so its sigma or the motion's noise is set too high, or its errors change slowly and are not white";
      findings.push({ code: "inconsistent", message: `${found}, ${advice}.` });
    }
    return findings;
  }
}

export function calibrationOf(belief: Belief): RunSummary["calibration"] {
  const plain = (values: number[]): number | number[] => (values.length === 1 ? values[0] : values);
  return Object.fromEntries(
    belief.layout.augmented.map(({ name }) => [
      name,
      { value: plain(belief.part(name)), sigma: plain(belief.sigmas(name)) },
    ]),
  );
}
