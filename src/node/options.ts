import type { RunOptions } from "../run/run.js";

/** What the functions that do a command's work have in common. Each option is the command's flag of that name. */
export interface CommandOptions extends Pick<RunOptions, "onProgress"> {
  /** The folder for the results. It may exist already; a failure changes no file in it. */
  out: string;
  /** Changes to the configuration or the scenario, each as `a.b=value`. */
  set?: readonly string[];
}
