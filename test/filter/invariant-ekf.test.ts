import {
  Decoupled,
  InputError,
  InvariantEkf,
  SE2,
  SE23,
  SEK3,
  SO3,
  State,
  gnssSensor,
  imuMotion,
  seededRandom,
} from "lienav";
import { CholeskyDecomposition, Matrix, inverse } from "ml-matrix";
import { describe, expect, test } from "vitest";
import { planarFix, residualOf, ruler, stepped, unicycle, worldAxesFrom } from "../support/models.js";
import { ERRORS, denseCovariance, differentiate, draw, expectClose, expectSameCovariance } from "../support/numeric.js";

const AT_REST = [0, 0, 0, 0, 0, 9.80665];
const uncertain = (element, sigma) => new State(element, { sigma, error: "world-axes" });
const isPositiveDefinite = (rows) => new CholeskyDecomposition(new Matrix(rows)).isPositiveDefinite();

/** A known point seen from the body: a right-invariant measurement, where a fix is a left-invariant one. */
const sighting = {
  name: "sighting",
  size: 3,
  reads: { attitude: "rotation3", position: 3 },
  residual({ attitude, position }, measured, out) {
    const seen = SO3.fromQuaternionWxyz(attitude)
      .inverse()
      .act(position.map((p, i) => [4, -2, 1][i] - p));
    out.set(seen.map((value, i) => value - measured[i]));
  },
};
/** Invariant on neither side. */
const range = {
  name: "range",
  size: 1,
  reads: { position: 3 },
  residual: ({ position }, [measured], out) =>
    void (out[0] = Math.hypot(position[0] - 9, position[1], position[2]) - measured),
};

const RIGHT = "right-invariant";
/** On `Decoupled` a turn leaves the position where it is, which the sighting sees. */
const MISSES_A_TURN = new Map([
  [SE23, [sighting, range]],
  [Decoupled, [range]],
]);

/** The filter as the papers write it: dense, in the error's own coordinates, with Jacobians by finite differences. */
class TextbookFilter {
  constructor(motion, state, error, reset) {
    Object.assign(this, { motion, state, error, reset, p: new Matrix(state.covariance(error)) });
  }

  predict(input, dt) {
    const { motion, state, error } = this;
    this.state = stepped(motion, state, input, dt);
    const f = differentiate(
      (delta) => stepped(motion, state.plus(delta, error), input, dt).minus(this.state, error),
      15,
    );
    const fromCertain = new InvariantEkf({
      motion,
      initial: new State(state.element, { parts: this.parts(state), sigma: 0, error }),
    });
    fromCertain.predict(input, dt);
    const g = inverse(worldAxesFrom(this.state, error));
    const q = g.mmul(fromCertain.state.covariance("world-axes")).mmul(g.transpose());
    this.p = f.mmul(this.p).mmul(f.transpose()).add(q);
  }

  parts(state) {
    return Object.fromEntries(state.partNames.map((name) => [name, state.part(name)]));
  }

  update(sensor, { value, covariance }) {
    const { motion, state, error, p } = this;
    const residual = (delta) => residualOf(sensor, motion, state.plus(delta, error), value).residual;
    const h = differentiate(residual, 15);
    const innovation = Matrix.columnVector(residual(new Array(15).fill(0))).neg();
    const weight = inverse(h.mmul(p).mmul(h.transpose()).add(covariance));
    const gain = p.mmul(h.transpose()).mmul(weight);
    const delta = gain.mmul(innovation).to1DArray();
    this.state = state.plus(delta, error);
    this.p = Matrix.eye(15).sub(gain.mmul(h)).mmul(p);
    if (this.reset) {
      const reset = (e) =>
        state.plus(
          delta.map((d, i) => d + e[i]),
          error,
        );
      const keepRightInvariant = (e) => this.state.plus(state.plus(e, error).minus(state, RIGHT), RIGHT);
      const carry = MISSES_A_TURN.get(state.group).includes(sensor) ? keepRightInvariant : reset;
      const j = differentiate((e) => carry(e).minus(this.state, error), 15);
      this.p = j.mmul(this.p).mmul(j.transpose());
    }
    return { innovation, nis: innovation.transpose().mmul(weight).mmul(innovation).get(0, 0) };
  }
}

