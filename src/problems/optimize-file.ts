import { InputError } from "../core/errors.js";
import type { Finding } from "../core/findings.js";
import type { ByteSink, InputFile } from "../io/file.js";
import { type BundleAdjustment, readBal, writeBal } from "../io/problems/bal.js";
import { problemFormat } from "../io/problems/format.js";
import { type PoseGraph, readG2o, writeG2o } from "../io/problems/g2o.js";
import { now } from "../solver/minimizer/minimizer.js";
import type { SolveSummary } from "../solver/minimizer/summary.js";
import { optimizeBundleAdjustment } from "./bundle-adjustment.js";
import type { Optimized } from "./options.js";
import { optimizePoseGraph, type PoseGraphOptions, type PoseGraphStart } from "./pose-graph.js";

export const RESULT_FILES = { g2o: "optimized.g2o", bal: "optimized.txt" };

/** The `summary.json` of `lienav optimize`. Costs are half sums of squares, under the loss if there is one. */
export interface OptimizeSummary {
  version: 1;
  format: "g2o" | "bal";
  counts: Record<string, number>;
  start: PoseGraphStart;
  /** Of the file's own values; null if it has none. */
  givenCost: number | null;
  finalCost: number;
  solver: SolveSummary;
  findings: Finding[];
  seconds: { read: number; estimate: number; write: number };
}

export interface SolvedFile {
  summary: OptimizeSummary;
  given: PoseGraph | BundleAdjustment;
  optimized: PoseGraph | BundleAdjustment;
}

/** What differs between the two kinds of file. */
interface Format<Solved> {
  name: OptimizeSummary["format"];
  read(file: InputFile): Solved;
  optimize(problem: Solved, options: PoseGraphOptions): Optimized<Solved> & { start?: PoseGraphStart };
  write(sink: ByteSink, problem: Solved): void;
  count(problem: Solved): Record<string, number>;
}

const G2O: Format<PoseGraph> = {
  name: "g2o",
  read: readG2o,
  optimize: optimizePoseGraph,
  write: writeG2o,
  count: ({ ids, edges }) => ({ vertices: ids.length, edges: edges.length / 2 }),
};

const BAL: Format<BundleAdjustment> = {
  name: "bal",
  read: readBal,
  optimize: (bundle, { loss, solver }) => optimizeBundleAdjustment(bundle, { loss, solver }),
  write: writeBal,
  count: ({ cameras, points, observations }) => ({
    cameras: cameras.length / 9,
    points: points.length / 3,
    observations: observations.length / 4,
  }),
};

/** Reads a g2o or BAL problem, solves it, and writes it to the sink that `open` gives for its name. */
export function optimizeFile(file: InputFile, open: (name: string) => ByteSink, options: PoseGraphOptions): SolvedFile {
  const format: Format<SolvedFile["given"]> = problemFormat(file) === "g2o" ? G2O : BAL;
  if (format === BAL && options.start === "chordal")
    throw new InputError("invalid-argument", `The chordal start is for pose graphs, and ${file.name} is a BAL file.`);
  const began = now();
  const given = format.read(file);
  // Opened before the solve, so that a folder that cannot be written is refused early.
  const sink = open(RESULT_FILES[format.name]);
  const parsed = now();
  const { optimized, summary: solver, findings, givenCost = null, start = "given" } = format.optimize(given, options);
  const solved = now();
  format.write(sink, optimized);
  const summary: OptimizeSummary = {
    version: 1,
    format: format.name,
    counts: format.count(given),
    start,
    givenCost,
    finalCost: solver.finalCost,
    solver,
    findings,
    seconds: { read: parsed - began, estimate: solved - parsed, write: now() - solved },
  };
  return { summary, given, optimized };
}
