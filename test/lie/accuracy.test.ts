import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { SEK2, SEK3, SGal3, SO2, SO3 } from "lienav";
import * as series from "../../src/lie/series.js";
import { expectClose } from "./support.js";

// mathjs's single-file build loads in a fraction of the time of its thousand modules.
const { default: mathjs } = await import("mathjs/lib/browser/math.js");
const math = mathjs.create({ number: "BigNumber", precision: 45 });
// The digits of the double itself, not of its shortest decimal form.
const big = (value) => math.bignumber(value.toPrecision(40));

const { cases } = JSON.parse(readFileSync(new URL("../vectors/lie.json", import.meta.url), "utf8"));

describe.each([...new Set(cases.map(({ group, columns }) => `${group} ${columns}`))])(
  "reference vectors: %s",
  (name) => {
    const own = cases.filter(({ group, columns }) => `${group} ${columns}` === name);
    const { columns, exp } = own[0];
    const isPlanar = exp.length - columns === 2;
    const group = columns === 0 ? (isPlanar ? SO2 : SO3) : (isPlanar ? SEK2 : SEK3)(columns);

    test("exp, log, adjoint and Jacobians are within 2e-14", () => {
      for (const { tangent, exp, adjoint, leftJacobian, leftJacobianInverse } of own) {
        const negated = tangent.map((value) => -value);
        expectClose(group.exp(tangent).toMatrix(), exp, 2e-14);
        expectClose(group.fromMatrix(exp).log(), tangent, 2e-14);
        expectClose(group.exp(tangent).adjoint(), adjoint, 2e-14);
        expectClose(group.leftJacobian(tangent), leftJacobian, 2e-14);
        expectClose(group.rightJacobian(negated), leftJacobian, 2e-14);
        expectClose(group.leftJacobianInverse(tangent), leftJacobianInverse, 2e-14);
        expectClose(group.rightJacobianInverse(negated), leftJacobianInverse, 2e-14);
      }
    });
  },
);

describe("trigonometric series", () => {
  function exact(k, theta2) {
    let term = math.bignumber(1).div(math.factorial(k));
    let sum = term;
    for (let n = k + 2; term.abs().gt(1e-30); n += 2) {
      term = term.times(big(-theta2)).div(n * (n - 1));
      sum = sum.plus(term);
    }
    return sum;
  }
  const switches = [1e-3, 2e-3, 3e-3, 4e-3, 5e-3, 7e-3, 8e-3, 4, 4.5, 8, 12.5, 18];
  const squares = [0, 1e-24, 1e-9, 0.02, 0.1, 0.5, 1, 2, 30, 100, ...switches.flatMap((at) => [at * 0.999999, at])];
  const names = "cosine sinc cosineRemainder2 sineRemainder3 cosineRemainder4 sineRemainder5 cosineRemainder6";

  test.each(names.split(" ").map((name, k) => [name, k]))("%s is right to rounding around each switch", (name, k) => {
    // The error is relative to the value at zero, since the first three pass through zero.
    for (const theta2 of squares)
      expectClose(series[name](theta2), exact(k, theta2).toNumber(), 6e-16 * series[name](0));
  });

  test("cotangentRemainder is right to rounding up to π", () => {
    for (const theta2 of squares.filter((value) => value < 10)) {
      const expected = exact(3, theta2).minus(exact(4, theta2).times(2)).div(exact(2, theta2).times(2));
      expectClose(series.cotangentRemainder(theta2) / expected.toNumber(), 1, 1e-15);
    }
  });
});

describe("SGal(3) against BigNumber series", () => {
  /** Σ Aⁿ/(n + shift)!, for a shift of 0 or 1. */
  function powerSeries(matrix, shift) {
    const zero = math.bignumber(0);
    const entries = matrix.flatMap((row, k) => row.flatMap((value, j) => (value === 0 ? [] : [[k, j, big(value)]])));
    let term = matrix.map((row, i) => row.map((_, j) => math.bignumber(i === j ? 1 : 0)));
    let sum = term;
    for (let n = 1; term.some((row) => row.some((value) => value.abs().gt(1e-18))); n++) {
      term = term.map((row) => {
        const next = row.map(() => zero);
        for (const [k, j, value] of entries) if (!row[k].isZero()) next[j] = next[j].plus(row[k].times(value));
        return next.map((value) => value.div(n + shift));
      });
      sum = sum.map((row, i) => row.map((value, j) => value.plus(term[i][j])));
    }
    return sum.map((row) => row.map((value) => value.toNumber()));
  }

  test.each([0, 1e-12, 1e-6, 0.05, 0.1, 1, 2.5, Math.PI - 1e-9])("at an angle of %d", (angle) => {
    const [x, y, z] = [2 / 7, -3 / 7, 6 / 7].map((value) => value * angle);
    const tangent = [x, y, z, 1.5, -2.25, 0.75, -3, 0.5, 2, 1.75];
    const hat = [
      [0, -z, y, 1.5, -3],
      [z, 0, -x, -2.25, 0.5],
      [-y, x, 0, 0.75, 2],
      [0, 0, 0, 0, 1.75],
      [0, 0, 0, 0, 0],
    ];
    expectClose(SGal3.wedge(tangent), hat, 0);
    const [matrix, jacobian] = [powerSeries(hat, 0), powerSeries(SGal3.algebraAdjoint(tangent), 1)];
    expectClose(SGal3.exp(tangent).toMatrix(), matrix, 2e-14);
    expectClose(SGal3.fromMatrix(matrix).log(), tangent, 2e-14);
    expectClose(SGal3.exp(tangent).adjoint(), powerSeries(SGal3.algebraAdjoint(tangent), 0), 2e-14);
    expectClose(SGal3.leftJacobian(tangent), jacobian, 2e-14);
    expectClose(SGal3.leftJacobianInverse(tangent), mathjs.inv(jacobian), 2e-14);
  });
});

test("ten million small compositions are still a rotation", () => {
  for (const group of [SO2, SO3]) {
    const tangent = [1e-3, -2e-3, 1.5e-3].slice(0, group.tangentSize);
    const step = group.exp(tangent);
    let x = group.identity();
    for (let i = 0; i < 1e7; i++) x = x.compose(step);
    const rows = x.toMatrix();
    expectClose(mathjs.multiply(rows, mathjs.transpose(rows)), group.identity().toMatrix(), 1e-14);
    expect(x.isClose(group.exp(tangent.map((value) => 1e7 * value)), 1e-9)).toBe(true);
  }
});
