import { SE2, SE3, seededRandom, SO3 } from "lienav";
import { optimizeBundleAdjustment, optimizePoseGraph } from "lienav/run";
import { cauchyLoss, checkJacobians, tolerantLoss } from "lienav/solver";
import { Matrix } from "ml-matrix";
import { describe, expect, it } from "vitest";
import { PoseProgram } from "../../src/problems/pose-program.js";
import { expectClose, jacobiansAt, STRATEGIES } from "../solver/helpers.js";

/** The second curves downwards and the third upwards, which are corrected for in different ways. */
const LOSSES = { "no loss": undefined, "Cauchy's loss": cauchyLoss(10), "a tolerant loss": tolerantLoss(10, 5) };

/** The tests write a graph with an object for each edge and a list for each pose. */
const packed = ({ poses, edges, ...rest }) => ({
  ...rest,
  poses: poses && Float64Array.from(poses.flat()),
  edges: Int32Array.from(edges.flatMap(({ from, to }) => [from, to])),
  measurements: Float64Array.from(edges.flatMap(({ measurement }) => measurement)),
  information: Float64Array.from(edges.flatMap(({ information }) => information)),
});

function optimize(graph, options?) {
  const result = optimizePoseGraph(packed(graph), options);
  const size = graph.dimension === 2 ? 3 : 7;
  const poses = graph.ids.map((_, i) => [...result.optimized.poses.subarray(i * size, (i + 1) * size)]);
  return { ...result, optimized: { poses } };
}

