import { checkChoice, checkCount } from "../../core/checks.js";
import { InputError } from "../../core/errors.js";
import { type Random, seededRandom } from "../../core/random.js";
import { type Optimizer, optimizer } from "../general/optimizer.js";
import { checkSearchOptions, rulesOf } from "../general/options.js";
import type { Sample, Search, Steps } from "../general/search.js";
import type { Point, SearchSpace } from "../general/search-space.js";
import type { SearchStopReason } from "../minimizer/summary.js";
import { checkBounded, explore, type GlobalOptions, type GlobalStopRules } from "./global-search.js";

/** One number of a mutant, from that of its parent, of the best member and of five others, and the weight. */
type Mutation = (parent: number, best: number, others: number[], weight: number) => number;

const MUTATIONS = {
  "rand-1": (_parent, _best, [a, b, c], f) => a + f * (b - c),
  "rand-2": (_parent, _best, [a, b, c, d, e], f) => a + f * (b - c + d - e),
  "best-1": (_parent, best, [a, b], f) => best + f * (a - b),
  "best-2": (_parent, best, [a, b, c, d], f) => best + f * (a - b + c - d),
  "rand-to-best-1": (_parent, best, [a, b, c], f) => a + f * (best - a + b - c),
  "current-to-best-1": (parent, best, [a, b], f) => parent + f * (best - parent + a - b),
} satisfies Record<string, Mutation>;

/** Options of `differentialEvolution`. An iteration is a generation; by default there are at most 1000. */
export interface DifferentialEvolutionOptions extends GlobalOptions {
  /** Of the random numbers. Default 1. */
  seed?: number;
  /** From 6 to a million. Default 10 for each unknown, and at least 20. */
  populationSize?: number;
  /** Default `rand-1`, which is slow and sure. Those that use the best member are quicker and greedier. */
  mutation?: keyof typeof MUTATIONS;
  /** Of the differences, up to 2. A range is dithered: each generation draws from it. Default [0.5, 1]. */
  weight?: number | readonly [number, number];
  /** Whether a child takes scattered numbers from the mutant (`binomial`, the default) or a run of them. */
  crossover?: "binomial" | "exponential";
  /** The chance of taking each number, or the next of the run. Default 0.7. */
  crossoverRate?: number;
  /** When to end. */
  stop?: GlobalStopRules & {
    /** Converged when the costs of all members differ by at most this share. Default 1e-8. */
    functionTolerance?: number;
    /** Converged when the members differ by at most this share of the width of the bounds. Default 1e-6. */
    parameterTolerance?: number;
  };
}

const KEYS = ["polish", "seed", "populationSize", "mutation", "weight", "crossover", "crossoverRate"];
const RULES = { maxIterations: 1000, patience: Infinity, functionTolerance: 1e-8, parameterTolerance: 1e-6 };
const OTHERS = 5;

/**
 * Evolves a population inside finite bounds, from the start and a Latin hypercube. It needs no gradient, and asks for
 * a whole generation at a time.
 */
export const differentialEvolution: Optimizer<DifferentialEvolutionOptions> =
  /* @__PURE__ */ optimizer<DifferentialEvolutionOptions>((search, options) => {
    checkSearchOptions(options, KEYS, "differentialEvolution");
    checkBounded(search.space, "Differential evolution");
    const rules = rulesOf(options.stop, RULES);
    const population = new Population(search, options);
    return explore(search, options, rules, function* (generation, start) {
      if (generation === 0) yield* population.found(start);
      yield* population.breed();
      return population.settled(rules);
    });
  });

class Population {
  private members: Sample[] = [];
  private readonly random: Random;
  private readonly size: number;
  private readonly mutation: Mutation;
  private readonly weights: readonly [number, number];
  private readonly inRuns: boolean;
  private readonly rate: number;

