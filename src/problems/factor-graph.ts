// A pose graph in g2o's terms as a `FactorGraph`, and back.
import { checkKeys } from "../core/checks.js";
import { InputError } from "../core/errors.js";
import type { Factor } from "../graph/factor.js";
import { FactorGraph, type FactorOptions } from "../graph/factor-graph.js";
import { customFactor } from "../graph/factors/custom.js";
import type { AnyVariable, Variable } from "../graph/variable.js";
import { G2O_LAYOUTS, type PoseGraph } from "../io/problems/g2o.js";
import { SE2, SE3 } from "../lie/groups/pose.js";
import { checkGraph } from "./check-graph.js";
import { type G2oEdge, edgeOf, g2oPose } from "./factor-edge.js";
import { PoseProgram } from "./pose-program.js";
import { deadReckoning } from "./spanning-forest.js";

/** The result of `toFactorGraph`. */
export interface PoseFactorGraph {
  /** Its factors are the edges, in their order. */
  graph: FactorGraph;
  /** The variable of each vertex by its id, which is also its name. */
  poses: Map<string, Variable<SE2 | SE3>>;
}

/** The edges that factors were made from, which go back as they came. */
const origins = new WeakMap<Factor, G2oEdge>();

/**
 * A `FactorGraph` whose cost is half of g2o's χ². The `fixed` vertices are constant, and no others. Without poses it
 * starts from dead reckoning. The options go to every edge.
 */
export function toFactorGraph(poseGraph: PoseGraph, options: FactorOptions = {}): PoseFactorGraph {
  checkKeys(options, ["loss"], "toFactorGraph");
  checkGraph(poseGraph);
  const { dimension, ids, fixed, edges, measurements, information } = poseGraph;
  if (new Set(ids).size < ids.length) throw new InputError("duplicate-name", "Two vertices have the same id.");
  const program = new PoseProgram(poseGraph, [], undefined);
  program.storeEdges();
  program.poses = poseGraph.poses ?? deadReckoning(poseGraph);
  const { parameterBlocks, residualBlocks } = program.describe(undefined);
  const graph = new FactorGraph();
  const variables = [...parameterBlocks].map(({ value }, v) => graph.addVariable(value as SE2 | SE3, { name: ids[v] }));
  for (const vertex of fixed) variables[vertex].constant = true;
  const { pose, tangent } = G2O_LAYOUTS[dimension];
  [...residualBlocks].forEach(({ cost, parameters, name }, k) => {
    const ends = [variables[edges[2 * k]], variables[edges[2 * k + 1]]];
    const manifolds = parameters.map(({ manifold }) => manifold);
    // The edge's residual is whitened already, by a root that also exists for semidefinite information.
    const factor = graph.addFactor(customFactor(ends, { name, cost: { ...cost, manifolds }, sigma: 1 }), options);
    origins.set(factor, {
      measurement: measurements.slice(k * pose, (k + 1) * pose),
      information: information.slice(k * tangent ** 2, (k + 1) * tangent ** 2),
    });
  });
  return { graph, poses: new Map(variables.map((variable) => [variable.name, variable])) };
}

/**
 * A graph of `SE2` or `SE3` variables at their current values, in g2o's terms. Each factor must fix the pose of one
 * variable relative to another, or absolutely: that is an edge from a last, fixed vertex at the origin. Its information
 * is converted to g2o's coordinates; its loss is left out. The ids are the names if those are distinct whole numbers.
 */
export function toPoseGraph(graph: FactorGraph): PoseGraph {
  if (!(graph instanceof FactorGraph)) throw new InputError("invalid-argument", "toPoseGraph needs a FactorGraph.");
  const { variables, factors } = graph;
  if (factors.length === 0) throw new InputError("invalid-argument", "The graph has no factors; g2o needs an edge.");
  const group = groupOf(variables);
  const indexOf = new Map(variables.map((variable, v) => [variable, v]));
  const converted = factors.map((factor) => origins.get(factor) ?? edgeOf(factor, group));
  const ids = idsOf(variables);
  const poses = variables.map(({ block }) => g2oPose(block.ambient));
  const fixed = variables.flatMap(({ constant }, v) => (constant ? [v] : []));
  const origin = variables.length;
  if (factors.some((factor) => factor.variables.length === 1)) {
    ids.push(`${ids.map(BigInt).reduce((a, b) => (a > b ? a : b)) + 1n}`);
    poses.push(g2oPose(group.identity().data));
    fixed.push(origin);
  }
  const ends = factors.flatMap((factor) => [origin, ...factor.variables.map((end) => indexOf.get(end)!)].slice(-2));
  return {
    dimension: group === SE2 ? 2 : 3,
    ids,
    poses: Float64Array.from(poses.flat()),
    fixed,
    edges: Int32Array.from(ends),
    measurements: Float64Array.from(converted.flatMap(({ measurement }) => Array.from(measurement))),
    information: Float64Array.from(converted.flatMap(({ information }) => Array.from(information))),
  };
}

function groupOf(variables: readonly AnyVariable[]): typeof SE2 | typeof SE3 {
  const group = variables[0].space.group === SE2 ? SE2 : SE3;
  const other = variables.find(({ space }) => space.group !== group || space.parts.length > 0);
  if (!other) return group;
  const cause = `"${other.name}" holds ${other.space.describe()}`;
  throw new InputError("group-mismatch", `A pose graph has only SE2 or only SE3 variables, but ${cause}.`);
}

function idsOf(variables: readonly AnyVariable[]): string[] {
  const names = variables.map(({ name }) => name);
  const areIds = names.every((name) => /^(0|[1-9]\d{0,19})$/.test(name)) && new Set(names).size === names.length;
  return areIds ? names : names.map((_, v) => `${v}`);
}
