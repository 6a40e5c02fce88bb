// The programs that time a step. Each repeat of each is a new process, so that the system places ours and the baseline's
// alike, and ours is the built package as users get it.
import { fileURLToPath } from "node:url";
import { compileBaseline, runForJson } from "../harness.js";

export const EIGEN_MISSING = "No C++ baseline for the IMU step: install g++ and libeigen3-dev.";

export interface ImuStep {
  ns: number;
  /** 15 × 15, right-invariant, after the same steps in each program. */
  covariance: number[];
}

export function eigenStep(flags: string[] = []): (() => ImuStep) | undefined {
  const program = compileBaseline("imu-step", flags, `imu-step${flags.join("")}`);
  return program ? () => runForJson(program, ["100000"]) : undefined;
}

export function ourStep<Result>(name: "imu" | "window", ...args: string[]): Result {
  return runForJson(process.execPath, [fileURLToPath(new URL(`${name}.mjs`, import.meta.url)), ...args]);
}
