import path from "node:path";
import { type Command, InvalidArgumentError, Option } from "commander";
import { InputError } from "../../core/errors.js";
import type { OptimizeSummary } from "../../run/optimize/optimize-file.js";
import type { PoseGraphStart } from "../../run/optimize/pose-graph.js";
import {
  ITERATIVE_SOLVERS,
  type IterativeSolverType,
  LINEAR_SOLVERS,
  type LinearSolverType,
  PRECONDITIONERS,
  type PreconditionerType,
  STRATEGIES,
  type Strategy,
} from "../../solver/choices.js";
import type { CgnrOptions } from "../../solver/iterative/cgnr.js";
import type { IterativeSchurOptions } from "../../solver/iterative/iterative-schur.js";
import type { SolveOptions } from "../../solver/minimizer/options.js";
import { startProgress } from "../progress.js";

const LOSSES = {
  huber: "huberLoss",
  "soft-l1": "softL1Loss",
  cauchy: "cauchyLoss",
  arctan: "arctanLoss",
  tukey: "tukeyLoss",
} as const;

interface Flags {
  out: string;
  strategy?: Strategy;
  linearSolver?: LinearSolverType | IterativeSolverType;
  preconditioner?: PreconditionerType;
  loss?: keyof typeof LOSSES;
  lossScale?: number;
  start?: PoseGraphStart;
  maxIterations: number;
  maxSeconds?: number;
  verbose?: boolean;
  json?: boolean;
}

/** Each iterative solver refuses the preconditioners that are not its own. */
async function linearSolverOf({ linearSolver, preconditioner }: Flags): Promise<SolveOptions["linearSolver"]> {
  if (linearSolver === "cgnr") {
    return (await import("../../solver/iterative/cgnr.js")).cgnr({ preconditioner } as CgnrOptions);
  }
  if (linearSolver === "iterative-schur") {
    const { iterativeSchur } = await import("../../solver/iterative/iterative-schur.js");
    return iterativeSchur({ preconditioner } as IterativeSchurOptions);
  }
  if (!preconditioner) return linearSolver;
  throw new InputError("invalid-argument", "--preconditioner needs --linear-solver iterative-schur or cgnr.");
}

async function execute(file: string, flags: Flags): Promise<void> {
  const { out, strategy, start, maxIterations, maxSeconds } = flags;
  const linearSolver = await linearSolverOf(flags);
  if (flags.lossScale !== undefined && !flags.loss)
    throw new InputError("invalid-argument", "--loss-scale needs --loss.");
  const [{ diskFile }, { writeResults }, { optimizeFile, RESULT_FILES }, losses, reports] = await Promise.all([
    import("../../node/files.js"),
    import("../../node/result-folder.js"),
    import("../../run/optimize/optimize-file.js"),
    import("../../solver/model/loss.js"),
    import("../../solver/minimizer/summary.js"),
  ]);
  const [{ writeReport }, { optimizeReport }] = await Promise.all([
    import("../../node/report-file.js"),
    import("../../report/pages/optimize.js"),
  ]);
  const loss = flags.loss && losses[LOSSES[flags.loss]](flags.lossScale ?? 1);
  const progress = await startProgress();
  const solver: SolveOptions = {
    strategy,
    linearSolver,
    stop: { maxIterations, maxSeconds },
    onIteration: ({ number, cost }) => progress.report(`cost ${cost.toPrecision(7)}`, number / maxIterations),
  };
  const summary = await writeResults(out, [file], (results) => {
    const solved = optimizeFile(diskFile(file), (name) => results.open(name), { loss, start, solver });
    const result = solved.summary;
    writeReport(results, optimizeReport(path.basename(file), solved));
    results.supersede(RESULT_FILES[result.format === "g2o" ? "bal" : "g2o"]);
    results.writeJson("summary.json", result);
    return result;
  }).finally(progress.stop);
  const report = (flags.verbose ? reports.fullReport : reports.briefReport)(summary.solver);
  const written = path.join(out, RESULT_FILES[summary.format]);
  console.log(flags.json ? JSON.stringify(summary, null, 2) : describe(summary, report, written));
}

function describe(
  { format, counts, start, givenCost, finalCost, findings }: OptimizeSummary,
  report: string,
  written: string,
): string {
  const sizes = Object.entries(counts).map(([kind, count]) => `${kind}: ${count}`);
  const given = givenCost === null ? "" : `; the file's own poses have ${(2 * givenCost).toPrecision(7)}`;
  return [
    `${format === "g2o" ? `Pose graph from the ${start} start` : "Bundle adjustment"} (${sizes.join(", ")}).`,
    report,
    ...(format === "g2o" ? [`Chi-squared, twice the cost, is ${(2 * finalCost).toPrecision(7)}${given}.`] : []),
    ...findings.map(({ message }) => message),
    `Wrote ${written}, summary.json and report.html.`,
  ].join("\n");
}

function positiveNumber(text: string): number {
  if (Number(text) > 0 && Number(text) < Infinity) return Number(text);
  throw new InvalidArgumentError("It must be a positive number.");
}

function wholeNumber(text: string): number {
  if (/^\d+$/.test(text)) return Number(text);
  throw new InvalidArgumentError("It must be a whole number.");
}

export function addOptimizeCommand(program: Command): void {
  program
    .command("optimize")
    .description("solve a pose graph (g2o) or a bundle adjustment (BAL)")
    .argument("<file>", "a g2o or BAL file")
    .option("--out <dir>", "the folder for the results", path.join("out", "optimize"))
    .addOption(new Option("--loss <name>", "a robust loss on every edge or observation").choices(Object.keys(LOSSES)))
    .option(
      "--loss-scale <size>",
      "where the loss sets in: sigmas for g2o, pixels for BAL (default: 1)",
      positiveNumber,
    )
    .addOption(
      new Option("--start <start>", "where a pose graph starts; by default chordal").choices(["chordal", "given"]),
    )
    .addOption(
      new Option("--strategy <name>", "how steps are chosen; by default levenberg-marquardt").choices(STRATEGIES),
    )
    .addOption(
      new Option("--linear-solver <name>", "by default chosen from the structure").choices([
        ...LINEAR_SOLVERS,
        ...ITERATIVE_SOLVERS,
      ]),
    )
    .addOption(
      new Option("--preconditioner <name>", "by default schur-jacobi for iterative-schur, and jacobi for cgnr").choices(
        PRECONDITIONERS,
      ),
    )
    .option("--max-iterations <count>", "the limit on iterations", wholeNumber, 100)
    .option("--max-seconds <seconds>", "the limit on the solver's time", positiveNumber)
    .option("--verbose", "print times by phase and every iteration")
    .option("--json", "print summary.json instead of the short summary")
    .addHelpText("after", "\nExample:\n  lienav optimize intel.g2o --loss cauchy --loss-scale 3")
    .action(execute);
}
