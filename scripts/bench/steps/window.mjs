// Times a step of the built window of 10 states: 50 IMU samples, a fix, the solve, the newest covariance and the
// marginalization. It prints nanoseconds for a step once the engine has compiled it, and for the first steps.
import console from "node:console";
import { performance } from "node:perf_hooks";
import { InvariantEkf, SE23, SlidingWindow, State, gnssSensor, imuMotion, seededRandom } from "../../../dist/index.js";
import { simulateGnss, simulateImu } from "../../../dist/sim/inertial.js";
import { flight, kinematicsAt } from "../../../dist/sim/paths.js";

// The sensors of ceres_nav's example.
const NOISE = {
  gyroNoise: 0.01,
  accelNoise: 0.01,
  gyroBiasWalk: 1e-4,
  accelBiasWalk: 1e-4,
  gyroBiasSigma: 1e-3,
  accelBiasSigma: 1e-3,
};
const [SAMPLES, RATE, SIGMA] = [50, 500, 0.1];
const [FIRST_STEPS, WARM_STEPS, STEPS] = [1000, 5000, 7000];

const [path, random, duration] = [flight(), seededRandom(1), (STEPS * SAMPLES) / RATE];
const columns = Object.values(simulateImu(path, { ...NOISE, duration, rate: RATE }, random).imu.columns);
const { x, y, z } = simulateGnss(path, { duration, rate: RATE / SAMPLES, sigma: SIGMA }, random).columns;
const { worldFromBody: rotation, velocity, position } = kinematicsAt(path, 0);
const initial = new State(SE23.from({ rotation, velocity, position }), { sigma: 1e-3, error: "world-axes" });
const [options, gnss] = [{ motion: imuMotion(NOISE), initial }, gnssSensor()];
const sample = new Float64Array(columns.length);

function takeStep(estimator, step) {
  for (let k = (step - 1) * SAMPLES; k < step * SAMPLES; k++) {
    for (let i = 0; i < sample.length; i++) sample[i] = (columns[i][k] + columns[i][k + 1]) / 2;
    estimator.predict(sample, 1 / RATE);
  }
  estimator.update(gnss, { value: [x[step], y[step], z[step]], sigma: SIGMA });
  return estimator.state;
}

function nanosecondsPerStep(estimator, after, last) {
  const began = performance.now();
  for (let step = after + 1; step <= last; step++) takeStep(estimator, step);
  return ((performance.now() - began) * 1e6) / (last - after);
}

const window = new SlidingWindow({ ...options, size: 10 });
const firstNs = nanosecondsPerStep(window, 0, FIRST_STEPS);
nanosecondsPerStep(window, FIRST_STEPS, WARM_STEPS);
const ns = nanosecondsPerStep(window, WARM_STEPS, STEPS);

const filter = new InvariantEkf(options);
nanosecondsPerStep(filter, 0, STEPS);
const miss = (from) => Math.hypot(...from.map((value, i) => value - window.state.element.position[i]));
if (!(miss(path.position(duration)) < 3 * SIGMA)) throw new Error("The window ends far from the truth.");
if (!(miss(filter.state.element.position) < 0.1 * SIGMA)) throw new Error("The window ends far from the filter.");
console.log(JSON.stringify({ ns, firstNs }));
