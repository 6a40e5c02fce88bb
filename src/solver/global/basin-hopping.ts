import { DESCENT_RULES, type DescentOptions } from "../general/descent.js";
import { type Optimizer, optimizer } from "../general/optimizer.js";
import { checkKeys, rulesOf } from "../general/options.js";
import type { Sample, Steps } from "../general/search.js";
import { descentFor, explore } from "./global-search.js";
import { Walk, WALK_KEYS, type WalkOptions } from "./walk.js";

/** Options of `basinHopping`. An iteration is one hop; by default there are 500, at temperature 1. */
export interface BasinHoppingOptions extends WalkOptions {
  /** The descent after each hop. By default it has 100 iterations and tolerances of 1e-5, enough to rank the basins. */
  local?: DescentOptions;
}

const LOOSER_RULES = { maxIterations: 100, functionTolerance: 1e-5, parameterTolerance: 1e-5 };
/** The width of a basin is not known, so each hop draws its reach log-uniformly, as a share of the step size. */
const REACH = { least: 0.01, most: 0.5 };

/** Walks from one local minimum to another: a random step, a descent, and the Metropolis test on the result. */
export const basinHopping: Optimizer<BasinHoppingOptions> = /* @__PURE__ */ optimizer<BasinHoppingOptions>(
  (search, options) => {
    checkKeys(options, [...WALK_KEYS, "local"], "basinHopping");
    const { temperature = 1, local = {} } = options;
    const rules = rulesOf(options.stop, { maxIterations: 500, patience: Infinity });
    const walk = new Walk(search.space, options);
    const descent = descentFor(search, local, "local", { ...DESCENT_RULES, ...LOOSER_RULES });
    function* bottomOf(sample: Sample): Steps<Sample> {
      return (sample.cost < Infinity && (yield* descent.from(sample))) || sample;
    }
    let current: Sample | undefined;
    return explore(search, options, rules, function* (_, start) {
      current ??= yield* bottomOf(start);
      const reach = REACH.least * (REACH.most / REACH.least) ** walk.random.uniform();
      const x = walk.propose(current.x, temperature, () => reach * (2 * walk.random.uniform() - 1));
      current = walk.choose(current, yield* bottomOf(yield* search.sample(x)), temperature);
      return undefined;
    });
  },
);
