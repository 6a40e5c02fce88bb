import { SE2, SE3 } from "../../lie/groups/pose.js";
import type { GroupKernel } from "../../lie/kernel.js";
import type { Manifold } from "../../lie/manifold.js";
import type { Vector } from "../../linalg/plain.js";

/** What differs between 2-D and 3-D pose graphs. A pose is the group's stored numbers: rotation, then translation. */
export interface PoseSpace {
  readonly kernel: GroupKernel;
  /** Steps as X·Exp(ξ). */
  readonly manifold: Manifold<unknown>;
  /** Stores a pose in g2o's terms at `at`. */
  store(pose: readonly number[], out: Vector, at: number): void;
  /** The pose stored at `at`, in g2o's terms. */
  read(poses: ArrayLike<number>, at: number): number[];
}

const PLANE: PoseSpace = {
  kernel: SE2.kernel,
  manifold: SE2.manifold("left-invariant"),
  store(pose, out, at) {
    out[at] = Math.cos(pose[2]);
    out[at + 1] = Math.sin(pose[2]);
    out[at + 2] = pose[0];
    out[at + 3] = pose[1];
  },
  read: (poses, at) => [poses[at + 2], poses[at + 3], Math.atan2(poses[at + 1], poses[at])],
};

const SPACE: PoseSpace = {
  kernel: SE3.kernel,
  manifold: SE3.manifold("left-invariant"),
  store(pose, out, at) {
    const norm = Math.hypot(pose[3], pose[4], pose[5], pose[6]);
    out[at] = pose[6] / norm;
    for (let i = 0; i < 3; i++) {
      out[at + 1 + i] = pose[3 + i] / norm;
      out[at + 4 + i] = pose[i];
    }
  },
  read: (p, at) => [p[at + 4], p[at + 5], p[at + 6], p[at + 1], p[at + 2], p[at + 3], p[at]],
};

export const POSE_SPACES = { 2: PLANE, 3: SPACE };
