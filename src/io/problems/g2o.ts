import { InputError } from "../../core/errors.js";
import { GrowingArray } from "../../core/growing-array.js";
import { pivotedRoot } from "../../linalg/kernels/pivoted-root.js";
import type { ByteSink, InputFile } from "../file.js";
import { TextWriter } from "../text/writer.js";
import { forEachRecord, type TextRecord } from "./records.js";
import { Vertices } from "./vertices.js";

/**
 * A pose graph in g2o's terms, with the numbers of its vertices and edges end to end. A pose is (x, y, yaw) or
 * (x, y, z, qx, qy, qz, qw), from body to world, with yaw in radians.
 */
export interface PoseGraph {
  /** Of the space that the poses are in. */
  dimension: 2 | 3;
  /** The vertices' numbers in the file, as text, since some tools write 64-bit ones. */
  ids: string[];
  /** A pose for each id; undefined if there is no guess. */
  poses: Float64Array | undefined;
  /** The vertices that must not move, as indices into `ids`. */
  fixed: number[];
  /** Two indices into `ids` for each edge: i, then j. */
  edges: Int32Array;
  /** For each edge, the measured pose Z of vertex j in the frame of vertex i. */
  measurements: Float64Array;
  /**
   * For each edge, a whole symmetric 3 × 3 or 6 × 6 matrix. It weighs the translation, then the yaw or the
   * quaternion's vector part, of Z⁻¹·Xᵢ⁻¹·Xⱼ.
   */
  information: Float64Array;
}

/** By dimension: the tags, the numbers in a pose, and the rows of an information matrix. */
export const G2O_LAYOUTS = {
  2: { vertex: "VERTEX_SE2", edge: "EDGE_SE2", pose: 3, tangent: 3 },
  3: { vertex: "VERTEX_SE3:QUAT", edge: "EDGE_SE3:QUAT", pose: 7, tangent: 6 },
} as const;
type Layout = (typeof G2O_LAYOUTS)[2 | 3];

/** Reads a 2-D or 3-D pose graph. Lines may come in any order; anything wrong is refused by its line. */
export function readG2o(file: InputFile): PoseGraph {
  const tags = [...Object.values(G2O_LAYOUTS).flatMap(({ vertex, edge }) => [vertex, edge]), "FIX"];
  const vertices = new Vertices();
  const [poses, edges, measurements, information] = [0, 1, 2, 3].map(() => new GrowingArray());
  const fixed = new Set<number>();
  let dimension: 2 | 3 | undefined;
  const reader = forEachRecord(file, (record) => {
    const tag = record.word(0).toUpperCase();
    if (!tags.includes(tag))
      record.refuse(`${record.quoted(0)} is not a record of a pose graph; those are ${tags.join(", ")}.`);
    if (tag === "FIX") {
      if (record.length === 1) record.refuse("FIX needs the id of a vertex.");
      for (let i = 1; i < record.length; i++) fixed.add(vertices.mention(record, i));
      return;
    }
    const layout = G2O_LAYOUTS[(dimension ??= tag.endsWith("SE2") ? 2 : 3)];
    if (tag === layout.vertex) {
      checkLength(record, layout.pose + 1, "an id and a pose");
      vertices.declare(record);
      readPose(record, 2, layout, poses);
    } else if (tag === layout.edge) {
      const triangle = (layout.tangent * (layout.tangent + 1)) / 2;
      checkLength(record, 2 + layout.pose + triangle, "two ids, a pose and the upper triangle of the information");
      vertices.join(record, edges);
      readPose(record, 3, layout, measurements);
      readInformation(record, layout, information);
    } else record.refuse(`${tag} cannot be part of a graph that began as ${dimension}-D.`);
  });
  if (dimension === undefined || edges.length === 0) throw new InputError("file", `${file.name} has no edges.`);
  const { ids, indexOf } = vertices.finish(reader);
  return {
    dimension,
    ids,
    poses: poses.length > 0 ? poses.view() : undefined,
    fixed: Array.from(fixed, (vertex) => indexOf[vertex]),
    edges: new Int32Array(edges.view()).map((vertex) => indexOf[vertex]),
    measurements: measurements.view(),
    information: information.view(),
  };
}

function checkLength(record: TextRecord, needed: number, what: string): void {
  if (record.length === needed + 1) return;
  record.refuse(`${record.word(0)} needs ${needed} numbers (${what}), but has ${record.length - 1}.`);
}

function readPose(record: TextRecord, first: number, { pose }: Layout, out: GrowingArray): void {
  for (let i = 0; i < pose; i++) out.push(record.number(first + i));
  const { data, length } = out;
  if (pose === 7 && Math.hypot(data[length - 4], data[length - 3], data[length - 2], data[length - 1]) < 1e-9)
    record.refuse("the quaternion is zero.");
}

/** Workspace for the largest information matrix and its square root. */
const work = /* @__PURE__ */ new Float64Array(78);

function readInformation(record: TextRecord, { pose, tangent: n }: Layout, out: GrowingArray): void {
  for (let i = 0, at = 3 + pose; i < n; i++) {
    for (let j = i; j < n; j++) work[i * n + j] = work[j * n + i] = record.number(at++);
  }
  for (let at = 0; at < n * n; at++) out.push(work[at]);
  if (pivotedRoot(work, 0, n, n * n)) return;
  record.refuse("the information matrix is not positive semidefinite. It must be the upper triangle, row by row.");
}

/** Writes a pose graph so that every number reads back exactly. */
export function writeG2o(sink: ByteSink, graph: PoseGraph): void {
  const { ids, poses, fixed, edges, measurements, information } = graph;
  const { vertex, edge, pose, tangent: n } = G2O_LAYOUTS[graph.dimension];
  const writer = new TextWriter(sink);
  const numbers = (values: Float64Array, start: number, count: number): void => {
    for (let at = start; at < start + count; at++) writer.text(` ${values[at]}`);
  };
  for (let v = 0; poses && v < ids.length; v++) {
    writer.text(`${vertex} ${ids[v]}`);
    numbers(poses, v * pose, pose);
    writer.text("\n");
  }
  for (const v of fixed) writer.text(`FIX ${ids[v]}\n`);
  for (let k = 0; k < edges.length / 2; k++) {
    writer.text(`${edge} ${ids[edges[2 * k]]} ${ids[edges[2 * k + 1]]}`);
    numbers(measurements, k * pose, pose);
    for (let i = 0; i < n; i++) numbers(information, (k * n + i) * n + i, n - i);
    writer.text("\n");
  }
  writer.flush();
}
