// What the page and its worker say to each other.
import type { Report } from "../report/index.js";
import type { FuseOptions } from "../run/index.js";

/** A file that the user gave, or a folder with its files by their paths within it. */
export type Upload = { name: string; file: File } | { name: string; files: Map<string, File> };

export interface FuseJob extends Pick<FuseOptions, "platform" | "set"> {
  kind: "fuse";
  uploads: Upload[];
}

export interface ScenarioJob {
  kind: "scenario";
  seed: number;
  /** In degrees. */
  headingError: number;
  /** In metres. */
  gnssSigma: number;
  /** A factor on the noise of a typical MEMS unit. */
  imuNoise: number;
  /** In seconds. */
  outage: number;
  windowSize: number;
}

export type Job = FuseJob | ScenarioJob;

export interface Outcome {
  report: Report;
  downloads: File[];
}

export type Progress = (phase: string, fraction: number) => void;

export type Reply =
  | { kind: "progress"; phase: string; fraction: number }
  | { kind: "done"; outcome: Outcome }
  | { kind: "failed"; message: string };
