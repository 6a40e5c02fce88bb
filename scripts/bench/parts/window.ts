// One step of a 10-state window: 50 IMU samples, a fix, the solve, the newest covariance and the marginalization.
import { type Estimator, InvariantEkf, SE23, SlidingWindow, State, gnssSensor, imuMotion, seededRandom } from "lienav";
import { simulateGnss, simulateImu } from "../../../src/sim/inertial.js";
import { flight, kinematicsAt } from "../../../src/sim/paths.js";
import { type Figures, interleave } from "../harness.js";
import { EIGEN_MISSING, eigenStep } from "../imu-workload.js";

// The sensors of ceres_nav's example.
const NOISE = {
  gyroNoise: 0.01,
  accelNoise: 0.01,
  gyroBiasWalk: 1e-4,
  accelBiasWalk: 1e-4,
  gyroBiasSigma: 1e-3,
  accelBiasSigma: 1e-3,
};
const [SIZE, STEPS, SAMPLES, RATE, SIGMA] = [10, 1000, 50, 500, 0.1];

export function measure(): Figures {
  const [path, random, duration] = [flight(), seededRandom(1), (STEPS * SAMPLES) / RATE];
  const columns = Object.values(simulateImu(path, { ...NOISE, duration, rate: RATE }, random).imu.columns);
  const sample = new Float64Array(columns.length);
  const inputOf = (k: number): Float64Array => {
    for (let i = 0; i < sample.length; i++) sample[i] = (columns[i][k] + columns[i][k + 1]) / 2;
    return sample;
  };
  const { x, y, z } = simulateGnss(path, { duration, rate: RATE / SAMPLES, sigma: SIGMA }, random).columns;
  const { worldFromBody: rotation, velocity, position } = kinematicsAt(path, 0);
  const initial = new State(SE23.from({ rotation, velocity, position }), {
    sigma: 1e-3,
    error: "world-axes",
  });

  const [options, gnss] = [{ motion: imuMotion(NOISE), initial }, gnssSensor()];
  /** The clock starts once a window would be full: the steps before have fewer states, and marginalize none. */
  const play = (estimator: Estimator<SE23>): { state: State<SE23>; nanoseconds: number } => {
    let [state, began] = [estimator.state, NaN];
    for (let step = 1, k = 0; step <= STEPS; step++) {
      for (; k < step * SAMPLES; k++) estimator.predict(inputOf(k), 1 / RATE);
      estimator.update(gnss, { value: [x[step], y[step], z[step]], sigma: SIGMA });
      state = estimator.state;
      if (step === SIZE) began = performance.now();
    }
    return { state, nanoseconds: ((performance.now() - began) * 1e6) / (STEPS - SIZE) };
  };

  const filtered = play(new InvariantEkf(options)).state.element.position;
  const nanosecondsPerStep = (): number => {
    const { state, nanoseconds } = play(new SlidingWindow({ ...options, size: SIZE }));
    const miss = (from: number[]): number => Math.hypot(...from.map((value, i) => value - state.element.position[i]));
    if (!(miss(path.position(duration)) < 3 * SIGMA)) throw new Error("The window ends far from the truth.");
    if (!(miss(filtered) < 0.1 * SIGMA)) throw new Error(`The window ends ${miss(filtered)} m from the filter.`);
    return nanoseconds;
  };

  const eigen = eigenStep();
  for (let i = 0; i < 3; i++) nanosecondsPerStep();
  const ours = { "window-step-ns": nanosecondsPerStep };
  if (!eigen) return { ratios: {}, measurements: interleave(11, ours), notes: [EIGEN_MISSING] };
  const times = interleave(11, { ...ours, "window-step-eigen-ns": () => eigen().ns });
  return {
    ratios: { "window-step": times["window-step-ns"].median / times["window-step-eigen-ns"].median },
    measurements: times,
  };
}
