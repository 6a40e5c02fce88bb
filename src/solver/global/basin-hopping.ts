import { largest } from "../../lie/values.js";
import { DESCENT_RULES, type DescentOptions } from "../general/descent.js";
import { type Optimizer, optimizer } from "../general/optimizer.js";
import { checkSearchOptions, rulesOf } from "../general/options.js";
import type { Sample, Steps } from "../general/search.js";
import { descentFor, explore } from "./global-search.js";
import { Walk, WALK_KEYS, type WalkOptions } from "./walk.js";

/** Options of `basinHopping`. An iteration is one hop; by default there are 1000, at temperature 1. */
export interface BasinHoppingOptions extends WalkOptions {
  /** The descent after each hop. By default it has 100 iterations and tolerances of 1e-5, enough to rank the basins. */
  local?: DescentOptions;
}

const LOOSER_RULES = { maxIterations: 100, functionTolerance: 1e-5, parameterTolerance: 1e-5 };
/** How far a hop may go, as a share of the step size. */
const REACH = { least: 0.01, first: 0.1, most: 0.5 };
/** The width of a basin is not known, so the reach adapts until this share of the hops is accepted. */
const ACCEPTED_SHARE = 0.4;
const ADAPTATION = 0.2;

/** Walks from one local minimum to another: a random step, a descent, and the Metropolis test on the result. */
export const basinHopping: Optimizer<BasinHoppingOptions> = /* @__PURE__ */ optimizer<BasinHoppingOptions>(
  (search, options) => {
    checkSearchOptions(options, [...WALK_KEYS, "local"], "basinHopping");
    const { temperature = 1, local = {} } = options;
    const rules = rulesOf(options.stop, { maxIterations: 1000, patience: Infinity });
    const walk = new Walk(search.space, options);
    // A long first step would leave the basin that the hop has reached.
    const firstMove = REACH.least * largest(walk.sizes);
    const descent = descentFor(search, local, "local", { ...DESCENT_RULES, ...LOOSER_RULES }, firstMove);
    function* bottomOf(sample: Sample): Steps<Sample> {
      return (sample.cost < Infinity && (yield* descent.from(sample))) || sample;
    }
    let reach = REACH.first;
    let current: Sample | undefined;
    return explore(search, options, rules, function* (_, start) {
      current ??= yield* bottomOf(start);
      const x = walk.propose(current.x, temperature, hop(walk, reach));
      const bottom = yield* bottomOf(yield* search.sample(x));
      current = walk.choose(current, bottom, temperature);
      reach *= Math.exp(ADAPTATION * (Number(current === bottom) - ACCEPTED_SHARE));
      reach = Math.min(Math.max(reach, REACH.least), REACH.most);
      return undefined;
    });
  },
);

/** Draws one hop. It moves from one direction to all of them, since few hops improve every unknown at once. */
function hop({ random, sizes }: Walk, reach: number): (direction: number) => number {
  const chosen = Math.floor(sizes.length * random.uniform());
  const chance = sizes.length ** -random.uniform();
  return (direction) => (direction === chosen || random.uniform() < chance ? reach * (2 * random.uniform() - 1) : 0);
}
