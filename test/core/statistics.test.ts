import { expect, test } from "vitest";
import { chiSquaredAtSigmas } from "../../src/core/statistics.js";

// A Gaussian exceeds these with chances of 0.001, 0.05 and 0.975.
const [Z_999, Z_95, Z_025] = [3.090232306, 1.644853627, -1.959963985];

test.each([
  [1, Z_999, 10.828],
  [3, Z_999, 16.266],
  [1, Z_95, 3.841],
  [15, Z_95, 24.996],
  [15, Z_025, 6.262],
  [100, Z_999, 149.449],
  [1000, Z_95, 1074.679],
])("χ² with %i degrees of freedom at %f sigmas is the tabulated %f", (freedom, z, quantile) => {
  expect(chiSquaredAtSigmas(freedom, z)).toBeCloseTo(quantile, 2);
});

test("with two degrees of freedom it is −2 ln p, also at five sigmas", () => {
  expect(chiSquaredAtSigmas(2, 5)).toBeCloseTo(-2 * Math.log(2.866515719e-7), 5);
});
