import { InputError } from "../../core/errors.js";
import type { SearchStopReason } from "../minimizer/summary.js";
import { Problem } from "../model/problem.js";
import { type TangentObjective, fromObjective, fromProblem } from "./tangent-objective.js";
import type { AsyncObjective, Objective } from "./objective.js";
import type { Minimum, SearchOptions, SearchSummary } from "./options.js";
import { Search, type Steps } from "./search.js";

/** The three ways to call `minimize` or a global search. */
export interface Optimizer<Options> {
  /** Minimises an objective. */
  <Value = number[]>(objective: Objective<Value>, options?: Options): Minimum<Value>;
  /** Minimises an objective whose costs arrive later. */
  <Value = number[]>(objective: AsyncObjective<Value>, options?: Options): Promise<Minimum<Value>>;
  /** Minimises a least-squares problem's cost, and leaves its blocks at the best values seen. */
  (problem: Problem, options?: Options): SearchSummary;
}

type Method<Options> = (search: Search, options: Partial<Options>) => Steps<SearchStopReason>;

export function optimizer<Options extends SearchOptions>(method: Method<Options>): Optimizer<Options> {
  function* run(objective: TangentObjective, options: Partial<Options>): Steps<SearchSummary> {
    const search = new Search(objective, options);
    const given = objective.space.read();
    try {
      return { ...search.summary(yield* method(search, options)), ...objective.finish(search.best.x) };
    } catch (error) {
      objective.finish(search.best.cost < Infinity ? search.best.x : given);
      throw error;
    }
  }

  function optimize(
    target: Objective<unknown> | AsyncObjective<unknown> | Problem,
    options: Partial<Options> = {},
  ): SearchSummary | Promise<SearchSummary> {
    if (typeof target !== "object" || target === null)
      throw new InputError("invalid-argument", "A search takes a Problem, or an objective such as { start, cost }.");
    if ("asyncCost" in target) return awaited(() => run(fromObjective(target), options));
    const objective = target instanceof Problem ? fromProblem(target) : fromObjective(target);
    // With a plain cost the steps never pause.
    return run(objective, options).next().value as SearchSummary;
  }
  return optimize as Optimizer<Options>;
}

async function awaited<Result>(begin: () => Steps<Result>): Promise<Result> {
  const steps = begin();
  let step = steps.next();
  while (!step.done) step = steps.next(await step.value);
  return step.value;
}
