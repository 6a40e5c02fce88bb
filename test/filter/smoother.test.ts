import { Rn, SE23, Smoother, State, gnssSensor, imuMotion, seededRandom } from "lienav";
import { CholeskyDecomposition, Matrix, inverse } from "ml-matrix";
import { expect, test } from "vitest";
import { cart, ruler } from "../support/models.js";
import { draw, expectClose, expectSameCovariance } from "../support/numeric.js";

test("on a linear model it is the Rauch-Tung-Striebel smoother, across checkpoints", () => {
  const random = seededRandom(1);
  const smoother = new Smoother({
    motion: cart(0.3),
    initial: new State(Rn(2).exp([1, 0]), { sigma: 2, error: "world-axes" }),
  });
  let [x, p] = [Matrix.columnVector([1, 0]), Matrix.eye(2).mul(4)];
  const steps = [];
  for (let k = 0; k < 1300; k++) {
    const [dt, u] = [0.01 + 0.1 * random.uniform(), random.normal()];
    smoother.predict([u], dt);
    const f = new Matrix([
      [1, dt],
      [0, 1],
    ]);
    x = f.mmul(x).add([[0.5 * u * dt * dt], [u * dt]]);
    p = f
      .mmul(p)
      .mmul(f.transpose())
      .add(
        new Matrix([
          [dt ** 3 / 3, dt ** 2 / 2],
          [dt ** 2 / 2, dt],
        ]).mul(0.09),
      );
    const predicted = { x, p };
    if (k % 8 === 7 && (k < 400 || k > 600)) {
      const value = x.get(0, 0) + random.normal();
      smoother.update(ruler, { value: [value], sigma: 0.5 });
      const gain = p.getColumnVector(0).div(p.get(0, 0) + 0.25);
      [x, p] = [Matrix.add(x, Matrix.mul(gain, value - x.get(0, 0))), Matrix.sub(p, gain.mmul(p.getRowVector(0)))];
    }
    smoother.update(ruler, { value: [1e6], sigma: 1 }, { gate: 100 });
    smoother.mark();
    steps.push({ f, predicted, x, p, time: smoother.time });
  }
  for (let k = steps.length - 2; k >= 0; k--) {
    const [now, next] = [steps[k], steps[k + 1]];
    const gain = now.p.mmul(next.f.transpose()).mmul(inverse(next.predicted.p));
    now.x = Matrix.add(now.x, gain.mmul(Matrix.sub(next.x, next.predicted.x)));
    now.p = Matrix.add(now.p, gain.mmul(Matrix.sub(next.p, next.predicted.p)).mmul(gain.transpose()));
  }

  const smoothed = [...smoother.smooth()];
  expect(smoothed.map(({ time }) => time)).toEqual(steps.map(({ time }) => time));
  smoothed.forEach(({ state }, k) => {
    expectClose(state.element.log(), steps[k].x, 1e-9);
    expectSameCovariance(state.covariance("world-axes"), steps[k].p, 1e-8);
  });
});

/** The smoothed covariances of a body at rest, with 1 cm fixes ten times a second where `hasFix`. */
function smoothedAtRest(sigma, steps, hasFix, noise = 1) {
  const gnss = gnssSensor();
  const smoother = new Smoother({
    motion: imuMotion(),
    initial: new State(SE23.identity(), { sigma, error: "world-axes" }),
  });
  const random = seededRandom(2);
  for (let step = 0; step < steps; step++) {
    if (hasFix(step)) smoother.update(gnss, { value: draw(random, 3, 0.01 * noise), sigma: 0.01 });
    smoother.mark();
    smoother.predict(
      [0, 0, 0, 0, 0, 9.80665].map((u, i) => u + (i < 3 ? 0.003 : 0.06) * noise * random.normal()),
      0.1,
    );
  }
  return [...smoother.smooth()].map(({ state }) => new Matrix(state.covariance("world-axes")));
}

const countIndefinite = (covariances) =>
  covariances.filter((p) => !new CholeskyDecomposition(p).isPositiveDefinite()).length;

test("its covariances stay positive definite through a five-minute outage between 1 cm fixes", () => {
  const [covariances, noisy] = [0, 1].map((noise) =>
    smoothedAtRest(0.1, 4200, (step) => step < 600 || step > 3600, noise),
  );
  expect(countIndefinite([...covariances, ...noisy])).toBe(0);
  // One step before the fixes return, the position is known nearly as well as with them.
  expect(Math.sqrt(covariances[3600].get(6, 6))).toBeLessThan(0.02);
});

test("a start with sigmas of 10 km and 1 km/s is smoothed like one of 100 m and 10 m/s", () => {
  const [wide, narrow] = [1e3, 10].map((speed) =>
    smoothedAtRest([0.1, 0.1, 0.1, speed, speed, speed, 10 * speed, 10 * speed, 10 * speed], 50, () => true),
  );
  expect(countIndefinite(wide)).toBe(0);
  expectSameCovariance(wide[0], narrow[0], 1e-3);
});

test("a start that is known exactly stays so", () => {
  expect(
    smoothedAtRest(0, 20, () => true)[0]
      .subMatrix(0, 8, 0, 8)
      .norm(),
  ).toBe(0);
});
