// SE_K(n): a rotation and K columns that it turns. SE(n) is K = 1.
import { checkIndex, checkVector } from "../../core/checks.js";
import { InputError } from "../../core/errors.js";
import { GroupElement, LieGroup } from "../group.js";
import type { GroupKernel } from "../kernel.js";
import { copyOf } from "../values.js";
import { dataFromParts, describeParts } from "./parts.js";
import { rigidForm } from "./rigid-form.js";
import { rotatePlanar, SO2 } from "./so2.js";
import { rotateSpatial, SO3 } from "./so3.js";

/** @internal SO(2) or SO(3). It makes the kernel, so that a program in space bundles none for the plane. */
export type Rotations<R extends SO2 | SO3> = LieGroup<R> & { kernelWith(columnCount: number): GroupKernel };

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

  /** The column that `act` adds, in world axes: the first, or the second if the group has a velocity. */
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
  constructor(name: string, rotations: Rotations<R>, columnCount: K, positionColumn = 0) {
    const form = rigidForm(rotations.pointSize === 2 ? 2 : 3, columnCount, positionColumn);
    const named = positionColumn ? ["velocity", "position"] : ["position"];
    const columns = Array.from({ length: columnCount }, (_, i) => named[i] ?? `column ${i}`);
    super({ name, kernel: rotations.kernelWith(columnCount), form }, ["attitude", ...columns]);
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

/** What makes an inertial state. A part that is left out is the identity's. */
export interface InertialParts {
  /** From the body's axes to the world's. */
  rotation?: SO3;
  /** In world axes. */
  velocity?: ArrayLike<number>;
  /** In world axes. */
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
export const SE2 = /* @__PURE__ */ new RigidMotionGroup<SO2>("SE2", SO2, 1);

/** A pose in space. */
export type SE3 = Pose<SO3, 1>;
/** Poses in space, from body to world. The tangent is the rotation vector, then the translation. */
export const SE3 = /* @__PURE__ */ new RigidMotionGroup<SO3>("SE3", SO3, 1);

/** A pose with a velocity. */
export type SE23 = SE23Element;
/** SE_2(3), the inertial state. The tangent is rotation, velocity, position. */
export const SE23 = /* @__PURE__ */ new SE23Group("SE23", SO3, 2, 1);