describe.each([
  [2, SE2],
  [3, SE3],
])("%d-D pose graphs", (dimension, group) => {
  const random = seededRandom(dimension);
  const n = group.kernel.tangentSize;
  const draw = (size: number) => group.exp(Array.from({ length: n }, () => size * random.normal()));
  const toG2o = (pose) => {
    const numbers = Array.from<number>(group.toAmbient(pose));
    return dimension === 2
      ? [numbers[2], numbers[3], pose.log()[0]]
      : [...numbers.slice(4), ...numbers.slice(1, 4), numbers[0]];
  };
  const positions = (poses) => poses.map((pose) => pose.slice(0, dimension));

  /** A ring with chords, whose first pose is the origin. */
  function ring(count: number, noise = 0) {
    const truth = Array.from({ length: count }, (_, i) => (i === 0 ? group.identity() : draw(2)));
    const edges = truth.flatMap((_, i) =>
      [1, 3].map((step) => {
        const [from, to] = i % 2 ? [i, (i + step) % count] : [(i + step) % count, i];
        const measurement = toG2o(truth[from].inverse().compose(truth[to]).compose(draw(noise)));
        return { from, to, measurement, information: Matrix.eye(n, n, 100).to1DArray() };
      }),
    );
    return {
      truth: truth.map(toG2o),
      graph: { dimension, ids: truth.map((_, i) => `${i}`), poses: undefined, fixed: [], edges },
    };
  }

  it("an edge has g2o's χ² and right Jacobians, for dense and for singular information", () => {
    for (const rank of [n, n, n, n, n - 1, 1]) {
      const root = Matrix.random(rank, n, { random: random.normal });
      const [a, b, z] = [draw(2), draw(2), draw(2)];
      const edge = { from: 0, to: 1, measurement: toG2o(z), information: root.transpose().mmul(root).to1DArray() };
      const manifold = group.manifold("left-invariant");
      const poses = [a, b].map(toG2o);
      const program = new PoseProgram(packed({ dimension, ids: ["0", "1"], poses, edges: [edge] }), [], undefined);
      program.storeEdges();
      program.poses = Float64Array.from(poses.flat());
      const [{ cost }] = program.describe(undefined).residualBlocks;
      const mismatch = toG2o(z.inverse().compose(a.inverse()).compose(b));
      const error = mismatch.slice(0, n).map((value, i) => (i > 2 && mismatch[6] < 0 ? -value : value));
      const { residuals } = jacobiansAt(
        cost,
        [a, b].map((pose) => group.toAmbient(pose)),
        [n, n],
      );
      expect(Math.hypot(...residuals)).toBeCloseTo(root.mmul(Matrix.columnVector(error)).norm(), 10);
      expect(checkJacobians([manifold, manifold], cost, [a, b]).mismatches).toEqual([]);
    }
  });

  it.each(["chordal", "given"])("the %s start is exact for exact edges", (start) => {
    const { truth, graph } = ring(15);
    const { optimized, summary } = optimize(graph, { start, solver: { stop: { maxIterations: 0 } } });
    expectClose([positions(optimized.poses), summary.finalCost], [positions(truth), 0], 1e-9);
  });

  it.each(STRATEGIES)("%s finds from random poses the minimum that lies by the truth", (strategy) => {
    const { truth, graph } = ring(30, 0.03);
    const best = optimize({ ...graph, poses: truth }, { start: "given" }).summary.finalCost;
    const { summary, givenCost } = optimize(
      { ...graph, poses: truth.map(() => toG2o(draw(3))) },
      { solver: { strategy } },
    );
    expect([summary.converged, givenCost > 100 * best]).toEqual([true, true]);
    expect(summary.finalCost / best).toBeCloseTo(1, 5);
  });

  it("the chordal start holds to the end of a long, level corridor with noisy headings", () => {
    const level = (turn: number, forward: number) =>
      group.exp(dimension === 2 ? [turn, forward, 0] : [0, 0, turn, forward, 0, 0]);
    const truth = [draw(1)];
    for (let i = 1; i < 1200; i++) truth.push(truth[i - 1].compose(level(0.2 * random.normal(), 1)));
    const information = Matrix.eye(n).to1DArray();
    const edges = truth.slice(3).flatMap((_, from) =>
      [1, 2, 3].map((step) => {
        const measurement = toG2o(
          truth[from]
            .inverse()
            .compose(truth[from + step])
            .compose(level(0.3 * random.normal(), 0)),
        );
        return { from, to: from + step, measurement, information };
      }),
    );
    const graph = { dimension, ids: truth.map((_, i) => `${i}`), poses: truth.map(toG2o), fixed: [], edges };
    const solver = { stop: { maxIterations: 0 } };
    const costOf = (start, poses) => optimize({ ...graph, poses }, { start, solver }).summary.finalCost;
    const scattered = truth.map(() => toG2o(draw(1)));
    expect(costOf("chordal", scattered)).toBeLessThan(3 * costOf("given", graph.poses));
  });

  it("holds each component at a fixed vertex or its first, and reports them", () => {
    const [first, second] = [ring(8), ring(8)];
    const poses = [...first.truth, ...second.truth, toG2o(draw(1))].map((pose, i) =>
      [0, 11, 16].includes(i) ? pose : toG2o(draw(1)),
    );
    const edges = [
      ...first.graph.edges,
      ...second.graph.edges.map((edge) => ({ ...edge, from: edge.from + 8, to: edge.to + 8 })),
    ];
    const graph = { dimension, ids: poses.map((_, i) => `${i}`), poses, fixed: [11], edges };
    const { optimized, findings } = optimize(graph);
    expectClose(positions(optimized.poses), positions([...first.truth, ...second.truth, poses[16]]), 1e-8);
    const given = packed(graph);
    optimizePoseGraph(given);
    expect([optimized.poses[11], given]).toEqual([poses[11], packed(graph)]);
    expect(findings).toMatchObject([{ code: "unobservable", message: expect.stringContaining("3 parts") }]);
  });

  it.each(Object.entries(LOSSES))("whole arrays take the steps of single blocks on the group, with %s", (_, loss) => {
    const { truth, graph } = ring(12, 0.2);
    const [whole, single] = [false, true].map((checkJacobians) =>
      optimize(
        { ...graph, poses: truth, fixed: [3, 4, 9] },
        { loss, start: "given", solver: { checkJacobians, stop: { maxIterations: 2 } } },
      ),
    );
    expect(whole.summary.finalCost).toBeLessThan(0.7 * whole.givenCost);
    expect(whole.summary.size).toEqual(single.summary.size);
    expectClose(whole.optimized.poses, single.optimized.poses, 1e-10);
  });

  it("names an edge that cannot be used", () => {
    const { truth, graph } = ring(5);
    const withEdge = (change) => () =>
      optimize({ ...graph, poses: truth, edges: graph.edges.with(2, { ...graph.edges[2], ...change }) });
    expect(withEdge({ information: Matrix.eye(n, n, -1).to1DArray() })).toThrow("information of edge 2");
    for (const wrong of [NaN, -Infinity])
      expect(withEdge({ measurement: truth[1].with(1, wrong) })).toThrow(`measurement of edge 2 has ${wrong}`);
    const unit = Matrix.eye(n).to1DArray();
    expect(withEdge({ information: unit.with(1, 0.5) })).toThrow("edge 2 is not symmetric");
    for (const at of [0, 1, n * n - 1])
      expect(withEdge({ information: unit.with(at, Infinity) })).toThrow("information of edge 2 has Infinity");
    expect(withEdge({ information: unit.slice(1) })).toThrow(`10 × ${n * n} numbers`);
    for (const to of [-1, 5]) expect(withEdge({ to })).toThrow(`A vertex of edge 2 is ${to}`);
    expect(() => optimizePoseGraph({ ...packed(graph), poses: truth.flat() })).toThrow(
      "`poses` must be a Float64Array",
    );
    if (dimension === 3)
      expect(withEdge({ measurement: [1, 2, 3, 0, 0, 0, 0] })).toThrow("edge 2 has a quaternion of zero");
    expect(() => optimizePoseGraph({ ...packed(graph), edges: new Uint32Array(20) })).toThrow("Int32Array");
    expect(withEdge({ to: 1 })).toThrow("vertex 1 to itself");
    expect(withEdge({ measurement: truth[1].with(0, 1e200) })).toThrow(/"edge \d \d" cannot be evaluated/);
  });

  it("leaves a graph with nothing to move as it is", () => {
    const { truth, graph } = ring(5, 0.1);
    for (const still of [{ edges: [] }, { fixed: [0, 1, 2, 3, 4] }]) {
      const { optimized, summary, givenCost } = optimize({ ...graph, poses: truth, ...still }, { loss: cauchyLoss(1) });
      expect([optimized.poses, summary.finalCost, summary.converged]).toEqual([truth, givenCost, true]);
    }
  });

  it("a loss overcomes false loop closures", () => {
    const { truth, graph } = ring(24);
    for (let i = 0; i < 8; i++)
      graph.edges.push({ ...graph.edges[0], from: i, to: 23 - i, measurement: toG2o(draw(3)) });
    const worst = (loss) =>
      Math.max(...positions(optimize(graph, { loss }).optimized.poses).map((p, i) => Math.abs(p[0] - truth[i][0])));
    expect(worst(undefined)).toBeGreaterThan(0.5);
    expect(worst(cauchyLoss(1))).toBeLessThan(0.05);
  });
});

