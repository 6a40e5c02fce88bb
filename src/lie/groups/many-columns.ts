// SE_K(n) for any K, and the way from one K to the next.
import { checkCount, checkKeys } from "../../core/checks.js";
import { InputError } from "../../core/errors.js";
import type { LieGroup } from "../group.js";
import { Pose, PoseGroup, type Rotations, SE2, SE23, type SE23Group, SE3 } from "./pose.js";
import { SO2 } from "./so2.js";
import { SO3 } from "./so3.js";

const byName = /* @__PURE__ */ new Map<string, LieGroup>();

/** An `SE23` that has gained columns, such as landmarks. */
class InertialPose<R extends SO2 | SO3> extends Pose<R> {
  get velocity(): number[] {
    return this.column(0);
  }
}

class InertialPoseGroup<R extends SO2 | SO3> extends PoseGroup<R, number> {
  override wrap(data: number[]): Pose<R> {
    return new InertialPose<R>(this, data);
  }
}

function poseGroup<R extends SO2 | SO3>(
  name: string,
  rotations: Rotations<R>,
  columnCount: number,
  positionColumn: number,
): PoseGroup<R, number> {
  checkCount(columnCount, 1, "The number of columns");
  const Group = positionColumn === 1 ? InertialPoseGroup : PoseGroup;
  if (!byName.has(name)) byName.set(name, new Group(name, rotations, columnCount, positionColumn));
  return byName.get(name) as PoseGroup<R, number>;
}

/** A planar rotation with K columns. */
export type SEK2<K extends number = number> = Pose<SO2, K>;
/**
 * SE_K(2). The tangent is the angle, then each column; the first is the position. The same K gives the same group, and
 * `SEK2(1)` is `SE2`.
 */
export function SEK2<K extends number>(columnCount: K): PoseGroup<SO2, K>;
export function SEK2(columnCount: number): PoseGroup<SO2, number> {
  return columnCount === 1 ? SE2 : poseGroup(`SEK2(${columnCount})`, SO2, columnCount, 0);
}

/** A rotation of space with K columns. */
export type SEK3<K extends number = number> = Pose<SO3, K>;
/** `SEK3(2)` is `SE23`. */
export function SEK3(columnCount: 2): SE23Group;
/**
 * SE_K(3). The tangent is the rotation vector, then each column. The columns begin with velocity and position, or with
 * the position if `velocity` is false, as in an `SE3` that has gained landmarks. `SEK3(1)` is `SE3`.
 */
export function SEK3<K extends number>(columnCount: K, options?: { velocity?: boolean }): PoseGroup<SO3, K>;
export function SEK3(columnCount: number, options: { velocity?: boolean } = {}): PoseGroup<SO3, number> {
  checkKeys(options, ["velocity"], "SEK3");
  if (columnCount === 1) return SE3;
  if (options.velocity === false) return poseGroup(`SEK3(${columnCount}, no velocity)`, SO3, columnCount, 0);
  return columnCount === 2 ? SE23 : poseGroup(`SEK3(${columnCount})`, SO3, columnCount, 1);
}

/** The group with one more column, or without the one at `removed`. Its position is the same column as before. */
export function resizedGroup<R extends SO2 | SO3>(group: LieGroup, removed?: number): LieGroup<Pose<R>> {
  if (!(group instanceof PoseGroup)) throw new InputError("group-mismatch", "Only a state on SE_K(n) has columns.");
  const count = (group.columnCount as number) + (removed === undefined ? 1 : -1);
  const velocity = group.positionColumn === 1 && removed !== 0;
  return (group.pointSize === 2 ? SEK2(count) : SEK3(count, { velocity })) as LieGroup as LieGroup<Pose<R>>;
}