  constructor(
    private readonly search: Search,
    options: DifferentialEvolutionOptions,
  ) {
    const { mutation = "rand-1", weight = [0.5, 1], crossover = "binomial", crossoverRate = 0.7 } = options;
    checkChoice(mutation, Object.keys(MUTATIONS), "The mutation");
    checkChoice(crossover, ["binomial", "exponential"], "The crossover");
    this.random = seededRandom(options.seed ?? 1);
    this.size = options.populationSize ?? Math.max(20, 10 * search.space.tangentSize);
    checkCount(this.size, OTHERS + 1, "populationSize");
    this.mutation = MUTATIONS[mutation];
    const [least, most] = (this.weights = typeof weight === "number" ? [weight, weight] : weight);
    if (!(least > 0 && least <= most && most <= 2)) {
      throw new InputError(
        "out-of-range",
        `weight is ${String(weight)}; it must be a number or a rising pair in (0, 2].`,
      );
    }
    if (!(crossoverRate >= 0 && crossoverRate <= 1)) {
      throw new InputError("out-of-range", `crossoverRate is ${crossoverRate}; it must be from 0 to 1.`);
    }
    this.inRuns = crossover === "exponential";
    this.rate = crossoverRate;
  }

  *found(start: Sample): Steps<void> {
    const points = latinHypercube(this.search.space, start.x, this.size - 1, this.random);
    this.members = [start, ...(yield* this.evaluate(points))];
  }

  /** Each member has one child, which replaces it unless it is worse. */
  *breed(): Steps<void> {
    const [least, most] = this.weights;
    const weight = least + (most - least) * this.random.uniform();
    const children = yield* this.evaluate(this.members.map((_, parent) => this.childOf(parent, weight)));
    this.members = this.members.map((parent, i) => (children[i].cost <= parent.cost ? children[i] : parent));
  }

  settled({ functionTolerance, parameterTolerance }: typeof RULES): SearchStopReason | undefined {
    const { best, space } = this.search;
    const all = (near: (member: Sample) => boolean): boolean => this.members.every(near);
    if (all(({ cost }) => cost - best.cost <= functionTolerance * Math.abs(best.cost))) return "function-tolerance";
    const gathered = space.bounds.every(({ index, lower, upper }) =>
      all(({ x }) => Math.abs(x[index] - best.x[index]) <= parameterTolerance * (upper - lower)),
    );
    return gathered ? "parameter-tolerance" : undefined;
  }

  private *evaluate(points: Point[]): Steps<Sample[]> {
    const costs = yield* this.search.costs(points.length, (i) => points[i]);
    return points.map((x, i) => ({ x, cost: costs[i] }));
  }

  private childOf(parent: number, weight: number): Point {
    const { members, random } = this;
    const { space, best } = this.search;
    const picked = new Set([parent]);
    while (picked.size <= OTHERS) picked.add(below(members.length, random));
    const others = [...picked].slice(1).map((other) => members[other].x);
    const child = members[parent].x.slice();
    const first = below(space.bounds.length, random);
    for (let k = 0; k < space.bounds.length; k++) {
      if (k > 0 && random.uniform() >= this.rate) {
        if (this.inRuns) break;
        continue;
      }
      const { index, lower, upper } = space.bounds[(first + k) % space.bounds.length];
      const numbers = others.map((x) => x[index]);
      const value = this.mutation(child[index], best.x[index], numbers, weight);
      // Going half way to a bound reaches a minimum that lies on it, without piling the members up there.
      child[index] = value < lower ? (child[index] + lower) / 2 : value > upper ? (child[index] + upper) / 2 : value;
    }
    return child;
  }
}

/** Points of which, along each unknown, exactly one lies in each of `count` equal strata. */
function latinHypercube(space: SearchSpace, template: Point, count: number, random: Random): Point[] {
  const points = Array.from({ length: count }, () => template.slice());
  for (const { index, lower, upper } of space.bounds) {
    const strata = points.map((_, i) => i);
    for (const point of points) {
      const at = below(strata.length, random);
      point[index] = lower + ((upper - lower) * (strata[at] + random.uniform())) / count;
      strata[at] = strata[strata.length - 1];
      strata.pop();
    }
  }
  return points;
}

function below(count: number, random: Random): number {
  return Math.floor(count * random.uniform());
}
