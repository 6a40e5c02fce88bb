import { EigenvalueDecomposition } from "ml-matrix";
import { SE2, SE3 } from "../../lie/groups/pose.js";
import type { GroupKernel } from "../../lie/kernel.js";
import { zeros } from "../../lie/kernels/blocks.js";
import type { Manifold } from "../../lie/manifold.js";
import { quaternionToMatrix } from "../../lie/quaternion.js";

/** What differs between 2-D and 3-D pose graphs. A pose is the group's stored numbers: rotation, then translation. */
export interface PoseSpace {
  readonly dimension: 2 | 3;
  readonly kernel: GroupKernel;
  /** Steps as X·Exp(ξ). */
  readonly manifold: Manifold<unknown>;
  fromG2o(pose: readonly number[]): number[];
  toG2o(pose: ArrayLike<number>): number[];
  /** Row-major. */
  rotationMatrix(pose: ArrayLike<number>): number[];
  /** The stored numbers of the rotation nearest to a row-major matrix; in the plane, to its first row. */
  nearestRotation(matrix: readonly number[]): number[];
  /** g2o's error vector of a pose E near the identity, and its derivative by ξ in E·Exp(ξ), whose zeros are not written. */
  error(pose: Float64Array, error: Float64Array, slope: Float64Array | undefined): void;
}

const PLANE: PoseSpace = {
  dimension: 2,
  kernel: SE2.kernel,
  manifold: SE2.manifold("left-invariant"),
  fromG2o: ([x, y, yaw]) => [Math.cos(yaw), Math.sin(yaw), x, y],
  toG2o: (pose) => [pose[2], pose[3], Math.atan2(pose[1], pose[0])],
  rotationMatrix: (pose) => [pose[0], -pose[1], pose[1], pose[0]],
  nearestRotation([cos, minusSin]) {
    const yaw = Math.atan2(-minusSin, cos);
    return [Math.cos(yaw), Math.sin(yaw)];
  },
  error(pose, error, slope) {
    error[0] = pose[2];
    error[1] = pose[3];
    error[2] = Math.atan2(pose[1], pose[0]);
    if (!slope) return;
    slope[1] = slope[5] = pose[0];
    slope[2] = -pose[1];
    slope[4] = pose[1];
    slope[6] = 1;
  },
};

const rotation = new Float64Array(9);

const SPACE: PoseSpace = {
  dimension: 3,
  kernel: SE3.kernel,
  manifold: SE3.manifold("left-invariant"),
  fromG2o([x, y, z, qx, qy, qz, qw]) {
    const norm = Math.hypot(qx, qy, qz, qw);
    return [qw / norm, qx / norm, qy / norm, qz / norm, x, y, z];
  },
  toG2o: (pose) => [4, 5, 6, 1, 2, 3, 0].map((i) => pose[i]),
  rotationMatrix(pose) {
    const matrix = zeros(9);
    quaternionToMatrix(pose, matrix);
    return matrix;
  },
  /** tr(MᵀR(q)) is a quadratic form in q, so the best q is its leading eigenvector. It is never a reflection. */
  nearestRotation([xx, xy, xz, yx, yy, yz, zx, zy, zz]) {
    const form = [
      [xx + yy + zz, zy - yz, xz - zx, yx - xy],
      [zy - yz, xx - yy - zz, xy + yx, xz + zx],
      [xz - zx, xy + yx, yy - xx - zz, yz + zy],
      [yx - xy, xz + zx, yz + zy, zz - xx - yy],
    ];
    return new EigenvalueDecomposition(form, { assumeSymmetric: true }).eigenvectorMatrix.getColumn(3);
  },
  error(pose, error, slope) {
    // Of q and −q, g2o takes the one with w ≥ 0.
    const sign = pose[0] < 0 ? -1 : 1;
    for (let i = 0; i < 3; i++) {
      error[i] = pose[4 + i];
      error[3 + i] = sign * pose[1 + i];
    }
    if (!slope) return;
    quaternionToMatrix(pose, rotation);
    // [0 R; (w·I + v^)/2 0].
    for (let i = 0; i < 3; i++) {
      for (let j = 0; j < 3; j++) slope[6 * i + 3 + j] = rotation[3 * i + j];
      slope[18 + 6 * i + i] = (sign * pose[0]) / 2;
      slope[18 + 6 * i + ((i + 1) % 3)] = -error[3 + ((i + 2) % 3)] / 2;
      slope[18 + 6 * i + ((i + 2) % 3)] = error[3 + ((i + 1) % 3)] / 2;
    }
  },
};

export const POSE_SPACES = { 2: PLANE, 3: SPACE };
