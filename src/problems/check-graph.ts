// A graph may come from a program, and not from the reader.
import { checkIndex } from "../core/checks.js";
import { InputError } from "../core/errors.js";
import { G2O_LAYOUTS, type PoseGraph } from "../io/problems/g2o.js";
import { allFinite } from "../linalg/long-vectors.js";

/** Checks all but the values of the information, which show when their roots are taken. */
export function checkGraph({ dimension, ids, poses, fixed, edges, measurements, information }: PoseGraph): void {
  if (dimension !== 2 && dimension !== 3)
    throw new InputError("invalid-argument", "A pose graph has dimension 2 or 3.");
  if (!(edges instanceof Int32Array) || edges.length % 2 !== 0)
    throw new InputError("wrong-size", "The edges of a pose graph must be an Int32Array with two vertices for each.");
  const { pose, tangent } = G2O_LAYOUTS[dimension];
  checkLength(measurements, edges.length / 2, pose, "measurements");
  checkLength(information, edges.length / 2, tangent * tangent, "information");
  if (poses) checkLength(poses, ids.length, pose, "poses");
  checkPoses(measurements, pose, (edge) => `The measurement of edge ${edge}`);
  if (poses) checkPoses(poses, pose, (vertex) => `The pose of vertex ${ids[vertex]}`);
  checkEnds(edges, ids);
  for (const vertex of fixed) checkIndex(vertex, ids.length, "A fixed vertex");
}

/** A plain array is refused, since JSON writes NaN as null, which would be taken for 0. */
function checkLength(values: Float64Array, count: number, size: number, key: string): void {
  if (ArrayBuffer.isView(values) && values.length === count * size) return;
  const found = ArrayBuffer.isView(values) ? `has ${values.length}` : "is not one";
  throw new InputError("wrong-size", `\`${key}\` must be a Float64Array of ${count} × ${size} numbers, but ${found}.`);
}

/** `name` says what a run of `size` numbers is. */
export function checkAllFinite(values: Float64Array, size: number, name: (index: number) => string): void {
  if (allFinite(values)) return;
  const at = values.findIndex((value) => !Number.isFinite(value));
  throw new InputError("not-finite", `${name(Math.floor(at / size))} has ${values[at]}; it must be finite numbers.`);
}

function checkPoses(poses: Float64Array, size: number, name: (index: number) => string): void {
  checkAllFinite(poses, size, name);
  for (let w = 6; size === 7 && w < poses.length; w += 7) {
    if (poses[w] === 0 && poses[w - 1] === 0 && poses[w - 2] === 0 && poses[w - 3] === 0)
      throw new InputError("zero-quaternion", `${name((w - 6) / 7)} has a quaternion of zero.`);
  }
}

function checkEnds(edges: Int32Array, ids: readonly string[]): void {
  for (let at = 0, count = ids.length, end = edges.length; at < end; at += 2) {
    const from = edges[at];
    const to = edges[at + 1];
    if (from !== to && from >>> 0 < count && to >>> 0 < count) continue;
    for (const vertex of [from, to]) checkIndex(vertex, count, `A vertex of edge ${at / 2}`);
    throw new InputError("duplicate-name", `Edge ${at / 2} joins vertex ${ids[from]} to itself.`);
  }
}
