// One step of a 10-state window: 50 IMU samples, a fix, the solve, the newest covariance and the marginalization.
import { SE23, SlidingWindow, State, gnssSensor, imuMotion, seededRandom } from "lienav";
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
const [STEPS, SAMPLES, RATE, SIGMA] = [500, 50, 500, 0.1];

export function measure(): Figures {
  const [path, random, duration] = [flight(), seededRandom(1), (STEPS * SAMPLES) / RATE];
  const columns = Object.values(simulateImu(path, { ...NOISE, duration, rate: RATE }, random).imu.columns);
  const inputs = Array.from({ length: STEPS * SAMPLES }, (_, k) =>
    Float64Array.from(columns, (column) => (column[k] + column[k + 1]) / 2),
  );
  const { x, y, z } = simulateGnss(path, { duration, rate: RATE / SAMPLES, sigma: SIGMA }, random).columns;
  const { worldFromBody: rotation, velocity, position } = kinematicsAt(path, 0);
  const initial = new State(SE23.from({ rotation, velocity, position }), {
    sigma: 1e-3,
    error: "world-axes",
  });

  const nanosecondsPerStep = (): number => {
    const [window, gnss] = [new SlidingWindow({ motion: imuMotion(NOISE), initial, size: 10 }), gnssSensor()];
    const began = performance.now();
    let state = window.state;
    for (let step = 1, k = 0; step <= STEPS; step++) {
      for (; k < step * SAMPLES; k++) window.predict(inputs[k], 1 / RATE);
      window.update(gnss, { value: [x[step], y[step], z[step]], sigma: SIGMA });
      state = window.state;
    }
    const elapsed = performance.now() - began;
    const miss = Math.hypot(...path.position(duration).map((value, i) => value - state.element.position[i]));
    if (!(miss < 3 * SIGMA)) throw new Error(`The window ends ${miss} m from the truth.`);
    return (elapsed * 1e6) / STEPS;
  };

  const eigen = eigenStep();
  for (let i = 0; i < 3; i++) nanosecondsPerStep();
  const ours = { "window-step-ns": nanosecondsPerStep };
  if (!eigen) return { ratios: {}, measurements: interleave(7, ours), notes: [EIGEN_MISSING] };
  const times = interleave(7, { ...ours, "window-step-eigen-ns": () => eigen().ns });
  return {
    ratios: { "window-step": times["window-step-ns"].median / times["window-step-eigen-ns"].median },
    measurements: times,
  };
}