describe.each([SE23, Decoupled])("on $name", (group) => {
  test.each(ERRORS.flatMap((error) => [false, true].map((reset) => ({ error, reset }))))(
    "it is the textbook $error filter, with reset $reset",
    ({ error, reset }) => {
      const random = seededRandom(3);
      const motion = imuMotion({ gyroNoise: 0.05, accelNoise: 0.3 });
      const parts = { "motion.gyroBias": draw(random, 3, 0.05), "motion.accelBias": draw(random, 3, 0.2) };
      const initial = new State(group.random(random, 2), {
        parts,
        covariance: denseCovariance(random, 15, 0.1),
        error,
      });
      const filter = new InvariantEkf({ motion, initial, error, reset, maxIterations: 1 });
      const textbook = new TextbookFilter(motion, initial, error, reset);
      for (const sensor of [gnssSensor({ leverArm: [0.5, -1, 0.3] }), sighting, range]) {
        const input = draw(random, 6, 2);
        filter.predict(input, 0.1);
        textbook.predict(input, 0.1);
        const predicted = residualOf(sensor, motion, filter.state, new Array(sensor.size).fill(0)).residual;
        const measurement = {
          value: predicted.map((x) => x + 0.4 * random.normal()),
          covariance: denseCovariance(random, sensor.size, 0.5),
        };
        const [actual, expected] = [filter, textbook].map((each) => each.update(sensor, measurement));
        expectClose(actual.innovation, expected.innovation, 1e-6);
        expect(actual.nis / expected.nis).toBeCloseTo(1, 5);
        expectClose(filter.state.minus(textbook.state, error), new Array(15).fill(0), 1e-6);
        expectSameCovariance(filter.state.covariance(error), textbook.p, 1e-5);
      }
    },
  );
});

test("after a large correction, the iterated update lands on a precise fix and the plain one misses", () => {
  const miss = (maxIterations) => {
    const filter = new InvariantEkf({ motion: imuMotion(), initial: uncertain(SE23.identity(), 0.05), maxIterations });
    filter.predict([0, 0, 0, 2, 0, 9.80665], 10);
    filter.update(gnssSensor(), { value: [80, 25, 0], sigma: 0.01 });
    return Math.hypot(...filter.state.element.position.map((p, i) => p - [80, 25, 0][i]));
  };
  expect(miss(1)).toBeGreaterThan(0.2);
  expect(miss(undefined)).toBeLessThan(0.001);
});

test.each(ERRORS)("with the %s error, an origin 5000 km away changes neither the track nor the sigmas", (error) => {
  const [near, far] = [
    [0, 0, 0],
    [5e5, 5e6, 0],
  ].map((origin) => {
    const random = seededRandom(4);
    const filter = new InvariantEkf({
      motion: imuMotion(),
      initial: uncertain(SE23.from({ position: origin }), 0.1),
      error,
      reset: false,
    });
    for (let i = 0; i < 200; i++) {
      filter.predict(
        AT_REST.map((u) => u + 0.1 * random.normal()),
        0.05,
      );
      filter.update(gnssSensor(), { value: origin.map((x) => x + 0.1 * random.normal()), sigma: 0.1 });
    }
    return {
      position: filter.state.element.position.map((x, i) => x - origin[i]),
      covariance: filter.state.covariance("world-axes"),
    };
  });
  expectClose(far.position, near.position, 1e-7);
  expectSameCovariance(far.covariance, near.covariance, 1e-6);
});

describe("the covariance stays symmetric and positive definite", () => {
  test.each([
    ["position and velocity", [0.1, 0.1, 0.1, ...new Array(6).fill(1e4)]],
    ["all nine states", 1e4],
  ])("from variance 1e8 in %s, with measurements of variance 1e-8", (_, sigma) => {
    const filter = new InvariantEkf({ motion: imuMotion(), initial: uncertain(SE23.identity(), sigma) });
    for (let i = 0; i < 100; i++) {
      filter.predict(AT_REST, 0.01);
      filter.update(gnssSensor(), { value: [0, 0, 0], sigma: 1e-4 });
      expect(isPositiveDefinite(filter.state.covariance("world-axes"))).toBe(true);
    }
    expect(filter.state.covariance("world-axes")[6][6]).toBeLessThanOrEqual(1e-8);
  });

  test("over two hours at rest with 1 cm fixes", () => {
    const random = seededRandom(5);
    const filter = new InvariantEkf({ motion: imuMotion(), initial: uncertain(SE23.identity(), 0.1) });
    const gnss = gnssSensor();
    for (let second = 0; second < 7200; second++) {
      for (let i = 0; i < 20; i++)
        filter.predict(
          AT_REST.map((u, axis) => u + (axis < 3 ? 0.004 : 0.09) * random.normal()),
          0.05,
        );
      filter.update(gnss, { value: draw(random, 3, 0.01), sigma: 0.01 });
    }
    expect(isPositiveDefinite(filter.state.covariance("world-axes"))).toBe(true);
    expectClose(filter.state.element.position, [0, 0, 0], 0.05);
  });
});

