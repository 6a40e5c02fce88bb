import {
  FactorGraph,
  SE2,
  SE3,
  customFactor,
  priorFactor,
  relativePoseSensor,
  seededRandom,
  sensorFactor,
} from "lienav";
import { memoryFile, readG2o, toFactorGraph, toPoseGraph, writeG2o } from "lienav/io";
import { optimizePoseGraph } from "lienav/run";
import { huberLoss } from "lienav/solver";
import { Matrix } from "ml-matrix";
import { describe, expect, test } from "vitest";
import { expectClose } from "../support/numeric.js";

const TIGHT = { stop: { functionTolerance: 1e-14, parameterTolerance: 1e-12 } };
const inG2o = (pose) => {
  const x = Array.from<number>(pose.group.toAmbient(pose));
  return x.length === 4 ? [x[2], x[3], Math.atan2(x[1], x[0])] : [...x.slice(4), ...x.slice(1, 4), x[0]];
};
const costOf = (graph) => graph.solve({ stop: { maxIterations: 0 } }).initialCost;

function throughText(poseGraph) {
  let text = "";
  writeG2o((bytes) => void (text += new TextDecoder().decode(bytes)), poseGraph);
  return readG2o(memoryFile("graph.g2o", text));
}

/** A ring of six poses with a chord. Its measurements are off by `noise`, and have dense information. */
function ring(group, noise: number) {
  const random = seededRandom(3);
  const n = group.tangentSize;
  const nudged = (pose, size) =>
    pose.plus(
      Array.from({ length: n }, () => size * random.normal()),
      "left-invariant",
    );
  const truth = Array.from({ length: 6 }, () => group.random(random, 3));
  const edges = [
    [0, 1],
    [1, 2],
    [2, 3],
    [3, 4],
    [4, 5],
    [5, 0],
    [4, 1],
  ].map(([i, j]) => {
    const root = Matrix.rand(n, n, { random: () => random.normal() });
    const information = root.transpose().mmul(root).add(Matrix.eye(n)).to2DArray();
    return { i, j, information, measured: nudged(truth[i].between(truth[j]), noise) };
  });
  return { guesses: truth.map((pose) => nudged(pose, 0.05)), edges };
}

