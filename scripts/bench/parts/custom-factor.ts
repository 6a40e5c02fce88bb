// The share of a solve that `customFactor` adds: 500 sightings of 50 points from 10 inertial states with biases, against
// the same functions called by a factor that is written on the graph's own arrays.
import path from "node:path";
import { pathToFileURL } from "node:url";
import type * as Library from "../../../src/index.js";
import type { Factor, SE23, State, Variable } from "../../../src/index.js";
import type * as Solver from "../../../src/solver/index.js";
import { type Figures, interleave, ROOT } from "../harness.js";

// The built package: tsx makes the construction of elements many times slower.
const built = (file: string): Promise<unknown> => import(pathToFileURL(path.join(ROOT, "dist", file)).href);
const lienav = (await built("index.js")) as typeof Library;
const { customFactor, FactorGraph, priorFactor, seededRandom, SO3 } = lienav;
const { automaticCost, TracedSO3 } = (await built("solver/index.js")) as typeof Solver;

const SIGMA = 0.002;
const READS = [["attitude", "position"], "all"] as const;

type Maker = (variables: readonly [Variable<State<SE23>>, Variable<number[]>], pixel: number[]) => Factor;

const projection = automaticCost(
  [SO3.manifold("world-axes"), 3, 3],
  ([attitude, position, point], pixel) => {
    const seen = TracedSO3.fromAmbient(attitude)
      .inverse()
      .act(point.map((value, i) => value.sub(position[i])));
    return pixel.map((value, i) => seen[i].div(seen[2]).sub(value));
  },
  { dataSize: 2 },
);

/** The same residual as a user would write it on values. */
function onValues(pixel: number[]) {
  const see = ({ element: { rotation, position } }: State<SE23>, point: number[]) => {
    const offset = point.map((value, i) => value - position[i]);
    return { rotation, offset, seen: rotation.inverse().act(offset) };
  };
  return {
    residual(state: State<SE23>, point: number[]): number[] {
      const [x, y, z] = see(state, point).seen;
      return [x / z - pixel[0], y / z - pixel[1]];
    },
    jacobians(state: State<SE23>, point: number[]): number[][][] {
      const { rotation, offset: d, seen } = see(state, point);
      const [x, y, z] = seen;
      const byPoint = [rotation.act([1 / z, 0, -x / z / z]), rotation.act([0, 1 / z, -y / z / z])];
      const byAttitude = byPoint.map(([a, b, c]) => [b * d[2] - c * d[1], c * d[0] - a * d[2], a * d[1] - b * d[0]]);
      return [byAttitude, byPoint.map((row) => row.map((value) => -value)), byPoint];
    },
  };
}

const blocks = [4, 3, 3].map((size) => new Float64Array(size));
const parts = [0, 1, 2].map(() => new Float64Array(6));

/** The least that any factor must do around the cost function: knowing the layout, it copies and weighs. */
const direct: Maker = (variables, pixel) => {
  const cost = projection.withData(pixel);
  const evaluate: Factor["evaluate"] = (values, residual, jacobians) => {
    const state = values[0];
    for (let i = 0; i < 4; i++) blocks[0][i] = state[i];
    for (let i = 0; i < 3; i++) blocks[1][i] = state[7 + i];
    blocks[2] = values[1] as Float64Array<ArrayBuffer>;
    cost.evaluate(blocks, residual, jacobians && parts);
    for (let i = 0; i < 2; i++) {
      residual[i] /= SIGMA;
      for (let j = 0; jacobians && j < 3; j++) {
        jacobians[0]![15 * i + j] = parts[0][3 * i + j] / SIGMA;
        jacobians[0]![15 * i + 6 + j] = parts[1][3 * i + j] / SIGMA;
        jacobians[1]![3 * i + j] = parts[2][3 * i + j] / SIGMA;
      }
    }
    return true;
  };
  return { name: "sighting", variables, size: 2, evaluate };
};

