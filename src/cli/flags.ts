// What the commands' declarations share.
import path from "node:path";
import { type Command, InvalidArgumentError, Option } from "commander";

export interface JsonFlag {
  json?: boolean;
}

export const LOGS_HELP = "logs in any supported format and any order; folders and zip archives too";
export const CONFIG_HELP = "a JSON or YAML configuration";

/** Starts a command. Each example is what follows the command's name. */
export function addCommand(program: Command, name: string, description: string, examples: string[]): Command {
  const lines = examples.map((example) => `  lienav ${name} ${example}`);
  return program
    .command(name)
    .description(description)
    .addHelpText("after", `\nExample${lines.length > 1 ? "s" : ""}:\n${lines.join("\n")}`);
}

export function outFlag(command: string): Option {
  const folder = path.join("out", command);
  return new Option("--out <dir>", "the folder for the results").default(folder, folder);
}

export const jsonFlag = (): Option => new Option("--json", "print the whole summary, as JSON");

export function repeatedFlag(flags: string, description: string): Option {
  const collect = (value: string, all: string[] = []): string[] => [...all, value];
  return new Option(flags, `${description}; may be repeated`).argParser(collect);
}

export const columnsFlag = (): Option =>
  repeatedFlag("--columns <[file:]key=column,...>", "a table's columns by name, or by position from 1: t=clock,gx=2");

export const unitsFlag = (): Option =>
  repeatedFlag("--units <[file:]key=unit,...>", "the units of a table's columns: t=ms,gx=deg/s");

export const setFlag = (description: string): Option => repeatedFlag("--set <key=value>", description);

export const threadsFlag = (): Option =>
  new Option("--threads <count>", "how many runs go at once (default: one for each core)").argParser(wholeNumber(1));

export function choiceFlag(flags: string, description: string, choices: readonly string[]): Option {
  return new Option(flags, description).choices(choices);
}

export function finiteNumber(text: string): number {
  if (text.trim() && Number.isFinite(Number(text))) return Number(text);
  throw new InvalidArgumentError("It must be a number.");
}

export function positiveNumber(text: string): number {
  if (Number(text) > 0 && Number(text) < Infinity) return Number(text);
  throw new InvalidArgumentError("It must be a positive number.");
}

export function wholeNumber(least: number): (text: string) => number {
  return (text) => {
    if (/^\d+$/.test(text) && Number(text) >= least) return Number(text);
    throw new InvalidArgumentError(`It must be a whole number from ${least}.`);
  };
}
