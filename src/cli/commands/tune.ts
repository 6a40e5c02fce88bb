import path from "node:path";
import type { Command } from "commander";
import { rounded } from "../../core/findings.js";
import type { TuneFileOptions, TuneSummary } from "../../node/commands/tune-file.js";
import { describeRun } from "../describe-run.js";
import {
  CONFIG_HELP,
  type JsonFlag,
  addCommand,
  choiceFlag,
  jsonFlag,
  outFlag,
  positiveNumber,
  repeatedFlag,
  setFlag,
  threadsFlag,
} from "../flags.js";
import { print } from "../output.js";
import { withProgress } from "../progress.js";

function describeTune(summary: TuneSummary, out: string): string[] {
  const { by, noise, logLikelihood, rmse, runs, start, end } = summary.tuning;
  const names = noise.map(({ key, part }) => (part ? `${key}, ${part}` : key));
  const width = Math.max(...names.map(({ length }) => length));
  const change = ({ before, after }: typeof logLikelihood, digits: number): string =>
    [before, after].map((figure) => (figure === null ? "diverged" : rounded(figure, digits))).join(" → ");
  return [
    `Tuned by the ${by} over ${rounded(end - start, 4)} s of the log, in ${runs} runs and ${rounded(summary.seconds.tune, 2)} s:`,
    ...noise.map(({ before, after, uncertainty, determined }, i) => {
      const certainty = determined ? `×/÷ ${uncertainty}` : "not determined";
      return `  ${names[i].padEnd(width)}  ${String(before)} → ${String(after)}  (${certainty})`;
    }),
    `Log-likelihood: ${change(logLikelihood, 5)}${rmse ? `; the filter's RMS error: ${change(rmse, 3)}` : ""}`,
    "",
    ...describeRun(summary, out),
    `The configuration with these values is ${path.join(out, "run.json")}`,
  ];
}

async function execute(config: string, { json, ...flags }: TuneFileOptions & JsonFlag): Promise<void> {
  const { tuneFile } = await import("../../node/commands/tune-file.js");
  const { summary } = await withProgress((onProgress) => tuneFile(config, { ...flags, onProgress }));
  print({ json }, summary, describeTune(summary, flags.out));
}

export function addTuneCommand(program: Command): void {
  addCommand(program, "tune", "find the noise values of a configuration from its logs", [
    "run.json --keep sensors.0.sigma --out tuned",
  ])
    .argument("<config>", CONFIG_HELP)
    .addOption(outFlag("tune"))
    .addOption(
      choiceFlag("--by <criterion>", "what to judge by; by default the truth, if there is one", [
        "likelihood",
        "truth",
      ]),
    )
    .addOption(repeatedFlag("--keep <key>", "leave this noise value as it is"))
    .option("--duration <seconds>", "how much of a long log to use (default: 600)", positiveNumber)
    .addOption(threadsFlag())
    .addOption(setFlag("change a key of the configuration first"))
    .addOption(jsonFlag())
    .action(execute);
}
