// SE_K(n): a rotation and K columns that it turns. SE(n) is K = 1.
import { checkVector } from "../../core/checks.js";
import { InputError } from "../../core/errors.js";
import { GroupElement, LieGroup } from "../group.js";
import { PlanarKernel } from "../kernels/planar.js";
import { SpatialKernel } from "../kernels/spatial.js";
import { checkCount, checkIndex, copyOf } from "../values.js";
import { dataFromParts, describeParts } from "./parts.js";
import { rigidForm } from "./rigid-form.js";
import { rotatePlanar, SO2 } from "./so2.js";
import { rotateSpatial, SO3 } from "./so3.js";

/** An element of SE_K(2) or SE_K(3), with a rotation of type `R`. */
export class Pose<R extends SO2 | SO3 = SO2 | SO3, K extends number = number> extends GroupElement {
  private get layout(): PoseGroup<R, K> {
    return this.group as LieGroup as PoseGroup<R, K>;
  }

  /** K. */
  get columnCount(): K {
    return this.layout.columnCount;
  }

  /** The rotation from the body's axes to the world's. */
  get rotation(): R {
    const { rotations } = this.layout;
    return rotations.wrap(this.data.slice(0, rotations.kernel.ambientSize));
  }

  /** The column that `act` adds, in world axes: the first, or the second in space when K ≥ 2 (velocity is first). */
  get position(): number[] {
    return this.column(this.layout.positionColumn);
  }

  /** A column, counted from 0, in world axes. */
  column(index: number): number[] {
    checkIndex(index, this.columnCount, "The column");
    const { offset, size } = this.group.kernel.blocks[1 + index];
    return this.data.slice(offset, offset + size);
  }

  override act(point: ArrayLike<number>): number[] {
    const { data } = this;
    const { pointSize, positionOffset } = this.layout;
    if (pointSize === 2) checkVector(point, 2, "The point");
    const out = pointSize === 2 ? rotatePlanar(data, point) : rotateSpatial(data, point);
    for (let i = 0; i < pointSize; i++) out[i] += data[positionOffset + i];
    return out;
  }

  /** @internal */
  override describe(): string {
    if (this.columnCount === 1) return describeParts(this.rotation, { position: this.position });
    const columns = Array.from({ length: this.columnCount }, (_, i) => [`column ${i}`, this.column(i)] as const);
    return describeParts(this.rotation, Object.fromEntries(columns));
  }
}

/** An element of SE_2(3). */
export class SE23Element extends Pose<SO3, 2> {
  /** The first column, in world axes. */
  get velocity(): number[] {
    return this.column(0);
  }

  /** @internal */
  override describe(): string {
    return describeParts(this.rotation, { velocity: this.velocity, position: this.position });
  }
}

/** The type of the groups SE_K(2) and SE_K(3). */
export class PoseGroup<R extends SO2 | SO3, K extends number, E extends Pose<R, K> = Pose<R, K>> extends LieGroup<E> {
  /** K. */
  readonly columnCount: K;
  /** @internal */
  readonly rotations: LieGroup<R>;
  /** @internal */
  readonly positionColumn: number;
  /** @internal */
  readonly positionOffset: number;

  /** @internal */
  constructor(rotations: LieGroup<R>, columnCount: K) {
    const dimension = rotations.pointSize === 2 ? 2 : 3;
    const positionColumn = dimension === 3 && columnCount > 1 ? 1 : 0;
    const isInertial = dimension === 3 && columnCount === 2;
    super({
      name: columnCount === 1 ? `SE${dimension}` : isInertial ? "SE23" : `SEK${dimension}(${columnCount})`,
      kernel: dimension === 2 ? new PlanarKernel(columnCount) : new SpatialKernel(columnCount),
      form: rigidForm(dimension, columnCount, positionColumn),
    });
    this.columnCount = columnCount;
    this.rotations = rotations;
    this.positionColumn = positionColumn;
    this.positionOffset = this.kernel.blocks[1 + positionColumn].offset;
  }

  /** @internal */
  wrap(data: number[]): E {
    return new Pose<R, K>(this, data) as E;
  }

