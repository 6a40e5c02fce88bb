import { InputError } from "../../core/errors.js";
import { filled } from "../../linalg/vectors.js";
import { FORWARD_STEP } from "../derivatives/differences.js";
import { type Difference, differenceOf, isDefined, stencil } from "../derivatives/stencil.js";
import { firstStep, searchStep } from "../derivatives/step-search.js";
import type { Sample, Search, Steps } from "./search.js";

/** For numbers up to this size, a forward step in proportion to them is under 1e-5. */
const MODEST = 600;

/** The slope along one direction: it asks for the costs at some offsets until it has it. */
type Slope = Generator<readonly number[], number, number[]>;

/** One tangent direction at a point: the number that it moves, if any, and the room to the bounds. */
interface Axis {
  readonly value: number;
  readonly cost: number;
  ahead: number;
  behind: number;
}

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

/** Differences of an objective, with all directions in one batch. They turn one-sided at a bound or the domain's edge. */
function* differences(search: Search, { x, cost }: Sample): Steps<number[]> {
  const { space } = search;
  const { method = "central", step } = search.objective.differences ?? {};
  const zero = filled(space.tangentSize, 0);
  const axes = zero.map((_, j): Axis => ({ value: space.flat ? x[j] : 0, cost, ahead: Infinity, behind: Infinity }));
  for (const { index, direction, lower, upper } of space.bounds) {
    axes[direction] = { value: x[index], cost, ahead: upper - x[index], behind: x[index] - lower };
  }
  const slopes = axes.map((axis): Slope => {
    const size = Math.abs(axis.value);
    if (step !== undefined) return secant(axis, step, method);
    // Narrow bounds tell the scale of a small number.
    const scale = Math.max(size, Math.min(1, axis.ahead + axis.behind));
    const isPlain = method === "forward" && size <= MODEST;
    return isPlain ? secant(axis, FORWARD_STEP * scale, method) : searched(axis);
  });
  const states = slopes.map((slope) => slope.next());
  while (states.some(({ done }) => !done)) {
    const probes = states.flatMap((state, j) => (state.done ? [] : state.value.map((offset) => [j, offset])));
    const costs = yield* search.costs(probes.length, (i) =>
      space.clamp(space.plus(x, zero.with(probes[i][0], probes[i][1]))),
    );
    let at = 0;
    states.forEach(
      (state, j) => state.done || (states[j] = slopes[j].next(costs.slice(at, (at += state.value.length)))),
    );
  }
  return states.map(({ value }) => value as number);
}

/** From two points, at a given step. */
function* secant({ cost, ahead, behind }: Axis, step: number, method: "forward" | "central"): Slope {
  const [forth, back] = [Math.min(step, ahead), -Math.min(step, behind)];
  const offsets = (forth >= -back ? [forth, back] : [back, forth]).filter((offset) => offset !== 0);
  if (offsets.length === 0) return 0;
  const costs = yield method === "forward" ? offsets.slice(0, 1) : offsets;
  if (costs[0] === Infinity && costs.length < offsets.length) costs.push(...(yield offsets.slice(1)));
  const [first, second] = [0, 1].map((k) => (costs[k] < Infinity ? [offsets[k], costs[k]] : [0, cost]));
  return (first[1] - second[1]) / (first[0] - second[0]);
}

function* searched(axis: Axis): Slope {
  const room = Math.max(axis.ahead, axis.behind);
  if (room === 0) return 0;
  const search = searchStep(axis.value, yield* difference(axis, Math.min(firstStep(axis.value), room)));
  let next = search.next();
  while (!next.done) next = search.next(yield* difference(axis, Math.min(next.value, room)));
  return next.value.slope[0] ?? NaN;
}

function* difference(axis: Axis, step: number): Generator<readonly number[], Difference, number[]> {
  const { value, cost, ahead, behind } = axis;
  const isCentral = step <= Math.min(ahead, behind);
  let offsets = stencil(value, step, isCentral ? 0 : ahead >= behind ? 1 : -1);
  let costs = yield offsets;
  const result = (): Difference => differenceOf(offsets, [cost], [[costs[0]], [costs[1]], [costs[2]]]);
  if (isCentral && !isDefined(result()) && Math.min(costs[0], costs[1]) < Infinity) {
    offsets = stencil(value, step, costs[0] < Infinity ? 1 : -1);
    costs = yield offsets;
  }
  return result();
}
