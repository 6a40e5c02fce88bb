import { type Invariance, InvariantEkf, SE23, State, imuMotion } from "lienav";
import { type Figures, interleave } from "../harness.js";
import { CHECK_STEPS, DT, EIGEN_MISSING, SAMPLES, START_SIGMA, eigenStep } from "../imu-workload.js";

const STEPS = 200_000;
/** On the scale of σᵢ·σⱼ. The baseline's transition is right to second order in dt; ours is exact. */
const AGREEMENT = 1e-4;

function play(error: Invariance, steps: number): InvariantEkf<SE23> {
  const initial = new State(SE23.identity(), { sigma: START_SIGMA, error });
  const filter = new InvariantEkf({ motion: imuMotion(), initial, error, reset: false });
  for (let k = 0; k < steps; k++) filter.predict(SAMPLES[k % SAMPLES.length], DT);
  return filter;
}

function nanosecondsPerStep(error: Invariance): number {
  const began = performance.now();
  play(error, STEPS);
  return ((performance.now() - began) * 1e6) / STEPS;
}

function disagreement(error: Invariance, theirs: number[]): number {
  const ours = play(error, CHECK_STEPS).state.covariance("right-invariant");
  const scaled = ours.flatMap((row, i) =>
    row.map((value, j) => (value - theirs[15 * i + j]) / Math.sqrt(ours[i][i] * ours[j][j])),
  );
  return Math.max(...scaled.map(Math.abs));
}

export function measure(): Figures {
  const [eigen, native] = [eigenStep(), eigenStep(["-march=native"])];
  nanosecondsPerStep("left-invariant");
  const ours = {
    "imu-step-left-invariant-ns": () => nanosecondsPerStep("left-invariant"),
    "imu-step-right-invariant-ns": () => nanosecondsPerStep("right-invariant"),
  };
  if (!eigen || !native) return { ratios: {}, measurements: interleave(7, ours), notes: [EIGEN_MISSING] };

  const { covariance } = eigen();
  const difference = Math.max(disagreement("left-invariant", covariance), disagreement("right-invariant", covariance));
  if (!(difference < AGREEMENT)) throw new Error(`The baseline's covariance differs from ours by ${difference}.`);
  const times = interleave(7, {
    ...ours,
    "imu-step-eigen-ns": () => eigen().ns,
    "imu-step-eigen-native-ns": () => native().ns,
  });
  const slower = Math.max(times["imu-step-left-invariant-ns"].median, times["imu-step-right-invariant-ns"].median);
  return {
    ratios: {
      "imu-step": slower / times["imu-step-eigen-ns"].median,
      "imu-step-native": slower / times["imu-step-eigen-native-ns"].median,
    },
    measurements: { ...times, "imu-step-covariance-difference-sigmas": difference },
  };
}
