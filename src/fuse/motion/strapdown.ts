// What the IMU alone says of the path. Its axes drift and its start is unknown, so only short stretches mean anything.
import { median } from "../../core/statistics.js";
import { quaternionExp, quaternionProduct, rotateVector } from "../../lie/quaternion.js";

/** Seconds between the stored points. */
const STEP = 0.05;
/** Seconds. A longer interval is not integrated over. */
const LONGEST_INTERVAL = 0.35;
/** In rad/s: how little the mean rate changes from second to second at rest, and the largest bias. */
const STEADY = 0.01;
const LARGEST_BIAS = 0.1;

/** An IMU's rows as they were read. */
export interface ImuRows {
  time: Float64Array;
  /** gx, gy, gz, ax, ay, az. */
  inputs: Float64Array[];
}

/** The means of the six inputs over consecutive spans of about `seconds`. */
export function blockMeans({ time, inputs }: ImuRows, seconds: number): number[][] {
  const means: number[][] = [];
  for (let first = 0, end = 0; first < time.length; first = end) {
    while (end < time.length && time[end] < time[first] + seconds) end++;
    end = Math.max(end, first + 1);
    means.push(
      inputs.map((column) => {
        let sum = 0;
        for (let row = first; row < end; row++) sum += column[row];
        return sum / (end - first);
      }),
    );
  }
  return means;
}

/** The part of the gyro's bias that would tilt the axes. A steady rate about the vertical may be a real turn. */
function tiltingBias(secondMeans: number[][], gyroFactor: number): number[] {
  const rates = secondMeans.map((means) => means.slice(0, 3).map((rate) => rate * gyroFactor));
  const isLike = (a: number[], b: number[] | undefined): boolean =>
    b !== undefined && Math.hypot(a[0] - b[0], a[1] - b[1], a[2] - b[2]) < STEADY;
  const steady = rates.flatMap((rate, i) => {
    if (!isLike(rate, rates[i - 1]) || !isLike(rate, rates[i + 1]) || Math.hypot(...rate) > LARGEST_BIAS) return [];
    const [x, y, z] = secondMeans[i].slice(3);
    const along = (rate[0] * x + rate[1] * y + rate[2] * z) / (x * x + y * y + z * z || 1);
    return [[rate[0] - along * x, rate[1] - along * y, rate[2] - along * z]];
  });
  return [0, 1, 2].map((axis) => (steady.length < 3 ? 0 : median(steady.map((rate) => rate[axis]))));
}

/** ∬ R·f dt², where R is the gyro's integral from the first row and f the specific force. Gravity stays in. */
export class Strapdown {
  private readonly start: number;
  private readonly step: number;
  private readonly points: Float64Array;
  /** For each point, a count that rises at each point within a gap. */
  private readonly gaps: Int32Array;

  /** The factors turn the readings into rad/s and m/s². */
  constructor(rows: ImuRows, secondMeans: number[][], gyroFactor: number, accelFactor: number) {
    const { time, inputs } = rows;
    const span = time[time.length - 1] - (this.start = time[0]);
    this.step = Math.max(STEP, span / (10 * time.length));
    const gaps = (this.gaps = new Int32Array(Math.floor(span / this.step) + 1));
    const points = (this.points = new Float64Array(3 * gaps.length));
    const bias = tiltingBias(secondMeans, gyroFactor);
    const [attitude, halfTurn] = [0, 1].map(() => Float64Array.of(1, 0, 0, 0));
    const [angle, force, velocity, position] = [0, 1, 2, 3].map(() => new Float64Array(3));
    for (let row = 1, point = 1, gapCount = 0; row < time.length; row++) {
      let dt = time[row] - time[row - 1];
      if (dt > LONGEST_INTERVAL) [dt, gapCount] = [0, gapCount + 1];
      for (let i = 0; i < 3; i++) {
        angle[i] = 0.5 * dt * (0.5 * gyroFactor * (inputs[i][row - 1] + inputs[i][row]) - bias[i]);
        force[i] = 0.5 * accelFactor * (inputs[3 + i][row - 1] + inputs[3 + i][row]);
      }
      quaternionExp(angle, halfTurn);
      quaternionProduct(attitude, halfTurn, attitude);
      rotateVector(attitude, force, force);
      quaternionProduct(attitude, halfTurn, attitude);
      for (; point < gaps.length && this.start + point * this.step <= time[row] + 1e-9; point++) {
        const since = Math.min(dt, this.start + point * this.step - time[row - 1]);
        for (let i = 0; i < 3; i++)
          points[3 * point + i] = position[i] + since * (velocity[i] + 0.5 * since * force[i]);
        gaps[point] = dt ? gapCount : ++gapCount;
      }
      for (let i = 0; i < 3; i++) {
        position[i] += dt * (velocity[i] + 0.5 * dt * force[i]);
        velocity[i] += dt * force[i];
      }
    }
  }

  /** Writes x, y, z for each of `times` less `delay`. False if the log does not cover them without a gap. */
  sample(times: Float64Array, delay: number, out: Float64Array): boolean {
    const { start, step, points, gaps } = this;
    const first = Math.floor((times[0] - delay - start) / step);
    const last = Math.floor((times[times.length - 1] - delay - start) / step) + 1;
    if (!(first >= 0 && last < gaps.length) || gaps[first] !== gaps[last]) return false;
    for (let i = 0; i < times.length; i++) {
      const place = (times[i] - delay - start) / step;
      const share = place - Math.floor(place);
      const at = 3 * Math.floor(place);
      for (let j = 0; j < 3; j++) out[3 * i + j] = points[at + j] + share * (points[at + 3 + j] - points[at + j]);
    }
    return true;
  }
}
