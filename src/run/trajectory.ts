import { INERTIAL_KEYS } from "../analysis/reference-track.js";
import { EstimationError } from "../core/errors.js";
import type { LocalFrame } from "../geodesy/local-frame.js";
import { type Series, stampText } from "../io/series.js";
import { quaternionToEuler } from "../lie/quaternion.js";
import type { Belief } from "../models/binding/belief.js";

const DEGREES = 180 / Math.PI;
const SIZE = 15;
const axes = (name: (axis: string) => string): string[] => [..."xyz"].map(name);

const STATE_NAMES = "x y z qw qx qy qz vx vy vz bgx bgy bgz bax bay baz".split(" ");
const GEODETIC_NAMES = ["lat", "lon", "height"];
const EULER_NAMES = ["roll_deg", "pitch_deg", "yaw_deg"];
/** In the order of the covariance. */
const SIGMA_NAMES = [
  ...axes((axis) => `sigma_attitude_${axis}_deg`),
  ...axes((axis) => `sigma_v${axis}_mps`),
  ...axes((axis) => `sigma_${axis}_m`),
  ...axes((axis) => `sigma_bg${axis}_radps`),
  ...axes((axis) => `sigma_ba${axis}_mps2`),
];

/** The names of the entries of the 15 × 15 covariance, row by row. */
export const COVARIANCE_NAMES = Array.from({ length: SIZE * SIZE }, (_, i) => `p_${Math.floor(i / SIZE)}_${i % SIZE}`);

/** Decimals in trajectory.csv: far finer than any sensor, but no rounding noise. */
export function trajectoryDecimals(name: string): number {
  if (/^(lat|lon)$|^(sigma_)?bg/.test(name)) return 12;
  return /_deg$|^sigma_/.test(name) ? 7 : 9;
}

/** Collects inertial estimates as the columns of trajectory.csv. */
export class InertialTrajectory {
  readonly series: Series;
  /** The 15 × 15 covariance of the last row. */
  readonly covariance = new Float64Array(SIZE * SIZE);
  private readonly states: Float64Array[];
  private readonly geodetic: Float64Array[];
  private readonly euler: Float64Array[];
  private readonly sigmas: Float64Array[];
  private readonly triple = new Float64Array(3);

  constructor(
    epoch: number,
    time: Float64Array,
    private readonly frame: LocalFrame | undefined,
    private readonly headingAmbiguity = 0,
  ) {
    const names = [...STATE_NAMES, ...(frame ? GEODETIC_NAMES : []), ...EULER_NAMES, ...SIGMA_NAMES];
    const columns = Object.fromEntries(names.map((name) => [name, new Float64Array(time.length)]));
    const pick = (keys: string[]): Float64Array[] => keys.map((key) => columns[key]);
    this.series = { epoch, time, columns };
    [this.states, this.geodetic, this.euler, this.sigmas] = [
      INERTIAL_KEYS,
      GEODETIC_NAMES,
      EULER_NAMES,
      SIGMA_NAMES,
    ].map(pick);
  }

  set(row: number, belief: Belief): void {
    const { states, sigmas, triple, covariance, frame } = this;
    const { mean } = belief;
    this.takeCovariance(belief);
    let sum = 0;
    for (let i = 0; i < states.length; i++) sum += states[i][row] = mean[i];
    for (let i = 0; i < SIZE; i++)
      sum += sigmas[i][row] = Math.sqrt(covariance[i * (SIZE + 1)]) * (i < 3 ? DEGREES : 1);
    if (!Number.isFinite(sum)) {
      const when = stampText(this.series.epoch, this.series.time[row]);
      throw new EstimationError(
        "diverged",
        `The estimate diverged at t = ${when}. Check the logs' units and the noise values.`,
      );
    }
    quaternionToEuler(mean, triple);
    for (let i = 0; i < 3; i++) this.euler[i][row] = triple[i] * DEGREES;
    if (!frame) return;
    for (let i = 0; i < 3; i++) triple[i] = mean[7 + i];
    frame.toGeodetic(triple, triple);
    for (let i = 0; i < 3; i++) this.geodetic[i][row] = triple[i];
  }

  private takeCovariance({ covariance: full, layout: { tangentSize: n } }: Belief): void {
    const { covariance, headingAmbiguity } = this;
    // The doubt about the heading reaches every state that moves with it, in proportion to their covariance.
    const gain = headingAmbiguity && (headingAmbiguity / full[2 * n + 2]) ** 2;
    for (let i = 0; i < SIZE; i++) {
      for (let j = 0; j < SIZE; j++)
        covariance[i * SIZE + j] = full[i * n + j] + gain * (full[2 * n + i] * full[2 * n + j]);
    }
  }
}

/** The rows of `time` from `first` on that are written: all, or the first of each 1/rate interval of the stamps. */
export function outputRows({ epoch, time }: Series, first: number, rate: number | undefined): Int32Array {
  const rows = Int32Array.from({ length: time.length - first }, (_, i) => first + i);
  if (!rate) return rows;
  // A stamp that is written as the start of an interval may be stored a hair before it.
  const phase = ((epoch * rate) % 1) + 1e-9 * rate;
  const intervalOf = (row: number): number => Math.floor(phase + time[row] * rate);
  return rows.filter((row) => row === first || intervalOf(row) !== intervalOf(row - 1));
}
