import { InputError } from "../../core/errors.js";
import { filled } from "../../linalg/vectors.js";
import type { Sample, Search, Steps } from "./search.js";

/** √ε and ∛ε. */
const RELATIVE_STEPS = { forward: 1.5e-8, central: 6e-6 };

/** The gradient at a sample, which has NaN where it cannot be had. */
export function* gradientAt(search: Search, at: Sample): Steps<number[]> {
  const { objective, space } = search;
  search.evaluations.gradient++;
  if (!objective.gradient) return yield* differences(search, at);
  const gradient = objective.gradient(at.x);
  if (gradient?.length === space.tangentSize) return Array.from(gradient);
  const sizes = `${space.tangentSize} numbers, one for each tangent direction, but has ${gradient?.length ?? "none"}`;
  throw new InputError("wrong-size", `The gradient needs ${sizes}.`);
}

/** Differences of an objective in one batch. They turn one-sided at a bound, and at the edge of the cost's domain. */
function* differences(search: Search, { x, cost }: Sample): Steps<number[]> {
  const { space } = search;
  const { method = "central", step } = search.objective.differences ?? {};
  const size = space.tangentSize;
  const lengthOf = (value: number): number => step ?? RELATIVE_STEPS[method] * Math.max(Math.abs(value), 1);
  const ahead = Array.from({ length: size }, (_, j) => lengthOf(space.flat ? x[j] : 0));
  const behind = ahead.map((length) => -length);
  for (const { index, direction, lower, upper } of space.bounds) {
    // Narrow bounds tell the scale of a small number.
    const length = step ?? Math.min(1, Math.max(upper - lower, Math.abs(x[index]))) * lengthOf(x[index]);
    ahead[direction] = Math.min(length, upper - x[index]);
    behind[direction] = Math.max(-length, lower - x[index]);
  }
  const probes: { direction: number; offset: number; side: number }[] = [];
  const costs = [filled(size, Infinity), filled(size, Infinity)];
  const probe = (direction: number, side: number): void => {
    const offset = [ahead, behind][side][direction];
    if (offset !== 0) probes.push({ direction, offset, side });
  };
  function* evaluateProbes(): Steps<void> {
    const results = yield* search.costs(probes.length, (i) =>
      space.clamp(space.plus(x, filled(size, 0).with(probes[i].direction, probes[i].offset))),
    );
    probes.splice(0).forEach(({ direction, side }, i) => (costs[side][direction] = results[i]));
  }
  const firstSide = (j: number): number => (ahead[j] >= -behind[j] ? 0 : 1);
  for (let j = 0; j < size; j++) probe(j, firstSide(j));
  if (method === "forward") yield* evaluateProbes();
  for (let j = 0; j < size; j++) if (costs[firstSide(j)][j] === Infinity) probe(j, 1 - firstSide(j));
  yield* evaluateProbes();
  return ahead.map((_, j) => {
    if (ahead[j] === behind[j]) return 0;
    const [high, forth] = costs[0][j] < Infinity ? [costs[0][j], ahead[j]] : [cost, 0];
    const [low, back] = costs[1][j] < Infinity ? [costs[1][j], behind[j]] : [cost, 0];
    return (high - low) / (forth - back);
  });
}
