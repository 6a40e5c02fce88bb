import fc from "fast-check";
import { expect } from "vitest";
import { bundle, Decoupled, InputError, Rn, SE2, SE23, SE3, SEK2, SEK3, SGal3, SO2, SO3 } from "lienav";

export const ERRORS = ["left-invariant", "right-invariant", "world-axes"] as const;

export const NESTED = bundle({ arm: bundle([SO3, SE2]), heading: SO2, scale: Rn(1) });
const AUGMENTED = bundle({ element: SE23, gyroBias: Rn(3), accelBias: Rn(3) });
export const GROUPS = [SO2, SO3, SE2, SE3, SE23, SEK2(3), SEK3(3), Rn(4), SGal3, Decoupled, NESTED, AUGMENTED];

export const HARD_ANGLES = [0, 1e-12, 1e-8, 1e-5, 0.03, 0.09, 1, 2.5, Math.PI - 1e-3, Math.PI - 1e-6, Math.PI - 1e-9];

const flat = (values) => (typeof values === "number" ? [values] : Array.from(values, flat).flat());

/** The largest difference between numbers, vectors or matrices of the same size. */
export function distance(actual, expected) {
  const [a, b] = [flat(actual), flat(expected)];
  expect(a.length).toBe(b.length);
  return a.reduce((most, value, i) => Math.max(most, Math.abs(value - b[i])), 0);
}

export function expectClose(actual, expected, tolerance = 1e-12) {
  expect(distance(actual, expected)).toBeLessThanOrEqual(tolerance);
}

export function expectRefusal(action, code, message = /./) {
  expect(action).toThrow(InputError);
  expect(action).toThrow(expect.objectContaining({ code, message: expect.stringMatching(message) }));
}

/** Tangents with hard or arbitrary angles below π, and other components up to `reach`. */
export function tangents(group, reach) {
  const within = (limit) => fc.integer({ min: -1e6, max: 1e6 }).map((step) => (step / 1e6) * limit);
  const vector = (size, limit) => fc.array(within(limit), { minLength: size, maxLength: size });
  const angle = fc.oneof({ arbitrary: fc.constantFrom(...HARD_ANGLES), weight: 3 }, within(3.14));
  const rotation = (size) =>
    fc
      .tuple(
        angle,
        vector(size, 1).filter((axis) => Math.hypot(...axis) > 0),
      )
      .map(([theta, axis]) => axis.map((value) => (theta * value) / Math.hypot(...axis)));
  const blocks = group.kernel.blocks.map(({ kind, tangentSize }) =>
    kind === "vector" ? vector(tangentSize, reach) : rotation(tangentSize),
  );
  return fc.tuple(...blocks).map((parts) => parts.flat());
}

/** A dense, anisotropic covariance with standard deviations near `sigma`. */
export function denseCovariance(random, n, sigma = 1) {
  const root = Array.from({ length: n }, (_, i) =>
    Array.from({ length: n }, () => (sigma * (0.5 + i / n) * random.normal()) / Math.sqrt(n)),
  );
  return root.map((a) => root.map((b) => a.reduce((sum, value, k) => sum + value * b[k], 0)));
}

/** The largest difference between two covariances, in units of the second's standard deviations. */
export function correlationDistance(actual, expected) {
  const scaled = (matrix) =>
    matrix.map((row, i) => row.map((value, j) => value / Math.sqrt(expected[i][i] * expected[j][j])));
  return distance(scaled(actual), scaled(expected));
}
