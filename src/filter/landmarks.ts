// Landmarks in a filter's state. On SE_K each is a column, so that it shares the invariant error; on other groups it
// is a Euclidean part.
import { resizedGroup } from "../lie/groups/many-columns.js";
import { PoseGroup } from "../lie/groups/pose.js";
import { congruence, multiply, solveFactored, transpose } from "../linalg/dense.js";
import { multiplyByTransposed } from "../linalg/symmetric.js";
import type { Belief } from "../estimation/belief.js";
import type { BoundSensor } from "../estimation/bound-sensor.js";
import { placeLandmark } from "../estimation/first-sighting.js";
import { StateLayout } from "../estimation/layout.js";
import type { Observation } from "../estimation/estimator.js";

export function layoutWith(layout: StateLayout, name: string, size: number): StateLayout {
  const { group, parts, augmented } = layout;
  if (group instanceof PoseGroup && group.pointSize === size)
    return new StateLayout(resizedGroup(group), [...parts, name], augmented);
  return new StateLayout(group, parts, [...augmented, { name, size }]);
}

/** The belief with a landmark that has been seen once, and its covariance with everything else. */
export function withLandmark(belief: Belief, name: string, sensor: BoundSensor, observation: Observation): Belief {
  const { position, root } = placeLandmark(sensor, belief.mean, observation);
  const [rows, size, n] = [sensor.model.size, position.length, belief.layout.tangentSize];
  const { jacobian, linkJacobian } = sensor;

  // From H·δx + J·δl + noise = 0: δl = −G·δx + noise of covariance (JᵀJ)⁻¹, with G = (JᵀJ)⁻¹·Jᵀ·H.
  const [transposed, gain, cross] = [size * rows, size * n, size * n].map((length) => new Float64Array(length));
  transpose(linkJacobian, transposed, rows, size);
  solveFactored(root, transposed, size, rows);
  multiply(transposed, jacobian, gain, size, rows, n);
  multiply(gain, belief.covariance, cross, size, n, n);
  const own = congruence(gain, belief.covariance, size, n);
  multiplyByTransposed(transposed, transposed, root, size, rows, size);

  const grown = belief.rearranged(layoutWith(belief.layout, name, size));
  const { offset, tangentOffset } = grown.layout.block(name);
  const m = n + size;
  grown.mean.set(position, offset);
  for (let i = 0; i < size; i++) {
    const row = tangentOffset + i;
    for (let j = 0; j < n; j++) {
      const column = j < tangentOffset ? j : j + size;
      grown.covariance[row * m + column] = grown.covariance[column * m + row] = -cross[i * n + j];
    }
    for (let j = 0; j < size; j++)
      grown.covariance[row * m + tangentOffset + j] = own[i * size + j] + root[i * size + j];
  }
  return grown;
}

export function withoutLandmark(belief: Belief, name: string): Belief {
  const { group, parts, augmented } = belief.layout;
  const column = parts.indexOf(name) - 1;
  const others = augmented.filter((part) => part.name !== name);
  return belief.rearranged(
    new StateLayout(
      column >= 0 ? resizedGroup(group, column) : group,
      parts.filter((part) => part !== name),
      others,
    ),
  );
}
