import type { Command } from "commander";
import { InputError } from "../../core/errors.js";
import type { OptimizeSummary } from "../../problems/optimize-file.js";
import type { PoseGraphStart } from "../../problems/pose-graph.js";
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
import { type JsonFlag, addCommand, choiceFlag, jsonFlag, outFlag, positiveNumber, wholeNumber } from "../flags.js";
import { findingLines, print } from "../output.js";
import { withProgress } from "../progress.js";

const LOSSES = {
  huber: "huberLoss",
  "soft-l1": "softL1Loss",
  cauchy: "cauchyLoss",
  arctan: "arctanLoss",
  tukey: "tukeyLoss",
} as const;

interface Flags extends JsonFlag {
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
  const { optimizeInto } = await import("../../node/commands/optimize-file.js");
  const { briefReport, fullReport } = await import("../../solver/reports.js");
  const loss = flags.loss && (await import("../../solver/model/loss.js"))[LOSSES[flags.loss]](flags.lossScale ?? 1);
  const { summary, written } = await withProgress((onProgress) => {
    const solver: SolveOptions = {
      strategy,
      linearSolver,
      stop: { maxIterations, maxSeconds },
      onIteration: ({ number, cost }) => onProgress(`cost ${cost.toPrecision(7)}`, number / maxIterations),
    };
    return optimizeInto(out, file, { loss, start, solver });
  });
  print(flags, summary, describe(summary, (flags.verbose ? fullReport : briefReport)(summary.solver), written));
}

function describe(
  { format, counts, start, givenCost, finalCost, findings }: OptimizeSummary,
  report: string,
  written: string,
): string[] {
  const sizes = Object.entries(counts).map(([kind, count]) => `${kind}: ${count}`);
  const given = givenCost === null ? "" : `; the file's own poses have ${(2 * givenCost).toPrecision(7)}`;
  return [
    `${format === "g2o" ? `Pose graph from the ${start} start` : "Bundle adjustment"} (${sizes.join(", ")}).`,
    ...report.split("\n"),
    ...(format === "g2o" ? [`Chi-squared, twice the cost, is ${(2 * finalCost).toPrecision(7)}${given}.`] : []),
    ...findingLines(findings),
    `Wrote ${written}, summary.json and report.html.`,
  ];
}

export function addOptimizeCommand(program: Command): void {
  const solvers = [...LINEAR_SOLVERS, ...ITERATIVE_SOLVERS];
  const preconditioners = "by default schur-jacobi for iterative-schur, and jacobi for cgnr";
  addCommand(program, "optimize", "solve a pose graph (g2o) or a bundle adjustment (BAL)", [
    "intel.g2o --loss cauchy --loss-scale 3",
  ])
    .argument("<file>", "a g2o or BAL file")
    .addOption(outFlag("optimize"))
    .addOption(choiceFlag("--loss <type>", "a robust loss on every edge or observation", Object.keys(LOSSES)))
    .option("--loss-scale <size>", "where it sets in: sigmas for g2o, pixels for BAL (default: 1)", positiveNumber)
    .addOption(choiceFlag("--start <type>", "where a pose graph starts; by default chordal", ["chordal", "given"]))
    .addOption(choiceFlag("--strategy <type>", "how steps are chosen; by default levenberg-marquardt", STRATEGIES))
    .addOption(choiceFlag("--linear-solver <type>", "by default chosen from the structure", solvers))
    .addOption(choiceFlag("--preconditioner <type>", preconditioners, PRECONDITIONERS))
    .option("--max-iterations <count>", "the limit on iterations", wholeNumber(0), 100)
    .option("--max-seconds <seconds>", "the limit on the solver's time", positiveNumber)
    .option("--verbose", "print times by phase and every iteration")
    .addOption(jsonFlag())
    .action(execute);
}
