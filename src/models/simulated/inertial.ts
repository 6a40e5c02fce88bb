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
  /** A Gauss-Markov error. The vertical one is twice as large, as is that of multipath. */
  wander?: { sigma: number; timeConstant: number };
  /** Offsets of this sigma that come about `interval` seconds apart, and last a quarter of that. */
  multipath?: { sigma: number; interval: number };
  /** Seconds: the time constant of the receiver's own filter, through which all its errors pass. */
  smoothing?: number;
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

/** Gives a receiver's error at each of its stamps in turn. */
function receiverErrors(
  { sigma, wander, multipath, smoothing }: GnssSimulation,
  random: Random,
): (t: number) => number[] {
  const drawn = (size = 0): number[] =>
    size ? [size, size, 2 * size].map((each) => each * random.normal()) : [0, 0, 0];
  let [slow, offset, last] = [drawn(wander?.sigma), [0, 0, 0], NaN];
  let smooth: number[] | undefined;
  return (t) => {
    const dt = t - last || 0;
    last = t;
    const kept = Math.exp(-dt / (wander?.timeConstant ?? Infinity));
    slow = drawn((wander?.sigma ?? 0) * Math.sqrt(1 - kept ** 2)).map((step, i) => kept * slow[i] + step);
    const isOn = offset.some(Boolean);
    if (multipath && random.uniform() < ((isOn ? 4 : 1) * dt) / multipath.interval)
      offset = drawn(isOn ? 0 : multipath.sigma);
    const raw = slow.map((each, i) => each + offset[i] + sigma * random.normal());
    const lag = smoothing ? Math.exp(-dt / smoothing) : 0;
    return (smooth = raw.map((each, i) => each + lag * ((smooth?.[i] ?? each) - each)));
  };
}

/** Fixes in the local frame. */
export function simulateGnss(path: Path, options: GnssSimulation, random: Random): Series {
  const { duration, rate, start, leverArm = [0, 0, 0], delay = 0, outages = [] } = options;
  const time = stamps(duration, rate, start).filter((t) => !outages.some(([from, to]) => t >= from && t < to));
  const errorAt = receiverErrors(options, random);
  const log = tabulate("x y z", time, (t) => {
    const [arm, error] = [path.worldFromBody(t).act(leverArm), errorAt(t)];
    return path.position(t).map((value, i) => value + arm[i] + error[i]);
  });
  return { ...log, time: time.map((t) => t + delay) };
}