describe.each([
  [SE2, 2],
  [SE3, 3],
] as const)("a graph of %s", (group, dimension) => {
  const { guesses, edges } = ring(group, 0.2);
  const given = {
    dimension,
    ids: ["4", "8", "15", "16", "23", "18446744073709551615"],
    poses: Float64Array.from(guesses.flatMap(inG2o)),
    fixed: [2],
    edges: Int32Array.from(edges.flatMap(({ i, j }) => [i, j])),
    measurements: Float64Array.from(edges.flatMap(({ measured }) => inG2o(measured))),
    information: Float64Array.from(edges.flatMap(({ information }) => information.flat())),
  };

  test("has g2o's χ²", () => {
    const chiSquares = edges.map(({ i, j, measured, information }) => {
      const pose = inG2o(measured.between(guesses[i].between(guesses[j])));
      const e =
        dimension === 2 ? pose : pose.slice(0, 6).map((value, k) => (k < 3 ? value : value * Math.sign(pose[6])));
      return Matrix.rowVector(e).mmul(new Matrix(information)).mmul(Matrix.columnVector(e)).get(0, 0);
    });
    expect(2 * costOf(toFactorGraph(given).graph)).toBeCloseTo(
      chiSquares.reduce((a, b) => a + b),
      10,
    );
  });

  test.each([undefined, huberLoss(0.3)])("has the costs and the optimum of optimizePoseGraph %#", (loss) => {
    const { graph, poses } = toFactorGraph(given, { loss });
    const { initialCost, finalCost } = graph.solve(TIGHT);
    const { givenCost, summary, optimized } = optimizePoseGraph(given, { loss, start: "given", solver: TIGHT });
    expectClose([initialCost, finalCost], [givenCost, summary.finalCost], 1e-9);
    expectClose(
      given.ids.flatMap((id) => inG2o(poses.get(id).value)),
      Array.from(optimized.poses),
      1e-5,
    );
  });

  test("comes back as it went", () => {
    const back = throughText(toPoseGraph(toFactorGraph(given).graph));
    expect({ ...back, poses: undefined }).toEqual({ ...given, poses: undefined });
    expectClose(Array.from(back.poses), Array.from(given.poses), 1e-14);
  });

  test("starts from dead reckoning if it has no poses", () => {
    const tree = { ...given, poses: undefined };
    const { graph } = toFactorGraph(tree);
    expect(graph.factors.filter((factor) => Math.hypot(...graph.linearize(factor).residual) < 1e-9)).toHaveLength(5);
  });

  test("made of sensors and a prior keeps its optimum and its covariance", () => {
    const { guesses, edges } = ring(group, 1e-4);
    const graph = new FactorGraph();
    const poses = guesses.map((guess) => graph.addVariable(guess));
    graph.addFactor(priorFactor(poses[3], guesses[3], { information: edges[0].information }));
    const sensor = relativePoseSensor({ dimension, leverArm: [0.3, -0.2, 0.1].slice(0, dimension) });
    const mount = group.from({ position: [0.3, -0.2, 0.1].slice(0, dimension) });
    for (const { i, j, measured, information } of edges) {
      const seen = mount.between(measured.compose(mount));
      const value = dimension === 2 ? [seen.log()[0], ...seen.position] : Array.from(group.toAmbient(seen));
      graph.addFactor(sensorFactor(sensor, { value, information }, { previous: poses[i], state: poses[j] }));
    }
    const exported = throughText(toPoseGraph(graph));
    expect([exported.ids.join(), exported.fixed]).toEqual(["0,1,2,3,4,5,6", [6]]);
    const copy = toFactorGraph(exported);
    expect(copy.graph.solve(TIGHT).finalCost / graph.solve(TIGHT).finalCost).toBeCloseTo(1, 3);
    const last = copy.poses.get("5");
    expect(last.value.isClose(poses[5].value, 1e-6)).toBe(true);
    const expected = graph.covariance(poses[5]).flat();
    expectClose(copy.graph.covariance(last).flat(), expected, 1e-3 * Math.max(...expected));
  });
});

test("semidefinite information is taken, as in a file", () => {
  const text = "VERTEX_SE2 0 0 0 0\nVERTEX_SE2 1 3 5 1\nEDGE_SE2 0 1 1 0 0 4 0 0 0 0 0";
  expect(costOf(toFactorGraph(readG2o(memoryFile("a.g2o", text))).graph)).toBeCloseTo((4 * 2 ** 2) / 2, 12);
});

test("what g2o cannot hold is refused by name", () => {
  const withFactor = (residual) => {
    const graph = new FactorGraph();
    const ends = [0, 1].map((x) => graph.addVariable(SE2.exp([0, x, 0])));
    graph.addFactor(customFactor(ends, { name: "mine", residual, sigma: 0.1 }));
    return graph;
  };
  const shift = (a, b) => [b.position[0] - a.position[0] - 1, b.position[1] - a.position[1]];
  expect(() => toPoseGraph(withFactor(shift))).toThrow(/"mine".*has 2 numbers/);
  expect(() => toPoseGraph(withFactor((a, b) => [...shift(a, b), 0]))).toThrow(/"mine".*whole pose/);
  expect(() => toPoseGraph(withFactor((a, b) => [...shift(a, b), a.between(b).log()[0]]))).toThrow(/"mine".*relative/);
  const mixed = withFactor((a, b) => a.between(b).log());
  mixed.addVariable([1, 2], { name: "tree" });
  expect(() => toPoseGraph(mixed)).toThrow(/"tree" holds a vector/);
  expect(() => toPoseGraph(new FactorGraph())).toThrow(/no factors/);
});
