import { checkChoice, checkCount } from "../../core/checks.js";
import { InputError } from "../../core/errors.js";
import { largest } from "../../lie/values.js";
import type { SearchStopReason } from "../minimizer/summary.js";
import { BETAS, Bfgs, ConjugateDirections, type Directions, LimitedBfgs } from "./directions.js";
import { gradientAt } from "./gradient.js";
import { armijo, type Conditions, type LineSearch, strongWolfe } from "./line-search.js";
import { Ray, type RayPoint } from "./ray.js";
import type { Sample, Search, Steps } from "./search.js";
import type { Point } from "./search-space.js";
import { combine, scaled, without } from "./tangents.js";

const METHODS = ["l-bfgs", "bfgs", "fletcher-reeves", "polak-ribiere", "hestenes-stiefel", "steepest-descent"] as const;

/** When a descent has converged, or has gone on long enough. */
export interface DescentStopRules {
  /** Default 1000. */
  maxIterations?: number;
  /** Converged when a step changes the cost by at most this share. Default 1e-12. */
  functionTolerance?: number;
  /** Converged when no entry of the gradient is larger. It has the gradient's units, so the default is 0. */
  gradientTolerance?: number;
  /** Converged when a step changes each stored number by at most this share, and gains no more of the whole fall. Default 1e-8. */
  parameterTolerance?: number;
}

/** How to descend to a local minimum. */
export interface DescentOptions {
  /** Default `l-bfgs`. The three named after people are nonlinear conjugate gradients. */
  method?: (typeof METHODS)[number];
  /** Default `wolfe`, for the strong Wolfe conditions. */
  lineSearch?: "wolfe" | "armijo";
  /** The share of the fall that the slope predicts which a step must achieve. Default 1e-4. */
  sufficientDecrease?: number;
  /** For `wolfe`, the share of the slope that may remain. Default 0.9 for the BFGS methods, and otherwise 0.1. */
  sufficientCurvature?: number;
  /** The steps that `l-bfgs` remembers. Default 20. */
  memory?: number;
  /** Whether the BFGS methods scale their first inverse Hessian by the curvature seen. Default true. */
  eigenvalueScaling?: boolean;
  /** When to end. */
  stop?: DescentStopRules;
}

export const DESCENT_KEYS: readonly (keyof DescentOptions)[] = [
  "method",
  "lineSearch",
  "sufficientDecrease",
  "sufficientCurvature",
  "memory",
  "eigenvalueScaling",
  "stop",
];

export const DESCENT_RULES: Required<DescentStopRules> = {
  maxIterations: 1000,
  functionTolerance: 1e-12,
  gradientTolerance: 0,
  parameterTolerance: 1e-8,
};

/** Its dense matrix then takes 200 MB. */
const MAX_BFGS_SIZE = 5000;
/** Stored tangents are transported to a new point when its axes differ from the old by more than this. */
const MAX_TURN = 0.01;

export interface Descended extends Sample {
  readonly reason: SearchStopReason;
}

/** Repeats a line search along a chosen direction. Numbers at an active bound are held. */
export class Descent {
  private readonly directions: Directions;
  private readonly lineSearch: LineSearch;
  private readonly conditions: Conditions;

  constructor(
    private readonly search: Search,
    options: DescentOptions,
    private readonly rules: Required<DescentStopRules>,
    /** In tangent units, the first step to try when nothing is known of the curvature. */
    private readonly firstMove = 1,
  ) {
    const { lineSearch = "wolfe", sufficientDecrease: decrease = 1e-4 } = options;
    checkChoice(lineSearch, ["wolfe", "armijo"], "The line search");
    this.lineSearch = lineSearch === "wolfe" ? strongWolfe : armijo;
    this.directions = directionsFor(options, search.space.tangentSize);
    const curvature = options.sufficientCurvature ?? (this.directions.scaled || lineSearch === "armijo" ? 0.9 : 0.1);
    if (!(decrease > 0 && decrease < curvature && curvature < 1)) {
      const given = `sufficientDecrease is ${decrease} and sufficientCurvature ${curvature}`;
      throw new InputError("out-of-range", `${given}; they must rise in this order between 0 and 1.`);
    }
    this.conditions = { decrease, curvature };
  }

