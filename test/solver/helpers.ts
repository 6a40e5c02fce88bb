import { seededRandom } from "lienav";
import { Problem } from "lienav/solver";
import { Matrix } from "ml-matrix";
import { expect } from "vitest";

export const LINEAR_SOLVERS = ["dense-qr", "dense-cholesky", "sparse-cholesky", "dense-schur", "sparse-schur"] as const;
export const STRATEGIES = ["levenberg-marquardt", "gauss-newton", "dogleg", "subspace-dogleg"] as const;
export const TIGHT = {
  functionTolerance: 1e-15,
  gradientTolerance: 1e-14,
  parameterTolerance: 1e-14,
  maxIterations: 500,
};

/** r = Σ Aᵢ·xᵢ − b, with each Aᵢ as rows. */
export function linearCost(matrices: number[][][], b: number[]) {
  return {
    residualSize: b.length,
    evaluate(values, residuals, jacobians?) {
      b.forEach((offset, row) => {
        residuals[row] = matrices.reduce(
          (sum, a, k) => sum + a[row].reduce((s, v, j) => s + v * values[k][j], 0),
          -offset,
        );
      });
      matrices.forEach((a, k) => jacobians?.[k]?.set(a.flat()));
      return true;
    },
  };
}

/** A random block-sparse linear problem of full rank, and the same as a dense A·x = b. */
export function randomLinearProblem(seed: number, count: number, links = 2 * count) {
  const random = seededRandom(seed);
  const below = (n) => Math.floor(random.uniform() * n);
  const normals = (n) => Array.from({ length: n }, () => random.normal());
  const sizes = Array.from({ length: count }, () => 1 + below(5));
  const starts = sizes.map((_, k) => sizes.slice(0, k).reduce((a, b) => a + b, 0));
  const total = starts[count - 1] + sizes[count - 1];
  const problem = new Problem();
  const blocks = sizes.map((size) => problem.addParameter(normals(size)));
  const rows: number[][] = [];
  const rhs: number[] = [];
  const add = (picked: number[], height: number) => {
    const matrices = picked.map((k) => Array.from({ length: height }, () => normals(sizes[k])));
    const b = normals(height);
    problem.addResidual(
      linearCost(matrices, b),
      picked.map((k) => blocks[k]),
    );
    for (let i = 0; i < height; i++) {
      const row = new Array(total).fill(0);
      picked.forEach((k, m) => row.splice(starts[k], sizes[k], ...matrices[m][i]));
      rows.push(row);
    }
    rhs.push(...b);
  };
  sizes.forEach((size, k) => add([k], size + 2));
  for (let i = 0; i < links; i++)
    add([...new Set(Array.from({ length: 2 + below(2) }, () => below(count)))], 1 + below(4));
  const columnsOf = (...picked: number[]) =>
    picked.flatMap((k) => Array.from({ length: sizes[k] }, (_, j) => starts[k] + j));
  return { problem, blocks, a: new Matrix(rows), b: Matrix.columnVector(rhs), columnsOf };
}

/** Compares numbers in lists of any depth, to an absolute tolerance. */
export function expectClose(actual, expected, tolerance: number) {
  const flat = (x): number[] => (typeof x === "number" ? [x] : Array.from(x).flatMap(flat));
  const [a, b] = [flat(actual), flat(expected)];
  expect(a.length).toBe(b.length);
  expect(a.reduce((worst, value, i) => Math.max(worst, Math.abs(value - b[i])), 0)).toBeLessThanOrEqual(tolerance);
}

/** The error that a call throws. */
export function thrownBy(call: () => unknown) {
  try {
    call();
  } catch (error) {
    return error;
  }
  throw new Error("Nothing was thrown.");
}

/** Residuals and all Jacobians at the given stored numbers. */
export function jacobiansAt(cost, ambient, tangentSizes = cost.manifolds.map((manifold) => manifold.tangentSize)) {
  const residuals = new Float64Array(cost.residualSize);
  const jacobians = ambient.map((_, b) => new Float64Array(cost.residualSize * tangentSizes[b]));
  expect(
    cost.evaluate(
      ambient.map((numbers) => Float64Array.from(numbers)),
      residuals,
      jacobians,
    ),
  ).toBe(true);
  return { residuals, jacobians };
}
