import { InputError } from "../../core/errors.js";
import { zeros } from "../../lie/kernels/blocks.js";
import { semidefiniteRoot } from "../../linalg/semidefinite.js";
import type { ByteSink, InputFile } from "../file.js";
import { TextWriter } from "../text/writer.js";
import { forEachRecord, type TextRecord } from "./records.js";

/** A measured pose Z of one vertex in the frame of another. */
export interface PoseGraphEdge {
  /** Indices into the graph's `ids`. */
  from: number;
  to: number;
  measurement: number[];
  /** Row-major. It weighs the translation, then the yaw or the quaternion's vector part, of Z⁻¹·X(from)⁻¹·X(to). */
  information: number[];
}

/** A pose graph in g2o's terms: a pose is (x, y, yaw) or (x, y, z, qx, qy, qz, qw), from body to world. */
export interface PoseGraph {
  dimension: 2 | 3;
  /** The vertices' numbers in the file, as text, since some tools write 64-bit ones. */
  ids: string[];
  /** One for each id; undefined if the file has only edges. */
  poses: number[][] | undefined;
  /** Indices of the vertices that must not move. */
  fixed: number[];
  edges: PoseGraphEdge[];
}

const LAYOUTS = {
  2: { vertex: "VERTEX_SE2", edge: "EDGE_SE2", pose: 3, tangent: 3 },
  3: { vertex: "VERTEX_SE3:QUAT", edge: "EDGE_SE3:QUAT", pose: 7, tangent: 6 },
} as const;
const TAGS = [LAYOUTS[2].vertex, LAYOUTS[2].edge, LAYOUTS[3].vertex, LAYOUTS[3].edge, "FIX"];

/** Reads a 2-D or 3-D pose graph. Lines may come in any order; anything wrong is refused by its line. */
export function readG2o(file: InputFile): PoseGraph {
  let dimension: 2 | 3 | undefined;
  const vertices = new Map<string, { pose: number[]; line: number }>();
  const edges: { from: string; to: string; measurement: number[]; information: number[]; line: number }[] = [];
  const fixed: { id: string; line: number }[] = [];
  const reader = forEachRecord(file, (record) => {
    const { line } = record;
    const tag = record.word(0).toUpperCase();
    if (!TAGS.includes(tag))
      record.refuse(`${record.quoted(0)} is not a record of a pose graph; those are ${TAGS.join(", ")}.`);
    if (tag === "FIX") {
      if (record.length === 1) record.refuse("FIX needs the id of a vertex.");
      for (let i = 1; i < record.length; i++) fixed.push({ id: readId(record, i), line });
      return;
    }
    const layout = LAYOUTS[(dimension ??= tag.endsWith("SE2") ? 2 : 3)];
    if (tag === layout.vertex) {
      checkLength(record, layout.pose + 1, `an id and a pose of ${layout.pose}`);
      const id = readId(record, 1);
      if (vertices.has(id)) record.refuse(`vertex ${id} is already on line ${vertices.get(id)?.line}.`);
      vertices.set(id, { pose: readPose(record, 2, layout.pose), line });
    } else if (tag === layout.edge) {
      const triangle = (layout.tangent * (layout.tangent + 1)) / 2;
      checkLength(
        record,
        2 + layout.pose + triangle,
        `two ids, a pose of ${layout.pose} and ${triangle} of information`,
      );
      const [from, to] = [readId(record, 1), readId(record, 2)];
      if (from === to) record.refuse(`the edge joins vertex ${from} to itself.`);
      const measurement = readPose(record, 3, layout.pose);
      edges.push({
        from,
        to,
        measurement,
        information: readInformation(record, 3 + layout.pose, layout.tangent),
        line,
      });
    } else record.refuse(`${tag} cannot be part of a graph that began as ${dimension}-D.`);
  });
  if (dimension === undefined || edges.length === 0) throw new InputError("file", `${file.name} has no edges.`);

  const ids = vertices.size > 0 ? [...vertices.keys()] : inNumericOrder(edges.flatMap(({ from, to }) => [from, to]));
  const indices = new Map(ids.map((id, index) => [id, index]));
  const indexOf = (id: string, line: number): number =>
    indices.get(id) ?? reader.refuse(`there is no vertex ${id} in the file.`, line);
  return {
    dimension,
    ids,
    poses: vertices.size > 0 ? Array.from(vertices.values(), ({ pose }) => pose) : undefined,
    edges: edges.map(({ from, to, measurement, information, line }) => ({
      from: indexOf(from, line),
      to: indexOf(to, line),
      measurement,
      information,
    })),
    fixed: [...new Set(fixed.map(({ id, line }) => indexOf(id, line)))],
  };
}

function inNumericOrder(ids: string[]): string[] {
  return [...new Set(ids)].sort((a, b) => a.length - b.length || (a < b ? -1 : 1));
}

function checkLength(record: TextRecord, needed: number, what: string): void {
  if (record.length === needed + 1) return;
  record.refuse(`${record.word(0)} needs ${needed} numbers (${what}), but has ${record.length - 1}.`);
}

/** Programs that hold everything as floats write 7 as 7.0. */
function readId(record: TextRecord, index: number): string {
  const digits = /^\+?0*(\d{1,20})(?:\.0*)?$/.exec(record.word(index));
  return (
    digits?.[1] ?? record.refuse(`found ${record.quoted(index)} where a vertex id, a whole number from 0, belongs.`)
  );
}

function readPose(record: TextRecord, first: number, length: number): number[] {
  const pose = zeros(length);
  for (let i = 0; i < length; i++) pose[i] = record.number(first + i);
  if (length === 7 && Math.hypot(pose[3], pose[4], pose[5], pose[6]) < 1e-9) record.refuse("the quaternion is zero.");
  return pose;
}

const unusedRoot = /* @__PURE__ */ zeros(36);

function readInformation(record: TextRecord, first: number, n: number): number[] {
  const information = zeros(n * n);
  for (let i = 0, at = first; i < n; i++) {
    for (let j = i; j < n; j++) information[i * n + j] = information[j * n + i] = record.number(at++);
  }
  if (semidefiniteRoot(information, n, unusedRoot)) return information;
  return record.refuse(
    "the information matrix is not positive semidefinite. It must be the upper triangle, row by row.",
  );
}

/** Writes a pose graph so that every number reads back exactly. */
export function writeG2o({ dimension, ids, poses, fixed, edges }: PoseGraph, sink: ByteSink): void {
  const { vertex, edge, tangent } = LAYOUTS[dimension];
  const writer = new TextWriter(sink);
  const line = (words: (string | number)[]): void => {
    const text = `${words.join(" ")}\n`;
    for (let i = 0; i < text.length; i++) writer.byte(text.charCodeAt(i));
  };
  poses?.forEach((pose, index) => line([vertex, ids[index], ...pose]));
  for (const index of fixed) line(["FIX", ids[index]]);
  for (const { from, to, measurement, information } of edges) {
    line([
      edge,
      ids[from],
      ids[to],
      ...measurement,
      ...information.filter((_, at) => at % tangent >= Math.floor(at / tangent)),
    ]);
  }
  writer.flush();
}
