import { SO3 } from "lienav";
import { basinHopping, differentialEvolution, gridSearch, minimize, simulatedAnnealing } from "lienav/solver";
import { describe, expect, it } from "vitest";
import { expectClose, thrownBy } from "./helpers.js";
import { ackley, rastrigin, valley } from "./objectives.js";

const SEARCHES = Object.entries({ basinHopping, simulatedAnnealing, differentialEvolution, gridSearch });
// Off centre, so that the minimum is not where a search might look first.
const bounds = { lower: -4.3, upper: 5.9 };
const bumpy = { start: [4, -3], cost: rastrigin, bounds };
const untilFound = ({ cost }) => (cost < 1e-3 ? "stop" : undefined);

describe.each(SEARCHES)("%s", (name, search) => {
  const options = name === "gridSearch" ? { points: 60 } : { stop: { maxIterations: 120 } };

  it("finds the global minimum, and reports the best of its history", () => {
    const result = search(bumpy, { ...options, polish: true, history: true });
    expectClose(result.value, [0, 0], 1e-6);
    expect(result.history).toHaveLength(result.evaluations.cost);
    expect(result.finalCost).toBe(Math.min(...result.history.map(({ cost }) => cost)));
    expect(result.initialCost).toBe(rastrigin(bumpy.start));
  });

  it("polishes inside the bounds", () => {
    const cost = ([x, y]) => (x - 7) ** 2 + (y - x / 3) ** 2;
    const result = search({ start: [0, 0], cost, bounds }, { stop: { maxIterations: 3 }, polish: true, history: true });
    expectClose(result.value, [5.9, 5.9 / 3], 1e-6);
    expect(result.history.flatMap(({ x }) => x).filter((value) => value < -4.3 || value > 5.9)).toEqual([]);
  });

  it("takes a least-squares problem", () => {
    const { problem, block } = valley(10);
    block.setBounds(bounds);
    search(problem, { stop: { maxIterations: 3 }, polish: true });
    expectClose(block.value, [1, 1], 1e-6);
  });

  it("keeps to a budget, and leaves some of it to the polish", () => {
    const run = (polish) => search(bumpy, { stop: { maxEvaluations: 100 }, polish, history: true });
    const [plain, polished] = [run(false), run(true)];
    expect(plain).toMatchObject({ reason: "max-evaluations", converged: false, evaluations: { cost: 100 } });
    expect(polished.history.slice(0, 80)).toEqual(plain.history.slice(0, 80));
    expect(polished.history[80]).not.toEqual(plain.history[80]);
    expect(polished.evaluations.cost).toBeLessThanOrEqual(100);
    expect(search(bumpy, { stop: { maxSeconds: 0 } })).toMatchObject({ reason: "max-seconds", value: bumpy.start });
  });

  it("goes around NaN, even from a start in it, and throws if there is nothing else", () => {
    const cost = (x) => (x[0] > 2 ? NaN : rastrigin(x));
    const result = search({ ...bumpy, cost }, { ...options, polish: true });
    expectClose(result.value, [0, 0], 1e-6);
    expect(result.evaluations.failed).toBeGreaterThan(0);
    const nowhere = () => search({ ...bumpy, cost: () => NaN }, { stop: { maxIterations: 2 }, polish: true });
    expect(thrownBy(nowhere)).toMatchObject({ name: "EstimationError", code: "evaluation-failed" });
  });

  it("gives the same for an asynchronous cost", async () => {
    const settings = { stop: { maxEvaluations: 150 }, polish: true, history: true };
    const later = await search({ start: bumpy.start, bounds, asyncCost: async (x) => rastrigin(x) }, settings);
    expect(later.history).toEqual(search(bumpy, settings).history);
  });

  it("refuses bounds in the wrong order, and unknown options", () => {
    expect(thrownBy(() => search({ ...bumpy, bounds: { lower: 1, upper: -1 } })).code).toBe("out-of-range");
    expect(() => search(bumpy, { polished: true })).toThrow(/"polished"/);
  });
});

it("asks for independent points together, and passes on a rejection", async () => {
  const widest = async (search, options) => {
    let [waiting, most] = [0, 0];
    const asyncCost = async (x) => {
      most = Math.max(most, ++waiting);
      await null;
      waiting--;
      return rastrigin(x);
    };
    await search({ start: [1, 2, 3], bounds, asyncCost }, { ...options, stop: { maxIterations: 1 } });
    return most;
  };
  expect(await widest(minimize, {})).toBe(9);
  expect(await widest(differentialEvolution, { populationSize: 17 })).toBe(17);
  await expect(minimize({ start: [0], asyncCost: () => Promise.reject(new Error("lost")) })).rejects.toThrow("lost");
});

it.each(SEARCHES.slice(0, 3))("%s follows its seed, and solves both test functions", (name, search) => {
  const history = (seed) => search(bumpy, { seed, history: true, stop: { maxIterations: 2 } }).history;
  expect(history(5)).toEqual(history(5));
  expect(history(5)).not.toEqual(history(6));
  const start = new Array(name === "simulatedAnnealing" ? 2 : 5).fill(4);
  for (const objective of [
    { start, cost: rastrigin, bounds },
    { start, cost: ackley, bounds: { lower: -25, upper: 40 } },
  ]) {
    for (const seed of [1, 2]) expect(search(objective, { seed, onIteration: untilFound }).reason).toBe("callback");
  }
});