  /** Descends from a sample of finite cost. Undefined if there is no gradient there. */
  *from(start: Sample, afterStep?: () => void): Steps<Descended | undefined> {
    const { search, directions, rules } = this;
    const { space } = search;
    let here = start;
    let gradient = yield* gradientAt(search, here);
    if (!gradient.every(Number.isFinite)) return undefined;
    const end = (reason: SearchStopReason): Descended => ({ x: here.x, cost: here.cost, reason });
    directions.forget();
    // The last step's fall in cost; NaN at the start and after a failure.
    let fall = NaN;
    for (let iterations = 0; ;) {
      const held = space.blocked(here.x, gradient, -1);
      const free = without(gradient, held);
      if (largest(free) <= rules.gradientTolerance) return end("gradient-tolerance");
      if (iterations + 1 > rules.maxIterations) return end("max-iterations");
      const { ray, step } = this.aim(here, free, held, fall);
      const next = yield* this.lineSearch(ray, step, this.conditions);
      if (!next) {
        if (Number.isNaN(fall)) return end(ray.startsAtMinimum() ? "parameter-tolerance" : "stalled");
        directions.forget();
        fall = NaN;
        continue;
      }
      this.learn(here.x, gradient, ray.direction, next);
      // A step that was cut short says nothing about how far there is to go.
      const reason = next.bent || ray.leftDomain ? undefined : this.settled(start, here, next);
      fall = here.cost - next.cost;
      here = next;
      gradient = next.gradient;
      iterations++;
      afterStep?.();
      if (reason) return end(reason);
    }
  }

  /** The line to search, and the first step to try. */
  private aim(here: Sample, gradient: number[], held: number[], fall: number): { ray: Ray; step: number } {
    const { search, directions } = this;
    const proposed = directions.next(gradient);
    let ray =
      proposed &&
      new Ray(search, here, gradient, without(proposed, held.concat(search.space.blocked(here.x, proposed, 1))));
    if (ray && ray.origin.slope < 0 && ray.origin.slope > -Infinity) {
      if (directions.scaled) return { ray, step: 1 };
    } else {
      directions.forget();
      ray = new Ray(search, here, gradient, scaled(gradient, -1));
    }
    // Expect the same fall as last time; armijo never lengthens a step, so it starts with a longer one.
    const growth = this.lineSearch === armijo ? 4 : 2;
    const unit = Math.max(this.firstMove, 1e-6 * largest(here.x)) / largest(ray.direction);
    return { ray, step: Number.isNaN(fall) ? unit : (-growth * fall) / ray.origin.slope };
  }

  private learn(from: Point, oldGradient: number[], direction: number[], to: RayPoint): void {
    const { space } = this.search;
    let transport = (vector: number[]): number[] => vector;
    if (!space.flat) {
      const exactly = (vector: number[]): number[] => space.transport(from, to.delta, to.x, vector);
      const probe = direction.map((_, j) => Math.sin(j + 1));
      if (largest(combine(exactly(probe), -1, probe)) > MAX_TURN) this.directions.transport((transport = exactly));
    }
    const held = space.blocked(to.x, to.gradient, -1);
    this.directions.learn({
      direction: transport(direction),
      step: transport(to.delta),
      gradient: without(to.gradient, held),
      change: without(combine(to.gradient, -1, transport(oldGradient)), held),
    });
  }

  private settled(start: Sample, before: Sample, after: Sample): SearchStopReason | undefined {
    const { functionTolerance, parameterTolerance: share } = this.rules;
    if (before.cost - after.cost <= functionTolerance * Math.abs(before.cost)) return "function-tolerance";
    // Far from the origin a long step is a small share of the numbers, but its gain shows it.
    if (before.cost - after.cost > share * (start.cost - after.cost)) return undefined;
    const still = after.x.every((value, i) => Math.abs(value - before.x[i]) <= share * (Math.abs(value) + share));
    return still ? "parameter-tolerance" : undefined;
  }
}

function directionsFor(
  { method = "l-bfgs", memory = 20, eigenvalueScaling = true }: DescentOptions,
  size: number,
): Directions {
  checkChoice(method, METHODS, "The method");
  checkCount(memory, 1, "memory");
  if (method === "l-bfgs") return new LimitedBfgs(eigenvalueScaling, memory);
  if (method !== "bfgs") return new ConjugateDirections(BETAS[method]);
  if (size <= MAX_BFGS_SIZE) return new Bfgs(eigenvalueScaling);
  throw new InputError("too-large", `bfgs is for up to ${MAX_BFGS_SIZE} unknowns, and there are ${size}; use l-bfgs.`);
}
