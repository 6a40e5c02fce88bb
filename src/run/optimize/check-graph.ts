// A graph may come from a program, and not from the reader.
import { checkIndex, checkVector } from "../../core/checks.js";
import { InputError } from "../../core/errors.js";
import { counted } from "../../core/findings.js";
import type { PoseGraph } from "../../io/problems/g2o.js";

const LENGTHS = { 2: { pose: 3, information: 9 }, 3: { pose: 7, information: 36 } };

/** Checks all but that the numbers are finite, which is far quicker to see once they are in one typed array. */
export function checkShape(graph: PoseGraph): void {
  const { dimension, ids, poses, fixed, edges } = graph;
  if (dimension !== 2 && dimension !== 3)
    throw new InputError("invalid-argument", "A pose graph has dimension 2 or 3.");
  if (poses && poses.length !== ids.length) {
    throw new InputError(
      "wrong-size",
      `The graph has ${counted(ids.length, "id")}, but ${counted(poses.length, "pose")}.`,
    );
  }
  const lengths = LENGTHS[dimension];
  if (poses && !poses.every((pose) => fits(pose, lengths.pose))) checkNumbers(graph);
  edges.forEach(({ from, to, measurement, information }) => {
    checkIndex(from, ids.length, "The first vertex of an edge");
    checkIndex(to, ids.length, "The second vertex of an edge");
    if (from === to) throw new InputError("duplicate-name", `An edge joins vertex ${ids[from]} to itself.`);
    if (!fits(measurement, lengths.pose) || !fits(information, lengths.information)) checkNumbers(graph);
  });
  for (const vertex of fixed) checkIndex(vertex, ids.length, "A fixed vertex");
}

/** JSON writes NaN as null, which a typed array would take for 0. */
function fits(values: readonly unknown[] | undefined, length: number): boolean {
  return values?.length === length && !values.includes(null);
}

/** Names the first list of numbers that is wrong. */
export function checkNumbers({ dimension, ids, poses, edges }: PoseGraph): void {
  const lengths = LENGTHS[dimension];
  edges.forEach(({ measurement, information }, index) => {
    checkVector(measurement, lengths.pose, `The measurement of edge ${index}`);
    checkVector(information, lengths.information, `The information of edge ${index}`);
  });
  poses?.forEach((pose, vertex) => checkVector(pose, lengths.pose, `The pose of vertex ${ids[vertex]}`));
}
