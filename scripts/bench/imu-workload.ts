// The IMU samples and the C++ baseline that the filter's and the window's steps are held against.
import { compileBaseline, runForJson } from "./harness.js";

// These must equal the values in baselines/imu-step.cpp. Its noise values are the defaults of `imuMotion`.
export const DT = 0.005;
export const CHECK_STEPS = 1000;
export const START_SIGMA = 0.1;
export const SAMPLES = Array.from({ length: 100 }, (_, k) => {
  const s = k * 0.01;
  return Float64Array.of(0.3 - 0.2 * s, 0.1 * s, 0.5, s, 0.5 - s, 9.8);
});

export const EIGEN_MISSING = "No C++ baseline for the IMU step: install g++ and libeigen3-dev.";

export type EigenStep = () => { ns: number; covariance: number[] };

export function eigenStep(flags: string[] = []): EigenStep | undefined {
  const program = compileBaseline("imu-step", flags, `imu-step${flags.join("")}`);
  return program ? () => runForJson(program, ["100000"]) : undefined;
}
