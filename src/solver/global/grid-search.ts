import { checkCount } from "../../core/checks.js";
import { InputError } from "../../core/errors.js";
import { type Optimizer, optimizer } from "../general/optimizer.js";
import { checkSearchOptions, rulesOf } from "../general/options.js";
import type { Point } from "../general/search-space.js";
import { checkBounded, explore, type GlobalOptions, perDirection } from "./global-search.js";

/** Options of `gridSearch`. An iteration is a batch of 256 points. */
export interface GridSearchOptions extends GlobalOptions {
  /** Along all unknowns or along each, from bound to bound; a single one lies in the middle. Default 11. */
  points?: number | readonly number[];
}

const MAX_GRID = 1e7;
const BATCH = 256;

/** Evaluates the start and a regular grid inside finite bounds. A grid of more than 10⁷ points is refused. */
export const gridSearch: Optimizer<GridSearchOptions> = /* @__PURE__ */ optimizer<GridSearchOptions>(
  (search, options) => {
    checkSearchOptions(options, ["polish", "points"], "gridSearch");
    const { space } = search;
    checkBounded(space, "A grid search");
    const rules = rulesOf(options.stop, { maxIterations: Infinity, patience: Infinity });
    const counts = perDirection(options.points ?? 11, space, "points");
    for (const count of counts) checkCount(count, 1, "The number of points along an unknown");
    for (const { direction, lower, upper } of space.bounds) if (lower === upper) counts[direction] = 1;
    const total = counts.reduce((product, count) => product * count, 1);
    if (total > MAX_GRID) {
      const advice = "Use fewer points, or differential evolution";
      throw new InputError("too-large", `The grid has ${total} points, and the limit is ${MAX_GRID}. ${advice}.`);
    }
    const template = search.best.x;
    const pointAt = (number: number): Point => {
      const x = template.slice();
      for (const { index, direction, lower, upper } of space.bounds) {
        const count = counts[direction];
        const share = count === 1 ? 0.5 : (number % count) / (count - 1);
        x[index] = (1 - share) * lower + share * upper;
        number = Math.floor(number / count);
      }
      return space.clamp(x);
    };
    return explore(search, options, rules, function* (batch) {
      const first = batch * BATCH;
      yield* search.costs(Math.min(BATCH, total - first), (i) => pointAt(first + i));
      return first + BATCH >= total ? "grid-complete" : undefined;
    });
  },
);
