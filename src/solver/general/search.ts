import { EstimationError, InputError } from "../../core/errors.js";
import { now } from "../minimizer/minimizer.js";
import type { SearchStopReason } from "../minimizer/summary.js";
import type { TangentObjective } from "./tangent-objective.js";
import type { SearchBudget, SearchIteration, SearchOptions, SearchSummary } from "./options.js";
import type { Point, SearchSpace } from "./search-space.js";

/** A computation that pauses for asynchronous costs, so that each method is written once for both kinds. */
export type Steps<Result> = Generator<Promise<number[]>, Result, number[]>;

/** A point and its cost, which is Infinity where it is not defined. */
export interface Sample {
  readonly x: Point;
  readonly cost: number;
}

/** Unwinds a method from however deep it is when it has to end. */
class Interruption extends Error {
  constructor(readonly reason: SearchStopReason) {
    super(reason);
  }
}

/** One search in progress. Every evaluation passes through it, so it keeps the budget and the best point. */
export class Search {
  readonly space: SearchSpace;
  best: Sample;
  readonly evaluations = { cost: 0, failed: 0, gradient: 0 };
  private readonly iterations: SearchIteration[] = [];
  private readonly history: Sample[] | undefined;
  private readonly began = now();
  private initialCost = NaN;
  private limits = { evaluations: Infinity, seconds: Infinity };

  constructor(
    readonly objective: TangentObjective,
    private readonly options: SearchOptions,
  ) {
    this.space = objective.space;
    this.best = { x: this.space.clamp(this.space.read()), cost: Infinity };
    this.history = options.history ? [] : undefined;
  }

  /** Evaluates the start, which no budget forbids. */
  *start(): Steps<Sample> {
    const start = yield* this.sample(this.best.x);
    this.initialCost = start.cost;
    return start;
  }

  /** Runs a method until it ends, or until this share of the budget has been used since the start. */
  *within(budget: Required<SearchBudget>, share: number, method: Steps<SearchStopReason>): Steps<SearchStopReason> {
    this.limits = { evaluations: Math.floor(share * budget.maxEvaluations), seconds: share * budget.maxSeconds };
    try {
      return yield* method;
    } catch (error) {
      if (error instanceof Interruption) return error.reason;
      throw error;
    }
  }

  *sample(x: Point): Steps<Sample> {
    const [cost] = yield* this.costs(1, () => x);
    return { x, cost };
  }

  /** The costs of points that do not depend on one another. */
  *costs(count: number, pointAt: (index: number) => Point): Steps<number[]> {
    const { cost } = this.objective;
    const costs: number[] = [];
    while (costs.length < count) {
      const allowed = Math.min(this.allowance(), count - costs.length);
      if ("now" in cost) {
        const x = pointAt(costs.length);
        costs.push(this.record(x, cost.now(x)));
      } else {
        const points = Array.from({ length: allowed }, (_, i) => pointAt(costs.length + i));
        const results = yield Promise.all(points.map(cost.later));
        points.forEach((x, i) => costs.push(this.record(x, results[i])));
      }
    }
    return costs;
  }

  endIteration(): void {
    const iteration = {
      number: this.iterations.length + 1,
      cost: this.best.cost,
      evaluations: this.evaluations.cost,
      seconds: now() - this.began,
    };
    this.iterations.push(iteration);
    if (this.options.onIteration?.(iteration) === "stop") throw new Interruption("callback");
  }

  summary(reason: SearchStopReason): SearchSummary {
    const { best, initialCost, iterations, evaluations, history } = this;
    if (best.cost === Infinity) {
      const where = evaluations.cost === 1 ? "the start" : `any of the ${evaluations.cost} points tried`;
      throw new EstimationError("evaluation-failed", `The cost is not a finite number at ${where}.`);
    }
    return {
      converged: reason.endsWith("tolerance") || reason === "no-improvement" || reason === "grid-complete",
      reason,
      initialCost,
      finalCost: best.cost,
      iterations,
      activeBounds: this.space.activeBounds(best.x),
      evaluations,
      seconds: { total: now() - this.began },
      ...(history && { history }),
    };
  }

  /** How many evaluations are left; at least one. */
  private allowance(): number {
    const { evaluations, seconds } = this.limits;
    if (this.evaluations.cost >= evaluations) throw new Interruption("max-evaluations");
    if (seconds < Infinity && now() - this.began >= seconds) throw new Interruption("max-seconds");
    return evaluations - this.evaluations.cost;
  }

  private record(x: Point, result: number): number {
    if (typeof result !== "number") {
      const cause = `The cost must be a number, but is of type ${typeof result}`;
      throw new InputError("invalid-argument", `${cause}. A function that returns a promise goes in \`asyncCost\`.`);
    }
    this.evaluations.cost++;
    this.history?.push({ x, cost: result });
    if (!Number.isFinite(result)) {
      this.evaluations.failed++;
      return Infinity;
    }
    if (result < this.best.cost) this.best = { x, cost: result };
    return result;
  }
}
