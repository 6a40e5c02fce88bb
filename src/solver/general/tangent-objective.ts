import { checkChoice, checkKeys, checkPositive } from "../../core/checks.js";
import { InputError } from "../../core/errors.js";
import { Problem } from "../model/problem.js";
import { programOf } from "../model/block-program.js";
import type { AsyncObjective, ObjectiveDomain, Objective } from "./objective.js";
import { type Point, SearchSpace } from "./search-space.js";

/** A cost over a space: what objectives and least-squares problems have in common. */
export interface TangentObjective extends Pick<ObjectiveDomain, "differences"> {
  readonly space: SearchSpace;
  readonly cost: { readonly now: (x: Point) => number } | { readonly later: (x: Point) => Promise<number> };
  readonly gradient?: (x: Point) => ArrayLike<number>;
  /** Leaves the unknowns at x, and returns what the summary says of them. */
  finish(x: Point): { value?: unknown };
}

export function fromProblem(problem: Problem): TangentObjective {
  const program = programOf(problem);
  const space = new SearchSpace(program.parameters);
  return {
    space,
    cost: {
      now(x) {
        space.write(x);
        return program.cost();
      },
    },
    gradient(x) {
      space.write(x);
      return Number.isFinite(program.linearize()) ? program.gradient : program.gradient.map(() => NaN);
    },
    finish(x) {
      space.write(x);
      problem.revision++;
      return {};
    },
  };
}

const KEYS = ["start", "manifold", "bounds", "differences", "cost", "gradient", "asyncCost"];

export function fromObjective(objective: Objective<unknown> | AsyncObjective<unknown>): TangentObjective {
  if (("asyncCost" in objective ? typeof objective.asyncCost : typeof objective.cost) !== "function") {
    throw new InputError("invalid-argument", "An objective needs a function `cost` or `asyncCost`.");
  }
  // An instance of a class may have fields of its own.
  if (objective.constructor === Object) checkKeys(objective, KEYS, "An objective");
  const { start, manifold, bounds, differences } = objective;
  const block = manifold
    ? new Problem().addParameter(start, { manifold, name: "start" })
    : new Problem().addParameter(start as number[], { name: "start" });
  if (bounds) block.setBounds(bounds);
  if (differences) checkKeys(differences, ["method", "step"], "`differences`");
  checkChoice(differences?.method ?? "central", ["forward", "central"], "The method of differences");
  if (differences?.step !== undefined) checkPositive(differences.step, "The step of the differences");
  const common = {
    space: new SearchSpace([block]),
    differences,
    finish: (x: Point) => ({ value: block.manifold.fromAmbient(x) }),
  };
  return "asyncCost" in objective
    ? { ...common, cost: { later: (x) => objective.asyncCost(x) } }
    : { ...common, cost: { now: (x) => objective.cost(x) }, gradient: objective.gradient?.bind(objective) };
}
