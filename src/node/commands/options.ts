import { checkKeys } from "../../core/checks.js";
import { InputError } from "../../core/errors.js";
import type { RunOptions } from "../../run/run.js";

/** What the functions that do a command's work have in common. Each option is the command's flag of that name. */
export interface CommandOptions extends Pick<RunOptions, "onProgress"> {
  /** The folder for the results. It may exist already; a failure changes no file in it. */
  out: string;
  /** Changes to the configuration or the scenario, each as `a.b=value`. */
  set?: readonly string[];
  /** @internal Leaves the result's trajectory empty, for a caller that wants only the files. */
  discardRows?: boolean;
}

/** Refuses a missing `out`, and a key that is neither common nor among the function's `own`. */
export function checkCommandOptions<Options extends CommandOptions>(
  options: Options,
  what: string,
  own: readonly (keyof Options & string)[] = [],
): void {
  checkKeys(options, ["out", "set", "onProgress", "discardRows", ...own], what);
  if (typeof options.out !== "string" || !options.out) {
    throw new InputError("invalid-argument", `${what} needs "out", the folder for the results.`);
  }
}
