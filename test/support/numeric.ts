import { Matrix } from "ml-matrix";
import { expect } from "vitest";

export const ERRORS = ["left-invariant", "right-invariant"] as const;

export const draw = (random, size, sigma = 1) => Array.from({ length: size }, () => sigma * random.normal());

/** Correlated, with sigmas that differ by an order of magnitude. */
export function denseCovariance(random, size, sigma = 1) {
  const root = new Matrix(
    Array.from({ length: size }, (_, i) => draw(random, size + 2, (sigma * (1 + (i % 4) ** 2)) / 10)),
  );
  return root.mmul(root.transpose());
}

/** ∂f/∂δ at 0 by central differences. */
export function differentiate(f, size, step = 1e-6) {
  const columns = Array.from({ length: size }, (_, j) => {
    const [above, below] = [step, -step].map((h) => Array.from(f(new Array(size).fill(0).with(j, h))));
    return above.map((value, i) => (value - below[i]) / (2 * step));
  });
  return new Matrix(columns).transpose();
}

const flat = (values) => (values.to1DArray ? values.to1DArray() : Array.from(values).flat());

export function largestDifference(actual, expected) {
  const [a, b] = [flat(actual), flat(expected)];
  expect(a.length).toBe(b.length);
  return a.reduce((worst, value, i) => Math.max(worst, Math.abs(value - b[i])), 0);
}

export function expectClose(actual, expected, tolerance) {
  expect(largestDifference(actual, expected)).toBeLessThanOrEqual(tolerance);
}

/** Compares entry (i, j) on the scale of σᵢ·σⱼ. */
export function expectSameCovariance(actual, expected, tolerance) {
  const [a, b] = [new Matrix(actual), new Matrix(expected)];
  const sigmas = b.diag().map(Math.sqrt);
  const scaled = (m) => m.clone().divRowVector(sigmas).divColumnVector(sigmas);
  expectClose(scaled(a), scaled(b), tolerance);
}

export const mean = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;
export const rms = (values) => Math.sqrt(mean(values.map((value) => value * value)));
