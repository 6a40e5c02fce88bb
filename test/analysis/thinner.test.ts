import fc from "fast-check";
import { expect, test } from "vitest";
import { thin } from "../../src/analysis/thinner.js";

const numbers = fc.double({ min: -1e6, max: 1e6, noNaN: true }).map((value) => value + 0);

test("it keeps points of the input in order, within its limit, and among them every bucket's extremes", () => {
  const property = fc.property(
    fc.array(fc.tuple(numbers, numbers), { minLength: 2, maxLength: 300, size: "max" }),
    (points) => {
      const time = Float64Array.from(points.keys());
      const [value, companion] = [0, 1].map((i) => Float64Array.from(points, (point) => point[i]));
      const curve = thin(2, time, value, companion);
      expect(curve.time.length).toBeLessThanOrEqual(8);
      expect([...curve.time]).toEqual([...new Set(curve.time.toSorted())]);
      expect(Array.from(curve.time, (_, i) => [curve.value[i], curve.companion[i]])).toEqual(
        Array.from(curve.time, (t) => points[t]),
      );
      const extremes = (times, values) => {
        const early = values.filter((_, i) => times[i] < (points.length - 1) / 2 - 0.25);
        return [
          Math.min(...values),
          Math.max(...values),
          ...(points.length % 2 ? [] : [Math.min(...early), Math.max(...early)]),
        ];
      };
      expect(extremes(curve.time, curve.value)).toEqual(extremes(time, value));
      expect(extremes(curve.time, curve.companion)).toEqual(extremes(time, companion));
    },
  );
  fc.assert(property, { seed: 1, numRuns: 60 });
});

test("a spike survives among points of the same time", () => {
  expect([...thin(5, Float64Array.of(1, 1, 1, 2), Float64Array.of(3, 90, 1, 4)).value]).toEqual([1, 3, 90, 4]);
});

test("it drops what is not finite, and takes a single point or none", () => {
  expect([...thin(5, Float64Array.of(0, 1, 2), Float64Array.of(NaN, 7, Infinity)).value]).toEqual([7]);
  expect([...thin(5, Float64Array.of(3), Float64Array.of(4)).time]).toEqual([3]);
  expect(thin(5, new Float64Array(), new Float64Array()).time.length).toBe(0);
});
