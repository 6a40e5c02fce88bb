// Errors that an estimator leaves out, and that the reported covariance must still hold: Schmidt's "consider" terms.
import { rotateVector } from "../lie/quaternion.js";
import type { Sensor } from "./sources.js";

/** Where a mean and its covariance hold a part. */
type Parts = (name: string) => { offset: number; tangentOffset: number; tangentSize: number } | undefined;

const direction = new Float64Array(3);

/** An offset of the fixes, an error of the lever arm, and one of the delay times the velocity are errors of the position. */
export function addConsidered(
  sensors: readonly Pick<Sensor, "considered">[],
  parts: Parts,
  mean: Float64Array,
  covariance: Float64Array,
): void {
  for (const { considered } of sensors) {
    const position = considered && parts("position");
    if (!position) continue;
    const [size, { tangentOffset, tangentSize }, velocity] = [
      Math.sqrt(covariance.length),
      position,
      parts("velocity"),
    ];
    for (let axis = 0; axis <= tangentSize; axis++) {
      direction.fill(0);
      if (axis === tangentSize)
        for (let i = 0; velocity && i < 3; i++) direction[i] = mean[velocity.offset + i] * considered.delay;
      else if (tangentSize === 2) direction.set(axis ? [-mean[1], mean[0]] : [mean[0], mean[1]]);
      else {
        direction[axis] = 1;
        rotateVector(mean, direction, direction);
      }
      if (axis < tangentSize) covariance[(tangentOffset + axis) * (size + 1)] += considered.offset[axis] ** 2;
      const variance = axis < tangentSize ? considered.leverArm[axis] ** 2 : 1;
      for (let i = 0; i < tangentSize; i++)
        for (let j = 0; j < tangentSize; j++)
          covariance[(tangentOffset + i) * size + tangentOffset + j] += variance * (direction[i] * direction[j]);
    }
  }
}
