// Simulated logs. They come from differentiating a path, not from the models' steps, so they can test those.
import type { Random } from "../../core/random.js";
import type { Series } from "../../core/series.js";
import { type Path, kinematicsAt } from "./paths.js";

/** The noise values mean what they do for `imuMotion`. The biases at the start are drawn with their sigmas. */
export interface ImuSimulation {
  duration: number;
  rate: number;
  gyroNoise: number;
  accelNoise: number;
  gyroBiasWalk: number;
  accelBiasWalk: number;
  gyroBiasSigma: number;
  accelBiasSigma: number;
  gravity?: number;
}

export interface GnssSimulation {
  duration: number;
  rate: number;
  sigma: number;
  /** The time of the first fix. */
  start?: number;
  leverArm?: number[];
  delay?: number;
  /** Spans [from, to) without fixes. */
  outages?: [number, number][];
}

export function tabulate(names: string, time: Float64Array, rowAt: (t: number, row: number) => number[]): Series {
  const keys = names.split(" ");
  const columns = keys.map(() => new Float64Array(time.length));
  time.forEach((t, row) => rowAt(t, row).forEach((value, i) => (columns[i][row] = value)));
  return { epoch: 0, time, columns: Object.fromEntries(keys.map((key, i) => [key, columns[i]])) };
}

export function stamps(duration: number, rate: number, start = 0): Float64Array {
  return Float64Array.from({ length: Math.floor((duration - start) * rate + 1e-9) + 1 }, (_, i) => start + i / rate);
}

/** Instantaneous samples, and the true state at each. */
export function simulateImu(path: Path, options: ImuSimulation, random: Random): { imu: Series; truth: Series } {
  const { rate, gravity = 9.80665 } = options;
  const noisy = (values: number[], sigma: number): number[] => values.map((value) => value + sigma * random.normal());
  let gyroBias = noisy([0, 0, 0], options.gyroBiasSigma);
  let accelBias = noisy([0, 0, 0], options.accelBiasSigma);
  const names = "gx gy gz ax ay az x y z qw qx qy qz vx vy vz bgx bgy bgz bax bay baz";
  const all = tabulate(names, stamps(options.duration, rate), (t) => {
    const { worldFromBody, position, velocity, acceleration, angularRate } = kinematicsAt(path, t);
    const force = worldFromBody.inverse().act(acceleration.with(2, acceleration[2] + gravity));
    const gyro = noisy(gyroBias, options.gyroNoise * Math.sqrt(rate)).map((error, i) => angularRate[i] + error);
    const accel = noisy(accelBias, options.accelNoise * Math.sqrt(rate)).map((error, i) => force[i] + error);
    const row = [
      ...gyro,
      ...accel,
      ...position,
      ...worldFromBody.toQuaternionWxyz(),
      ...velocity,
      ...gyroBias,
      ...accelBias,
    ];
    gyroBias = noisy(gyroBias, options.gyroBiasWalk / Math.sqrt(rate));
    accelBias = noisy(accelBias, options.accelBiasWalk / Math.sqrt(rate));
    return row;
  });
  const part = (from: number, to?: number): Series => ({
    ...all,
    columns: Object.fromEntries(Object.entries(all.columns).slice(from, to)),
  });
  return { imu: part(0, 6), truth: part(6) };
}

/** Fixes in the local frame. */
export function simulateGnss(path: Path, options: GnssSimulation, random: Random): Series {
  const { duration, rate, start, sigma, leverArm = [0, 0, 0], delay = 0, outages = [] } = options;
  const time = stamps(duration, rate, start).filter((t) => !outages.some(([from, to]) => t >= from && t < to));
  const log = tabulate("x y z", time, (t) => {
    const arm = path.worldFromBody(t).act(leverArm);
    return path.position(t).map((value, i) => value + arm[i] + sigma * random.normal());
  });
  return { ...log, time: time.map((t) => t + delay) };
}