describe("bundle adjustment", () => {
  const random = seededRandom(5);
  const around = (centre: number[], spread: number) => centre.map((value) => value + spread * random.normal());
  const cameras = Array.from({ length: 4 }, (_, i) => [
    ...around([0, 0, 0], 0.2 * i),
    ...around([0, 0, -10], 1),
    500,
    0.1,
    -0.05,
  ]);
  const points = Array.from({ length: 60 }, () => around([0, 0, 0], 1.5));
  const observations = cameras.flatMap((camera, c) =>
    points.flatMap((point, p) => {
      const [x, y, z] = SO3.exp(camera.slice(0, 3))
        .act(point)
        .map((value, i) => value + camera[3 + i]);
      const r2 = (x * x + y * y) / (z * z);
      return [c, p, ...[x, y].map((value) => (-value / z) * camera[6] * (1 + camera[7] * r2 + camera[8] * r2 * r2))];
    }),
  );
  const bundle = (spread: number) => ({
    cameras: Float64Array.from(around(cameras.flat(), spread / 10)),
    points: Float64Array.from(around(points.flat(), spread)),
    observations: Float64Array.from(observations),
  });

  it("refuses a mistyped option and a pixel that is not a number", () => {
    expect(() => optimizeBundleAdjustment(bundle(0), { start: "given" })).toThrow('has no "start"');
    const wrong = bundle(0);
    wrong.observations[6] = NaN;
    expect(() => optimizeBundleAdjustment(wrong)).toThrow("observations has NaN at index 6");
  });

  it("has no cost at the truth", () => {
    expect(optimizeBundleAdjustment(bundle(0)).givenCost).toBeLessThan(1e-20);
  });

  it.each(Object.entries(LOSSES))(
    "takes the steps of single blocks whose Jacobians are checked, with %s",
    (_, loss) => {
      const start = bundle(0.1);
      start.cameras.fill(0, 0, 3);
      const [whole, single] = [false, true].map(
        (checkJacobians) =>
          optimizeBundleAdjustment(start, { loss, solver: { checkJacobians, stop: { maxIterations: 1 } } }).optimized,
      );
      expect(whole.points).not.toEqual(start.points);
      expectClose([whole.cameras, whole.points], [single.cameras, single.points], 1e-8);
    },
  );

  it.each(STRATEGIES)("%s explains exact observations, though seven directions are free", (strategy) => {
    const { optimized, summary } = optimizeBundleAdjustment(bundle(0.1), { solver: { strategy } });
    expect([summary.linearSolver, summary.initialCost > 1000, summary.converged]).toEqual(["dense-schur", true, true]);
    expect(optimizeBundleAdjustment(optimized).givenCost).toBeLessThan(1e-8);
  });
});