describe("walks", () => {
  /** The accepted points of a walk between two flat levels, as its step function sees them. */
  function visits(search, rise, options) {
    const seen: { level: number; temperature: number }[] = [];
    const step = ([level], _, temperature) => (seen.push({ level, temperature }), [1 - 2 * level]);
    search({ start: [0], cost: ([level]) => rise * level, gradient: () => [0] }, { ...options, step });
    return seen;
  }
  const climbedShare = (seen) => {
    const after = seen.slice(1).filter((_, i) => seen[i].level === 0);
    return after.filter(({ level }) => level === 1).length / after.length;
  };
  const WALKS = [
    ["basin hopping", basinHopping, { stop: { maxIterations: 3000 } }],
    ["annealing", simulatedAnnealing, { movesPerIteration: 3000, stop: { maxIterations: 1 } }],
  ];

  it.each(WALKS)("%s accepts a rise with probability exp(−rise/temperature)", (_, search, options) => {
    for (const temperature of [1, 2, 8]) {
      const share = climbedShare(visits(search, 2, { ...options, temperature }));
      expect(Math.abs(share - Math.exp(-2 / temperature))).toBeLessThan(0.035);
    }
  });

  it.each(WALKS)("%s steps from the accepted point, never from a rejected one", (_, search, options) => {
    const levels = visits(search, 1, { ...options, temperature: 0 }).map(({ level }) => level);
    expect(levels).toEqual(new Array(3000).fill(0));
  });

  it.each([
    ["fast", (k) => Math.exp(-k / 20)],
    ["cauchy", (k) => 1 / (1 + k)],
    ["boltzmann", (k) => 1 / Math.log(Math.E + k)],
  ])("%s cooling follows its law, and acceptance follows the cooling", (cooling, law) => {
    const options = { cooling, temperature: 3, movesPerIteration: 1500, stop: { maxIterations: 9 } };
    const last = visits(simulatedAnnealing, 2, options).slice(-1500);
    expect(last[0].temperature).toBeCloseTo(3 * law(8), 12);
    expect(Math.abs(climbedShare(last) - Math.exp(-2 / (3 * law(8))))).toBeLessThan(0.045);
    expect(simulatedAnnealing(bumpy, { cooling, polish: true }).finalCost).toBeLessThan(1e-9);
  });

  it.each(SEARCHES.slice(0, 2))("%s searches a group, and stops when patience ends", (_, search) => {
    const target = SO3.exp([1, -2, 0.5]);
    const manifold = SO3.manifold("left-invariant");
    const cost = (x) => {
      const angle = Math.hypot(...manifold.fromAmbient(x).inverse().compose(target).log());
      return angle ** 2 - Math.cos(6 * angle);
    };
    const result = search({ start: SO3.identity(), manifold, cost }, { stop: { patience: 25 }, polish: true });
    expectClose(result.value.log(), target.log(), 1e-5);
    expect(result.reason).toBe("no-improvement");
  });
});

describe("differential evolution", () => {
  it.each(["rand-1", "rand-2", "best-1", "best-2", "rand-to-best-1", "current-to-best-1"])(
    "converges by %s with either crossover",
    (mutation) => {
      const cost = ([x, y, z]) => 1 + (x - 1) ** 2 + (x + y) ** 2 + (z - 5) ** 2;
      for (const crossover of ["binomial", "exponential"]) {
        const result = differentialEvolution({ start: [0, 0, 0], cost, bounds }, { mutation, crossover });
        expect(result.converged).toBe(true);
        expectClose(result.value, [1, -1, 5], 1e-3);
      }
    },
  );

  it("starts from a Latin hypercube", () => {
    const options = { populationSize: 11, history: true, stop: { maxIterations: 1 } };
    const { history } = differentialEvolution({ ...bumpy, bounds: { lower: 0, upper: 10 } }, options);
    const strata = [0, 1].map((axis) => history.slice(1, 11).map(({ x }) => Math.floor(x[axis])));
    for (const along of strata) expect(along.toSorted()).toEqual([0, 1, 2, 3, 4, 5, 6, 7, 8, 9]);
    expect(strata[0]).not.toEqual(strata[1]);
  });

  it("needs finite bounds and sound settings", () => {
    expect(() => differentialEvolution({ ...bumpy, bounds: { lower: 0, upper: [1, Infinity] } })).toThrow(/1 of 2/);
    for (const options of [{ populationSize: 5 }, { weight: [1, 0.5] }, { crossoverRate: 2 }]) {
      expect(thrownBy(() => differentialEvolution(bumpy, options)).code).toBe("out-of-range");
    }
  });
});

describe("grid search", () => {
  it("visits every point once", () => {
    const objective = { start: [0, 0, 0], cost: rastrigin, bounds: { lower: 0, upper: [2, 99, 8] } };
    const { history, reason } = gridSearch(objective, { points: [3, 100, 1], history: true });
    const expected = Array.from({ length: 300 }, (_, i) => [i % 3, Math.floor(i / 3), 4]);
    expectClose(
      history.slice(1).map(({ x }) => x),
      expected,
      1e-12,
    );
    expect(reason).toBe("grid-complete");
  });

  it("refuses a grid past its limit before any evaluation", () => {
    const objective = { start: new Array(7).fill(0), bounds, cost: () => expect.unreachable() };
    expect(thrownBy(() => gridSearch(objective))).toMatchObject({ code: "too-large" });
  });
});
