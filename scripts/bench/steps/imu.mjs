// node imu.mjs ERROR: times the built filter's prediction, and prints what baselines/imu-step.cpp prints. The values
// here must equal those there, whose noise values are the defaults of `imuMotion`.
import console from "node:console";
import { performance } from "node:perf_hooks";
import process from "node:process";
import { InvariantEkf, SE23, State, imuMotion } from "../../../dist/index.js";

const [DT, CHECK_STEPS, STEPS, START_SIGMA] = [0.005, 1000, 300_000, 0.1];
const SAMPLES = Array.from({ length: 100 }, (_, k) => {
  const s = k * 0.01;
  return Float64Array.of(0.3 - 0.2 * s, 0.1 * s, 0.5, s, 0.5 - s, 9.8);
});
const error = process.argv[2];

function play(steps) {
  const initial = new State(SE23.identity(), { sigma: START_SIGMA, error });
  const filter = new InvariantEkf({ motion: imuMotion(), initial, error, reset: false });
  for (let k = 0; k < steps; k++) filter.predict(SAMPLES[k % SAMPLES.length], DT);
  return filter.state;
}

const covariance = play(CHECK_STEPS).covariance("right-invariant").flat();
// The engine compiles the step during this.
play(STEPS);
const began = performance.now();
play(STEPS);
console.log(JSON.stringify({ ns: ((performance.now() - began) * 1e6) / STEPS, covariance }));
