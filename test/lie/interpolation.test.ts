import { describe, expect, test } from "vitest";
import { interpolate, Rn, SE2, SE3, seededRandom, SO2, Spline } from "lienav";
import { expectClose, expectRefusal, GROUPS } from "./support.js";

test.each(GROUPS)("interpolation on %s runs from the first element to the second at constant twist", (group) => {
  const random = seededRandom(1);
  const [first, second] = [group.random(random), group.random(random)];
  expect(interpolate(first, second, 0)).toBe(first);
  expect(interpolate(first, second, 1)).toBe(second);
  const whole = first.between(second).log();
  for (const fraction of [0.25, 0.75]) {
    expectClose(
      first.between(interpolate(first, second, fraction)).log(),
      whole.map((value) => fraction * value),
    );
  }
});

test("halfway round a quarter circle is on the circle", () => {
  const end = SE2.from({ rotation: SO2.fromAngle(Math.PI / 2), position: [1, 1] });
  expectClose(interpolate(SE2.identity(), end, 0.5).position, [Math.SQRT1_2, 1 - Math.SQRT1_2]);
  expectClose(interpolate(SE2.identity(), end, 2).position, [0, 2]);
  expectRefusal(() => interpolate(end, end, NaN), "not-finite");
});

describe("a spline", () => {
  const times = [0, 1, 1.5, 4, 5];
  const random = seededRandom(2);
  const elements = times.map(() => SE3.random(random));
  const spline = new Spline({ times, elements });

  test("passes through its elements, with no jump in pose or twist", () => {
    times.forEach((time, i) => expect(spline.at(time)).toBe(elements[i]));
    for (const time of times.slice(1, -1)) {
      expect(spline.at(time - 1e-10).isClose(spline.at(time + 1e-10), 1e-8)).toBe(true);
      expectClose(spline.twistAt(time - 1e-10), spline.twistAt(time + 1e-10), 1e-7);
    }
  });

  test("has the twist that differences of its poses show", () => {
    for (const time of [0.3, 1.2, 2, 4.9]) {
      const step = spline.at(time - 1e-6).between(spline.at(time + 1e-6));
      expectClose(
        spline.twistAt(time),
        step.log().map((value) => value / 2e-6),
        1e-8,
      );
    }
  });

  test("follows a screw motion exactly, at uneven times", () => {
    const screw = (time) => elements[0].compose(SE3.exp([0.2, -0.4, 0.6, 1, 2, 3].map((value) => time * value)));
    const fitted = new Spline({ times, elements: times.map(screw) });
    for (const time of [0.4, 1.1, 3, 4.5]) expect(fitted.at(time).isClose(screw(time), 1e-13)).toBe(true);
  });

  test("follows a parabola between its inner knots, and a cubic when given the twists", () => {
    const sampled = (curve) => times.map((time) => Rn(1).from([curve(time)]));
    expectClose(new Spline({ times, elements: sampled((t) => t * t) }).at(3).vector, [9]);
    const twists = times.map((t) => [3 * t * t]);
    expectClose(new Spline({ times, elements: sampled((t) => t ** 3), twists }).at(0.5).vector, [0.125]);
  });

  test("refuses knots that do not fit, and times outside them", () => {
    expectRefusal(() => new Spline({ times: [0], elements: elements.slice(0, 1) }), "wrong-size");
    expectRefusal(() => new Spline({ times: [0, 1, 1, 2, 3], elements }), "out-of-range", /1 follows 1/);
    expectRefusal(() => new Spline({ times, elements, twists: [] }), "wrong-size");
    expectRefusal(() => new Spline({ times, elements: elements.with(2, SE2.identity()) }), "group-mismatch");
    expectRefusal(() => spline.at(5.1), "out-of-range", /0 to 5/);
  });
});
