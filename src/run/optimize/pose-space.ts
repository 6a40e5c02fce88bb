import { SE2, SE3 } from "../../lie/groups/pose.js";
import type { GroupKernel } from "../../lie/kernel.js";
import type { Manifold } from "../../lie/manifold.js";

/** What differs between 2-D and 3-D pose graphs. A pose is the group's stored numbers: rotation, then translation. */
export interface PoseSpace {
  readonly kernel: GroupKernel;
  /** Steps as X·Exp(ξ). */
  readonly manifold: Manifold<unknown>;
  /** The pose stored at `at`, in g2o's terms. */
  read(poses: ArrayLike<number>, at: number): number[];
}

const PLANE: PoseSpace = {
  kernel: SE2.kernel,
  manifold: SE2.manifold("left-invariant"),
  read: (poses, at) => [poses[at + 2], poses[at + 3], Math.atan2(poses[at + 1], poses[at])],
};

const SPACE: PoseSpace = {
  kernel: SE3.kernel,
  manifold: SE3.manifold("left-invariant"),
  read: (p, at) => [p[at + 4], p[at + 5], p[at + 6], p[at + 1], p[at + 2], p[at + 3], p[at]],
};

export const POSE_SPACES = { 2: PLANE, 3: SPACE };