/** The user's functions are called on values that cost nothing, and `direct` stands in for their results. */
const directOnValues: Maker = (variables, pixel) => {
  const [factor, { residual, jacobians }] = [direct(variables, pixel), onValues(pixel)];
  const [state, point] = [variables[0].value, variables[1].value];
  const evaluate: Factor["evaluate"] = (values, out, buffers) =>
    residual(state, point).length > 0 &&
    (!buffers || jacobians(state, point).length > 0) &&
    factor.evaluate(values, out, buffers);
  return { ...factor, evaluate };
};

const spare = [
  [1, 0, 0, 0],
  [0, 0, 0],
  [0, 0, 9],
].map((numbers) => Float64Array.from(numbers));
const unused = new Float64Array(2);

/** `directOnValues` evaluates the compiled function as well as the user's, so its rival must too. */
const customOnValues: Maker = (variables, pixel) => {
  const [cost, { residual, jacobians }] = [projection.withData(pixel), onValues(pixel)];
  const factor = customFactor(variables, { reads: READS, residual, jacobians, sigma: SIGMA });
  const evaluate: Factor["evaluate"] = (values, out, buffers) =>
    cost.evaluate(spare, unused, buffers && parts) && factor.evaluate(values, out, buffers);
  return { name: factor.name, variables, size: 2, evaluate };
};

const MAKERS = {
  "cost-ms": (variables, pixel) =>
    customFactor(variables, { reads: READS, cost: projection.withData(pixel), sigma: SIGMA }),
  "cost-direct-ms": direct,
  "residual-ms": customOnValues,
  "residual-direct-ms": directOnValues,
} satisfies Record<string, Maker>;

/** Gives a function that solves from the same start, and returns the final cost. */
function scene(make: Maker): () => number {
  const { normal } = seededRandom(1);
  const graph = new FactorGraph();
  const truth = Array.from({ length: 50 }, () => [2 * normal(), 2 * normal(), 10 + normal()]);
  const points = truth.map((point) => graph.addVariable(point.map((value) => value + 0.1 * normal())));
  for (let k = 0; k < 10; k++) {
    const biases = { "motion.gyroBias": [0, 0, 0], "motion.accelBias": [0, 0, 0] };
    const start = new lienav.State(lienav.SE23.from({ position: [0.3 * k, 0, 0] }), { parts: biases });
    const state = graph.addVariable(start);
    graph.addFactor(priorFactor(state, start, { sigma: 0.05 }));
    truth.forEach(([x, y, z], p) => {
      graph.addFactor(make([state, points[p]], [(x - 0.3 * k) / z + SIGMA * normal(), y / z + SIGMA * normal()]));
    });
  }
  const starts = graph.variables.map(({ value }) => value);
  return () => {
    graph.variables.forEach((variable, i) => (variable.value = starts[i]));
    return graph.solve({ strategy: "gauss-newton", linearSolver: "sparse-cholesky" }).finalCost;
  };
}

export function measure(): Figures {
  const solves = Object.entries(MAKERS).map(([name, make]) => [name, scene(make)] as const);
  const costs = solves.map(([, solve]) => solve());
  if (costs.some((cost) => !(Math.abs(cost / costs[0] - 1) < 1e-9))) throw new Error("The factors differ.");
  const milliseconds = (solve: () => number) => (): number => {
    const began = process.cpuUsage();
    for (let round = 0; round < 3; round++) solve();
    const { user, system } = process.cpuUsage(began);
    return (user + system) / 3e3;
  };
  const times = interleave(101, Object.fromEntries(solves.map(([name, solve]) => [name, milliseconds(solve)])));
  // Other work on the machine only ever adds time, so the fastest rounds are compared.
  const overhead = (form: string): number => 1 - times[`${form}-direct-ms`].min / times[`${form}-ms`].min;
  return {
    ratios: { "custom-cost-overhead": overhead("cost"), "custom-residual-overhead": overhead("residual") },
    measurements: times,
  };
}
