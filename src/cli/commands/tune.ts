import path from "node:path";
import { type Command, Option } from "commander";
import { rounded } from "../../core/findings.js";
import type { TuneFileOptions, TuneSummary } from "../../node/tune-file.js";
import { describeRun } from "../describe-run.js";
import { startProgress } from "../progress.js";

interface Flags extends Omit<TuneFileOptions, "onProgress"> {
  json?: boolean;
}

const collect = (value: string, all: string[] = []): string[] => [...all, value];

function describeTune(summary: TuneSummary, out: string): string {
  const { by, noise, logLikelihood, error, trials, span } = summary.tuning;
  const names = noise.map(({ key, part }) => (part ? `${key}, ${part}` : key));
  const width = Math.max(...names.map(({ length }) => length));
  const change = ({ before, after }: typeof logLikelihood, digits: number): string =>
    [before, after].map((figure) => (figure === null ? "diverged" : rounded(figure, digits))).join(" → ");
  return [
    `Tuned by the ${by} over ${rounded(span.end - span.start, 4)} s of the log, in ${trials} runs and ${rounded(summary.seconds.tune, 2)} s:`,
    ...noise.map(({ start, value, uncertainty, determined }, i) => {
      const certainty = determined ? `×/÷ ${uncertainty}` : "not determined";
      return `  ${names[i].padEnd(width)}  ${String(start)} → ${String(value)}  (${certainty})`;
    }),
    `Log-likelihood: ${change(logLikelihood, 5)}${error ? `; the filter's RMS error: ${change(error, 3)}` : ""}`,
    "",
    describeRun(summary, out),
    `The configuration with these values is ${path.join(out, "run.json")}`,
  ].join("\n");
}

async function execute(config: string, { json, ...options }: Flags): Promise<void> {
  const { tuneFile } = await import("../../node/tune-file.js");
  const progress = await startProgress();
  const { summary } = await tuneFile(config, { ...options, onProgress: progress.report }).finally(progress.stop);
  console.log(json ? JSON.stringify(summary, null, 2) : describeTune(summary, options.out));
}

export function addTuneCommand(program: Command): void {
  const by = new Option("--by <criterion>", "what to judge by (default: the truth, if the configuration has one)");
  program
    .command("tune")
    .description("find the noise values of a configuration from its logs")
    .argument("<config>", "a JSON or YAML configuration")
    .option("--out <dir>", "the folder for the results", path.join("out", "tune"))
    .addOption(by.choices(["likelihood", "truth"]))
    .option("--keep <key>", "leave this noise value as it is; may be repeated", collect)
    .option("--duration <seconds>", "how much of a long log to use (default: 600)", Number)
    .option("--threads <count>", "how many threads to use (default: the cores, up to 8)", Number)
    .option("--set <key=value>", "change a key of the configuration first; may be repeated", collect)
    .option("--json", "print summary.json instead of the short summary")
    .addHelpText("after", "\nExample:\n  lienav tune run.json --keep sensors.0.sigma --out tuned")
    .action(execute);
}
