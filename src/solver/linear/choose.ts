import { InputError } from "../../core/errors.js";
import {
  denseElimination,
  type Elimination,
  schurElimination,
  sparseElimination,
} from "../../linalg/sparse/elimination.js";
import { type Graph, independentGroups, neighboursOf } from "../../linalg/sparse/graph.js";
import { filled } from "../../linalg/vectors.js";
import type { LinearSolverType } from "../choices.js";
import type { ParameterBlock } from "../model/parameter-block.js";
import type { Program } from "../model/program.js";
import { CholeskySolver, type IterativeSolver, type LinearSolver, QrSolver } from "./linear-solver.js";

/** A linear solver, with what it was made for. */
export interface ChosenSolver {
  readonly type: LinearSolverType;
  readonly solver: LinearSolver;
  readonly groupOf?: readonly number[];
}

/** Up to these sizes dense storage is no burden. */
const MAX_QR_COLUMNS = 100;
const MAX_DENSE_COMPLEMENT = 600;
/** A Schur solver is chosen when it eliminates this share of the unknowns. */
const SCHUR_SHARE = 0.8;

function slotOf(program: Program): { last?: ChosenSolver; made: ChosenSolver[] } {
  return program.workspace("linear solvers", () => ({ made: [] }));
}

/** The solver of the given type, or the one that suits the structure. Each is made once for a program. */
export function linearSolverFor(
  program: Program,
  given: LinearSolverType | undefined,
  groups?: readonly (readonly ParameterBlock[])[],
): ChosenSolver {
  const groupOf = groups && numberGroups(program, groups);
  const type = given ?? (groupOf ? schurType(program, groupOf) : program.workspace("type", () => suitedType(program)));
  if (groupOf) checkTakesGroups(type);
  const slot = slotOf(program);
  slot.last = slot.made.find((made) => made.type === type && made.groupOf?.join() === groupOf?.join());
  if (!slot.last) slot.made.push((slot.last = { type, groupOf, solver: makeSolver(program, type, groupOf) }));
  return slot.last;
}

/** An iterative solver is made for each solve: its analysis costs about as much as a few of its iterations. */
export function iterativeSolverFor(
  program: Program,
  given: IterativeSolver,
  groups?: readonly (readonly ParameterBlock[])[],
): ReturnType<IterativeSolver["solverFor"]> {
  if (groups) checkTakesGroups(given.type);
  return given.solverFor(program, () => (groups ? numberGroups(program, groups) : automaticGroups(program)));
}

function checkTakesGroups(type: string): void {
  if (type.endsWith("schur")) return;
  throw new InputError("invalid-argument", `Elimination groups are for the Schur solvers, not ${type}.`);
}

/** The last solver if it has a Cholesky factor, or else the sparse one. */
export function choleskySolverFor(program: Program): CholeskySolver {
  const last = slotOf(program).last?.solver;
  return last instanceof CholeskySolver ? last : (linearSolverFor(program, "sparse-cholesky").solver as CholeskySolver);
}

function makeSolver(program: Program, type: LinearSolverType, groupOf?: readonly number[]): LinearSolver {
  const sizes = program.jacobian.pattern.columnSizes;
  if (type === "dense-qr") return new QrSolver(program);
  if (type === "dense-cholesky") return new CholeskySolver(program, denseElimination(sizes));
  const graph = graphOf(program);
  if (type === "sparse-cholesky") return new CholeskySolver(program, sparseEliminationOf(program));
  const complement = type === "dense-schur" ? "dense" : "sparse";
  return new CholeskySolver(program, schurElimination(graph, sizes, groupOf ?? automaticGroups(program), complement));
}

/** The order of `sparse-cholesky`, which related problems on the same graph can share. */
export function sparseEliminationOf(program: Program): Elimination {
  return program.workspace("elimination", () =>
    sparseElimination(graphOf(program), program.jacobian.pattern.columnSizes),
  );
}

function graphOf(program: Program): Graph {
  return program.workspace("graph", () => program.jacobian.columnGraph());
}

function automaticGroups(program: Program): number[] {
  return program.workspace("groups", () => independentGroups(graphOf(program)));
}

function suitedType(program: Program): LinearSolverType {
  const { rows, columns, entries } = program.jacobian;
  if (entries > 0.75 * rows * columns) return columns <= MAX_QR_COLUMNS ? "dense-qr" : "dense-cholesky";
  const groupOf = automaticGroups(program);
  return complementSize(program, groupOf) < (1 - SCHUR_SHARE) * columns
    ? schurType(program, groupOf)
    : "sparse-cholesky";
}

function complementSize(program: Program, groupOf: readonly number[]): number {
  return program.jacobian.pattern.columnSizes.reduce((sum, size, block) => (groupOf[block] > 0 ? sum + size : sum), 0);
}

function schurType(program: Program, groupOf: readonly number[]): LinearSolverType {
  return complementSize(program, groupOf) <= MAX_DENSE_COMPLEMENT ? "dense-schur" : "sparse-schur";
}

function numberGroups(program: Program, groups: readonly (readonly ParameterBlock[])[]): number[] {
  const unlisted = Math.max(groups.length, 1);
  const groupOf = filled(program.parameters.length, unlisted);
  groups.forEach((group, index) => {
    for (const { column, name } of group) {
      if (column < 0) continue;
      if (groupOf[column] !== unlisted)
        throw new InputError("duplicate-name", `"${name}" is listed twice in the elimination groups.`);
      groupOf[column] = index;
    }
  });
  const graph = graphOf(program);
  groupOf.forEach((group, block) => {
    const other = group === 0 ? neighboursOf(graph, block).find((neighbour) => groupOf[neighbour] === 0) : undefined;
    if (other === undefined) return;
    const pair = `"${program.parameters[block].name}" and "${program.parameters[other].name}"`;
    throw new InputError(
      "invalid-argument",
      `${pair} share a residual, so only one can be in the first elimination group.`,
    );
  });
  return groupOf;
}
