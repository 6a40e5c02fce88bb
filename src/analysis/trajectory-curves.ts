// A trajectory's states and sigmas over time, thinned as its rows come.
import type { Series } from "../core/series.js";
import { type Curve, Thinner } from "./thinner.js";

/** About the pixels across a chart. Each holds up to four points. */
export const BUCKETS = 600;
const RADIANS = Math.PI / 180;
const AXES = [..."xyz"];

type Columns = Series["columns"];

/** Adds a row's point to a curve. */
type Sampler = (curve: Thinner, time: number, row: number) => void;

const column =
  (value: Float64Array, companion?: Float64Array, factor = 1): Sampler =>
  (curve, time, row) =>
    curve.add(time, factor * value[row], companion ? companion[row] : 0);

/** The sigma is that along the velocity, without the correlation between axes. */
function speed({ vx, vy, vz, sigma_vx_mps: sx, sigma_vy_mps: sy, sigma_vz_mps: sz }: Columns): Sampler {
  return (curve, time, row) => {
    const size = Math.sqrt(vx[row] ** 2 + vy[row] ** 2 + vz[row] ** 2);
    const along = Math.sqrt((vx[row] * sx[row]) ** 2 + (vy[row] * sy[row]) ** 2 + (vz[row] * sz[row]) ** 2);
    curve.add(time, size, size ? along / size : sx[row]);
  };
}

/** The sigmas in the columns are about world axes, so they are turned onto those of roll and pitch. */
function tilt(columns: Columns): Record<string, Sampler> {
  const { roll_deg: roll, pitch_deg: pitch, yaw_deg: yaw } = columns;
  const { sigma_attitude_x_deg: sx, sigma_attitude_y_deg: sy } = columns;
  const along = (row: number): number => {
    const eastward = Math.cos(yaw[row] * RADIANS) ** 2;
    return eastward * sx[row] ** 2 + (1 - eastward) * sy[row] ** 2;
  };
  return {
    roll: (curve, time, row) =>
      curve.add(time, roll[row], Math.min(60, Math.sqrt(along(row)) / Math.cos(pitch[row] * RADIANS))),
    pitch: (curve, time, row) => curve.add(time, pitch[row], Math.sqrt(sx[row] ** 2 + sy[row] ** 2 - along(row))),
  };
}

export class TrajectoryCurves {
  private readonly thinners = new Map<string, Thinner>();
  /** Where the present step of the ground speed began. */
  private from = { time: NaN, x: 0, y: 0 };

  constructor(
    private readonly start: number,
    private readonly end: number,
  ) {}

  /** The next rows, with the columns of trajectory.csv. */
  add({ time, columns }: Series): void {
    for (const [name, sample] of Object.entries(this.samplers(columns))) {
      // A path keeps its corners with more points, and slow states need fewer.
      const buckets = name === "path" ? 4 * BUCKETS : /^b[ga]/.test(name) ? BUCKETS / 2 : BUCKETS;
      const curve = this.thinners.get(name) ?? new Thinner(this.start, this.end, buckets);
      this.thinners.set(name, curve);
      for (let row = 0; row < time.length; row++) sample(curve, time[row], row);
    }
  }

  /** Those that the state has of: path, height, speed, groundSpeed, roll, pitch, yaw, the biases and the pose's sigmas. */
  curves(): Record<string, Curve> {
    return Object.fromEntries(Array.from(this.thinners, ([name, thinner]) => [name, thinner.curve()]));
  }

  private samplers(columns: Columns): Record<string, Sampler> {
    const { x, y, z, height = z, vz, yaw, yaw_deg, roll_deg, sigma_yaw_deg, sigma_attitude_z_deg } = columns;
    const sigmas = Object.keys(columns).filter((key) => /^sigma_([xyz]_m|.*_deg)$/.test(key));
    const biases = AXES.flatMap((axis) => [
      [`bg${axis}`, "radps"],
      [`ba${axis}`, "mps2"],
    ]).filter(([key]) => columns[key]);
    return {
      ...(x && { path: column(x, y), ...(vz ? { speed: speed(columns) } : { groundSpeed: this.groundSpeed(x, y) }) }),
      ...(z && { height: column(height, columns.sigma_z_m) }),
      ...(roll_deg && tilt(columns)),
      yaw: yaw ? column(yaw, sigma_yaw_deg, 1 / RADIANS) : column(yaw_deg, sigma_attitude_z_deg),
      ...Object.fromEntries(sigmas.map((key) => [key, column(columns[key])])),
      ...Object.fromEntries(biases.map(([key, unit]) => [key, column(columns[key], columns[`sigma_${key}_${unit}`])])),
    };
  }

  /** For a state without a velocity: from the positions, over steps long enough that updates do not swamp it. */
  private groundSpeed(x: Float64Array, y: Float64Array): Sampler {
    return (curve, time, row) => {
      const { from } = this;
      const dt = time - from.time;
      if (dt < 0.25) return;
      curve.add(from.time + dt / 2, Math.hypot(x[row] - from.x, y[row] - from.y) / dt);
      this.from = { time, x: x[row], y: y[row] };
    };
  }
}