describe("what is refused leaves the state as it was", () => {
  const gnss = gnssSensor();
  test.each([
    [(f) => f.update(gnss, { value: [0, NaN, 0], sigma: 1 }), /"gnss" has NaN at index 1/],
    [(f) => f.update(gnss, { value: [0, 0], sigma: 1 }), /"gnss" needs 3/],
    [(f) => f.update(gnss, { value: [0, 0, 0] }), /"gnss" needs either a sigma or a covariance/],
    [(f) => f.update(gnss, { value: [0, 0, 0], sigma: 0 }), /"gnss" is not positive definite/],
    [
      (f) =>
        f.update(gnss, {
          value: [0, 0, 0],
          covariance: [
            [1, 2, 0],
            [2, 1, 0],
            [0, 0, 1],
          ],
        }),
      /"gnss" is not positive semidefinite/,
    ],
    [(f) => f.update(ruler, { value: [0], sigma: 1 }), /"ruler" does not fit/],
    [
      (f) => f.update(gnssSensor({ delay: { value: 0, sigma: 1 } }), { value: [0, 0, 0], sigma: 1 }),
      /gnss.delay.*sensors/,
    ],
    [(f) => f.predict([0, 0, 0, 0, 0, Infinity], 0.1), /input has Infinity/],
    [(f) => f.predict(AT_REST, -0.1), /dt is -0.1/],
    [(f) => (f.state = uncertain(SE2.identity(), 1)), /moves SE23, but the state is on SE2/],
  ])("case %#", (act, message) => {
    const filter = new InvariantEkf({ motion: imuMotion(), initial: uncertain(SE23.identity(), 1) });
    const before = JSON.stringify(filter.state);
    expect(() => act(filter)).toThrow(InputError);
    expect(() => act(filter)).toThrow(message);
    expect(JSON.stringify(filter.state)).toBe(before);
  });
});

test("the gate leaves a far measurement unused, and reports it", () => {
  const filter = new InvariantEkf({ motion: imuMotion(), initial: uncertain(SE23.identity(), 3) });
  const result = filter.update(gnssSensor(), { value: [50, 0, 0], sigma: 4 }, { gate: 30 });
  expect(result).toMatchObject({ used: false, innovation: [50, 0, 0] });
  expect(result.nis).toBeCloseTo(100, 10);
  expect(result.logLikelihood).toBeCloseTo(-50 - 1.5 * Math.log(2 * Math.PI * 25), 10);
  expect(filter.state.element.position).toEqual([0, 0, 0]);
});

test("a user's planar models need no Jacobians, and their parameter is estimated", () => {
  const random = seededRandom(6);
  const filter = new InvariantEkf({
    motion: unicycle({ value: 1, sigma: 0.2 }),
    initial: uncertain(SE2.exp([0.5, 0, 0]), 0.5),
  });
  for (let i = 1; i <= 300; i++) {
    filter.predict([1, 0.2], 0.1);
    filter.update(planarFix, {
      value: SE2.exp([0.02 * i, 0.12 * i, 0]).position.map((x) => x + 0.05 * random.normal()),
      sigma: 0.05,
    });
  }
  expect(filter.state.part("motion.scale")[0]).toBeCloseTo(1.2, 2);
});

test("columns and parts can be added and removed while it runs, with no effect on the rest", () => {
  const [plain, grown] = [0, 1].map(
    () => new InvariantEkf({ motion: imuMotion(), initial: uncertain(SE23.identity(), 0.1) }),
  );
  grown.state = grown.state
    .withColumn([5, 6, 7], { sigma: 2, error: "world-axes" })
    .withPart("spare", [1], { sigma: 3 });
  for (const filter of [plain, grown]) {
    filter.predict([0.1, 0, 0.2, 1, 0, 9.8], 0.5);
    filter.update(gnssSensor(), { value: [0.3, 0.1, 0], sigma: 0.1 });
  }
  expect(grown.state.group).toBe(SEK3(3));
  expectClose(grown.state.element.column(2), [5, 6, 7], 1e-12);
  grown.state = grown.state.withoutColumn(2).withoutPart("spare");
  expectClose(grown.state.minus(plain.state, "world-axes"), new Array(15).fill(0), 1e-12);
  expectSameCovariance(grown.state.covariance("world-axes"), plain.state.covariance("world-axes"), 1e-10);
});
