import { seededRandom } from "lienav";
import { automaticCost, Problem, solve, TracedSO3 } from "lienav/solver";
import { expect, it } from "vitest";

const sighting = automaticCost(
  [6, 3],
  ([camera, point], pixel) => {
    const [x, y, z] = TracedSO3.exp(camera.slice(0, 3)).act(point.map((value, i) => value.add(camera[3 + i])));
    return [x, y].map((value, i) => value.div(z).mul(400).sub(pixel[i]));
  },
  { dataSize: 2 },
);

/** Cameras that drive forwards and see points up to 2 km away. Noise puts the best place of some past infinity. */
function drive(seed: number) {
  const { normal, uniform } = seededRandom(seed);
  const problem = new Problem();
  const places = [0, 1, 2, 3, 4].map((c) => [0.3 * normal(), 0.3 * normal(), -0.5 * c]);
  const cameras = places.map((place) => problem.addParameter([0, 0, 0, ...place].map((v) => v + 0.02 * normal())));
  for (let p = 0; p < 40; p++) {
    const depth = 5 * 400 ** uniform();
    const truth = [0.4 * depth * normal(), 0.4 * depth * normal(), depth];
    const point = problem.addParameter(truth);
    places.forEach((place, c) => {
      const [x, y, z] = truth.map((value, i) => value + place[i]);
      problem.addResidual(sighting.withData([x, y].map((value) => (400 * value) / z + normal())), [cameras[c], point]);
    });
  }
  return problem;
}

it.each([1, 3, 4])("the dogleg comes as low as Levenberg-Marquardt among far points, with seed %d", (seed) => {
  const [dogleg, damped] = ["dogleg", "levenberg-marquardt"].map((strategy) => solve(drive(seed), { strategy }));
  expect(dogleg.finalCost).toBeLessThan(1.005 * damped.finalCost);
});

it("a solve ends once the cost has levelled off, though a point still recedes", () => {
  const problem = new Problem();
  // The first residual makes both columns long, so that the damping limits every step along x = y.
  const receding = automaticCost([2], ([[x, y]]) => [x.sub(y).mul(100), y.pow(-1).add(1)]);
  problem.addResidual(receding, [problem.addParameter([1, 1])]);
  const { reason, finalCost } = solve(problem, { stop: { functionTolerance: 1e-3 } });
  expect(reason).toBe("function-tolerance");
  expect(finalCost).toBeGreaterThan(0.5 + 1e-4);
  expect(finalCost).toBeLessThan(0.5 + 1e-2);
});
