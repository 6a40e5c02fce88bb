// The filter's prediction of mean and covariance against a dense one in C++.
import type { Invariance } from "lienav";
import { type Figures, interleave } from "../harness.js";
import { EIGEN_MISSING, type ImuStep, eigenStep, ourStep } from "../steps/programs.js";

/** On the scale of σᵢ·σⱼ. The baseline's transition is right to second order in dt; ours is exact. */
const AGREEMENT = 1e-4;

const nanosecondsPerStep = (error: Invariance): number => ourStep<ImuStep>("imu", error).ns;

function disagreement(error: Invariance, theirs: number[]): number {
  const ours = ourStep<ImuStep>("imu", error).covariance;
  const sigma = (i: number): number => Math.sqrt(ours[16 * i]);
  return Math.max(
    ...ours.map((value, at) => Math.abs(value - theirs[at]) / (sigma(Math.floor(at / 15)) * sigma(at % 15))),
  );
}

export function measure(): Figures {
  const [eigen, native] = [eigenStep(), eigenStep(["-march=native"])];
  const ours = {
    "imu-step-left-invariant-ns": () => nanosecondsPerStep("left-invariant"),
    "imu-step-right-invariant-ns": () => nanosecondsPerStep("right-invariant"),
  };
  if (!eigen || !native) return { ratios: {}, measurements: interleave(11, ours), notes: [EIGEN_MISSING] };

  const { covariance } = eigen();
  const difference = Math.max(disagreement("left-invariant", covariance), disagreement("right-invariant", covariance));
  if (!(difference < AGREEMENT)) throw new Error(`The baseline's covariance differs from ours by ${difference}.`);
  const times = interleave(11, {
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
