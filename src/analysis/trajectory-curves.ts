// A trajectory's states and sigmas over time, thinned as its rows come.
import type { Series } from "../core/series.js";
import { type Curve, Thinner } from "./thinner.js";

/** About the pixels across a chart. Each holds up to four points. */
export const BUCKETS = 600;
const RADIANS = Math.PI / 180;
const BIASES = [..."xyz"].flatMap((axis) => [
  [`bg${axis}`, `sigma_bg${axis}_radps`],
  [`ba${axis}`, `sigma_ba${axis}_mps2`],
]);
const POSE_SIGMA = /^sigma_([xyz]_m|.*_deg)$/;

export class TrajectoryCurves {
  private readonly thinners = new Map<string, Thinner>();
  /** Where the present step of the ground speed began. */
  private from = { time: NaN, x: 0, y: 0 };

  constructor(
    private readonly start: number,
    private readonly end: number,
  ) {}

  /** The next rows, with the columns of trajectory.csv. */
  add(block: Series): void {
    const { time, columns } = block;
    const { x, y, z, height = z, vz, yaw, yaw_deg = yaw.map((angle) => angle / RADIANS) } = columns;
    // A path keeps its corners with more points, and slow states need fewer.
    if (x) this.curve("path", 4 * BUCKETS).addAll(time, x, y);
    for (const [key, sigma] of BIASES)
      if (columns[key]) this.curve(key, BUCKETS / 2).addAll(time, columns[key], columns[sigma]);
    for (const key in columns) if (POSE_SIGMA.test(key)) this.curve(key).addAll(time, columns[key]);
    if (z) this.curve("height").addAll(time, height, columns.sigma_z_m);
    this.curve("yaw").addAll(time, yaw_deg, columns.sigma_attitude_z_deg ?? columns.sigma_yaw_deg);
    if (vz) this.addSpeed(block);
    else if (x) this.addGroundSpeed(block);
    if (columns.roll_deg) this.addTilt(block);
  }

  /** Those that the state has of: path, height, speed, groundSpeed, roll, pitch, yaw, the biases and the pose's sigmas. */
  curves(): Record<string, Curve> {
    return Object.fromEntries(Array.from(this.thinners, ([name, thinner]) => [name, thinner.curve()]));
  }

  private curve(name: string, buckets = BUCKETS): Thinner {
    if (!this.thinners.has(name)) this.thinners.set(name, new Thinner(this.start, this.end, buckets));
    return this.thinners.get(name)!;
  }

  /** The sigma is that along the velocity, without the correlation between axes. */
  private addSpeed({ time, columns }: Series): void {
    const { vx, vy, vz, sigma_vx_mps: sx, sigma_vy_mps: sy, sigma_vz_mps: sz } = columns;
    const speeds = this.curve("speed");
    for (let row = 0; row < time.length; row++) {
      const speed = Math.sqrt(vx[row] ** 2 + vy[row] ** 2 + vz[row] ** 2);
      const along = Math.sqrt((vx[row] * sx[row]) ** 2 + (vy[row] * sy[row]) ** 2 + (vz[row] * sz[row]) ** 2);
      speeds.add(time[row], speed, speed ? along / speed : sx[row]);
    }
  }

  /** For a state without a velocity: from the positions, over steps long enough that updates do not swamp it. */
  private addGroundSpeed({ time, columns: { x, y } }: Series): void {
    const speeds = this.curve("groundSpeed");
    for (let row = 0; row < time.length; row++) {
      const [{ from }, dt] = [this, time[row] - this.from.time];
      if (dt < 0.25) continue;
      speeds.add(from.time + dt / 2, Math.hypot(x[row] - from.x, y[row] - from.y) / dt);
      this.from = { time: time[row], x: x[row], y: y[row] };
    }
  }

  /** The sigmas in the columns are about world axes, so they are turned onto those of roll and pitch. */
  private addTilt({ time, columns }: Series): void {
    const { roll_deg: roll, pitch_deg: pitch, yaw_deg: yaw } = columns;
    const { sigma_attitude_x_deg: sx, sigma_attitude_y_deg: sy } = columns;
    const [rolls, pitches] = [this.curve("roll"), this.curve("pitch")];
    for (let row = 0; row < time.length; row++) {
      const eastward = Math.cos(yaw[row] * RADIANS) ** 2;
      const along = eastward * sx[row] ** 2 + (1 - eastward) * sy[row] ** 2;
      rolls.add(time[row], roll[row], Math.min(60, Math.sqrt(along) / Math.cos(pitch[row] * RADIANS)));
      pitches.add(time[row], pitch[row], Math.sqrt(sx[row] ** 2 + sy[row] ** 2 - along));
    }
  }
}
