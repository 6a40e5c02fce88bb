// The group operations through the public API of the built package, and the same 4×4 product in ml-matrix.
import path from "node:path";
import { pathToFileURL } from "node:url";
import type * as Lienav from "lienav";
import { Matrix } from "ml-matrix";
import { type Figures, interleave, ROOT } from "../harness.js";

/** Operands are taken in turn from lists of this length. */
const OPERANDS = 256;
const CALLS = 200_000;

/** Does one operation on the operands at an index. */
type Operation = (index: number) => unknown;

/** Results are kept, so that the compiler cannot drop the work or the allocation. */
const results = new Array<unknown>(OPERANDS);

function nanosecondsPerCall(operation: Operation): number {
  const start = performance.now();
  for (let i = 0; i < CALLS; i++) results[i % OPERANDS] = operation(i % OPERANDS);
  return (1e6 * (performance.now() - start)) / CALLS;
}

/** How many typed arrays one call makes, whether by constructor or from another one. */
function typedArraysMade(operation: Operation): number {
  let count = 0;
  const original = Float64Array;
  const counting = new Proxy(original, {
    construct(target, args) {
      count++;
      return Reflect.construct(target, args) as object;
    },
  });
  globalThis.Float64Array = original.prototype.constructor = counting;
  try {
    operation(0);
  } finally {
    globalThis.Float64Array = original.prototype.constructor = original;
  }
  return count;
}

function operationsOf<E extends Lienav.GroupElement>(name: string, elements: E[]): Record<string, Operation> {
  const { group } = elements[0];
  const others = elements.toReversed();
  const tangents = elements.map((element) => element.log());
  const points = tangents.map((tangent) => tangent.slice(-3));
  return {
    [`${name}-exp-ns`]: (i) => group.exp(tangents[i]),
    [`${name}-log-ns`]: (i) => elements[i].log(),
    [`${name}-compose-ns`]: (i) => elements[i].compose(others[i]),
    [`${name}-act-ns`]: (i) => elements[i].act(points[i]),
  };
}

export async function measure(): Promise<Figures> {
  const built = pathToFileURL(path.join(ROOT, "dist/index.js")).href;
  const { SE3, SO3, seededRandom } = (await import(built)) as typeof Lienav;
  const random = seededRandom(1);
  const poses = Array.from({ length: OPERANDS }, () => SE3.random(random));
  const rotations = Array.from({ length: OPERANDS }, () => SO3.random(random));
  const matrices = poses.map((pose) => new Matrix(pose.toMatrix()));
  const ours = { ...operationsOf("so3", rotations), ...operationsOf("se3", poses) };
  const product: Operation = (i) => matrices[i].mmul(matrices[OPERANDS - 1 - i]);

  const contenders = Object.entries({ ...ours, "ml-matrix-4x4-product-ns": product }).map(
    ([name, operation]) => [name, () => nanosecondsPerCall(operation)] as const,
  );
  const times = interleave(9, Object.fromEntries(contenders));
  // Counting slows the engine's typed arrays down, so it comes last. ml-matrix shows that the count works.
  if (typedArraysMade(product) === 0) throw new Error("Typed arrays are not being counted.");
  const made = Object.values(ours).reduce((sum, operation) => sum + typedArraysMade(operation), 0);
  return {
    ratios: { "se3-compose": times["se3-compose-ns"].median / times["ml-matrix-4x4-product-ns"].median },
    measurements: { ...times, "group-operations-typed-arrays": made },
  };
}
