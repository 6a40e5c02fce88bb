import { checkChoice, checkCount } from "../../core/checks.js";
import type { Random } from "../../core/random.js";
import { type Optimizer, optimizer } from "../general/optimizer.js";
import { checkSearchOptions, rulesOf } from "../general/options.js";
import type { Sample, Search, Steps } from "../general/search.js";
import { explore } from "./global-search.js";
import { Walk, WALK_KEYS, type WalkOptions } from "./walk.js";

/**
 * Options of `simulatedAnnealing`. An iteration is a series of moves at one temperature; by default there are 300.
 * `temperature` is the first; by default it is the median change in cost over some steps from the start.
 */
export interface SimulatedAnnealingOptions extends WalkOptions {
  /** In iteration k the first temperature is scaled by e^(−k/20) (`fast`, the default), 1/(1 + k) or 1/ln(e + k). */
  cooling?: "fast" | "cauchy" | "boltzmann";
  /** Default 25 for each unknown. */
  movesPerIteration?: number;
}

/** A cooling law, and the steps that go with it. `heat` is the temperature over the first. */
interface Schedule {
  heat(iteration: number): number;
  draw(random: Random, heat: number): number;
}

const SCHEDULES: Record<NonNullable<SimulatedAnnealingOptions["cooling"]>, Schedule> = {
  // Ingber's steps, whose lengths are about log-uniform from the heat to 1.
  fast: {
    heat: (k) => Math.max(Math.exp(-k / 20), Number.EPSILON),
    draw(random, heat) {
      const u = 2 * random.uniform() - 1;
      return Math.sign(u) * heat * ((1 + 1 / heat) ** Math.abs(u) - 1);
    },
  },
  cauchy: {
    heat: (k) => 1 / (1 + k),
    draw: (random, heat) => heat * Math.tan(Math.PI * (random.uniform() - 0.5)),
  },
  boltzmann: {
    heat: (k) => 1 / Math.log(Math.E + k),
    draw: (random, heat) => 0.2 * Math.sqrt(heat) * random.normal(),
  },
};

const TRIAL_STEPS = 20;

/** A random walk that accepts rises in cost less and less often as it cools. It needs no gradient. */
export const simulatedAnnealing: Optimizer<SimulatedAnnealingOptions> =
  /* @__PURE__ */ optimizer<SimulatedAnnealingOptions>((search, options) => {
    checkSearchOptions(options, [...WALK_KEYS, "cooling", "movesPerIteration"], "simulatedAnnealing");
    const { cooling = "fast", movesPerIteration = 25 * Math.max(search.space.tangentSize, 1) } = options;
    checkChoice(cooling, Object.keys(SCHEDULES), "The cooling");
    checkCount(movesPerIteration, 1, "movesPerIteration");
    const rules = rulesOf(options.stop, { maxIterations: 300, patience: Infinity });
    const schedule = SCHEDULES[cooling];
    const walk = new Walk(search.space, options);
    let current: Sample | undefined;
    let first = options.temperature;
    return explore(search, options, rules, function* (iteration, start) {
      current ??= start;
      first ??= yield* typicalChange(search, walk, schedule, start);
      const heat = schedule.heat(iteration);
      for (let move = 0; move < movesPerIteration; move++) {
        const x = walk.propose(current.x, first * heat, () => schedule.draw(walk.random, heat));
        current = walk.choose(current, yield* search.sample(x), first * heat);
      }
      return undefined;
    });
  });

/** The median difference between the costs of successive steps from the start; 1 if they show none. */
function* typicalChange(search: Search, walk: Walk, schedule: Schedule, start: Sample): Steps<number> {
  const step = (): readonly number[] => walk.propose(start.x, 1, () => schedule.draw(walk.random, 1));
  const costs = (yield* search.costs(TRIAL_STEPS, step)).filter(Number.isFinite);
  const changes = costs.slice(1).map((cost, i) => Math.abs(cost - costs[i]));
  const distinct = changes.filter((change) => change > 0).sort((a, b) => a - b);
  return distinct[distinct.length >> 1] ?? 1;
}
