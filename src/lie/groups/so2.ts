import { checkFinite, checkVector } from "../../core/checks.js";
import { GroupElement, LieGroup } from "../group.js";
import type { GroupKernel } from "../kernel.js";
import { PlanarKernel } from "../kernels/planar.js";
import { rigidForm } from "./rigid-form.js";

/** An element of SO(2). */
export class SO2Element extends GroupElement {
  /** Counter-clockwise, in radians from −π to π. */
  get angle(): number {
    return Math.atan2(this.data[1], this.data[0]);
  }

  override act(point: ArrayLike<number>): number[] {
    checkVector(point, 2, "The point");
    return rotatePlanar(this.data, point);
  }

  /** @internal */
  override describe(): string {
    return `{ angle: ${Number(this.angle.toPrecision(6))} }`;
  }
}

export function rotatePlanar(x: number[], point: ArrayLike<number>): number[] {
  return [x[0] * point[0] - x[1] * point[1], x[1] * point[0] + x[0] * point[1]];
}

/** The type of `SO2`. */
export class SO2Group extends LieGroup<SO2> {
  /** @internal */
  constructor() {
    super({ name: "SO2", kernel: new PlanarKernel(0), form: rigidForm(2, 0) }, ["attitude"]);
  }

  /** @internal */
  wrap(data: number[]): SO2 {
    return new SO2Element(this, data);
  }

  /** @internal */
  kernelWith(columnCount: number): GroupKernel {
    return new PlanarKernel(columnCount);
  }

  /** The counter-clockwise rotation by an angle in radians. */
  fromAngle(angle: number): SO2 {
    checkFinite(angle, "The angle");
    return this.exp([angle]);
  }
}

/** A rotation of the plane. */
export type SO2 = SO2Element;
/** Rotations of the plane. The tangent is the angle, in radians. */
export const SO2 = /* @__PURE__ */ new SO2Group();