  /** From a rotation and all K columns, in world axes. */
  fromColumns(rotation: R, columns: ArrayLike<ArrayLike<number>>): E {
    if (columns?.length !== this.columnCount) {
      const found = columns?.length ?? "none";
      throw new InputError("wrong-size", `${this.name} needs ${this.columnCount} columns, but has ${found}.`);
    }
    const data = copyOf(this.rotations.toAmbient(rotation));
    for (let i = 0; i < columns.length; i++) {
      checkVector(columns[i], this.pointSize, `Column ${i}`);
      data.push(...Array.from(columns[i]));
    }
    return this.wrap(data);
  }
}

/** The type of `SE2` and `SE3`. */
export class RigidMotionGroup<R extends SO2 | SO3> extends PoseGroup<R, 1> {
  /** From the body's rotation and position in the world. A part that is left out is the identity's. */
  from(parts: { rotation?: R; position?: ArrayLike<number> }): Pose<R, 1> {
    return this.wrap(dataFromParts(this, this.rotations, ["position"], parts));
  }
}

/** The body's rotation, and its velocity and position in world axes. A part that is left out is the identity's. */
export interface InertialParts {
  rotation?: SO3;
  velocity?: ArrayLike<number>;
  position?: ArrayLike<number>;
}

/** The type of `SE23`. */
export class SE23Group extends PoseGroup<SO3, 2, SE23Element> {
  /** @internal */
  override wrap(data: number[]): SE23 {
    return new SE23Element(this, data);
  }

  /** From rotation, velocity and position. */
  from(parts: InertialParts): SE23 {
    return this.wrap(dataFromParts(this, SO3, ["velocity", "position"], parts));
  }
}

/** A pose in the plane. */
export type SE2 = Pose<SO2, 1>;
/** Poses in the plane, from body to world. The tangent is (θ, x, y). */
export const SE2 = /* @__PURE__ */ new RigidMotionGroup<SO2>(SO2, 1);

/** A pose in space. */
export type SE3 = Pose<SO3, 1>;
/** Poses in space, from body to world. The tangent is the rotation vector, then the translation. */
export const SE3 = /* @__PURE__ */ new RigidMotionGroup<SO3>(SO3, 1);

/** A pose with a velocity. */
export type SE23 = SE23Element;
/** SE_2(3), the inertial state. The tangent is rotation, velocity, position. */
export const SE23 = /* @__PURE__ */ new SE23Group(SO3, 2);

const planarGroups = /* @__PURE__ */ new Map<number, PoseGroup<SO2, number>>();
const spatialGroups = /* @__PURE__ */ new Map<number, PoseGroup<SO3, number>>();

function poseGroup<R extends SO2 | SO3>(
  known: Map<number, PoseGroup<R, number>>,
  rotations: LieGroup<R>,
  columnCount: number,
): PoseGroup<R, number> {
  checkCount(columnCount, 1, "The number of columns");
  const group = known.get(columnCount) ?? new PoseGroup(rotations, columnCount);
  known.set(columnCount, group);
  return group;
}

/** A planar rotation with K columns. */
export type SEK2<K extends number = number> = Pose<SO2, K>;
/** SE_K(2). The tangent is the angle, then each column. The same K gives the same group; `SEK2(1)` is `SE2`. */
export function SEK2<K extends number>(columnCount: K): PoseGroup<SO2, K>;
export function SEK2(columnCount: number): PoseGroup<SO2, number> {
  return columnCount === 1 ? SE2 : poseGroup(planarGroups, SO2, columnCount);
}

/** A rotation of space with K columns. */
export type SEK3<K extends number = number> = Pose<SO3, K>;
/** SE_K(3). The tangent is the rotation vector, then each column. `SEK3(1)` is `SE3`, and `SEK3(2)` is `SE23`. */
export function SEK3(columnCount: 2): SE23Group;
export function SEK3<K extends number>(columnCount: K): PoseGroup<SO3, K>;
export function SEK3(columnCount: number): PoseGroup<SO3, number> {
  return columnCount === 1 ? SE3 : columnCount === 2 ? SE23 : poseGroup(spatialGroups, SO3, columnCount);
}

/** The group of `element` with one column more or fewer. */
export function resizedGroup<R extends SO2 | SO3>(element: Pose<R>, change: 1 | -1): LieGroup<Pose<R>> {
  if (!(element instanceof Pose)) throw new InputError("group-mismatch", "Only a state on SE_K(n) has columns.");
  const count = element.columnCount + change;
  return (element.group.pointSize === 2 ? SEK2(count) : SEK3(count)) as LieGroup as LieGroup<Pose<R>>;
}
