import { Bundle, BundleGroup } from "./bundle.js";
import { dataFromParts, describeParts } from "./parts.js";
import type { InertialParts } from "./pose.js";
import { Rn, type RnGroup } from "./rn.js";
import { type SO3Group, SO3 } from "./so3.js";

/** An element of SO(3)×R³×R³. */
export class DecoupledElement extends Bundle<{ rotation: SO3Group; velocity: RnGroup<3>; position: RnGroup<3> }> {
  /** The rotation from the body's axes to the world's. */
  get rotation(): SO3 {
    return this.get("rotation");
  }

  /** In world axes. */
  get velocity(): number[] {
    return this.get("velocity").vector;
  }

  /** In world axes. */
  get position(): number[] {
    return this.get("position").vector;
  }

  override toString(): string {
    return `Decoupled ${describeParts(this.rotation, { velocity: this.velocity, position: this.position })}`;
  }
}

/** The type of `Decoupled`. */
export class DecoupledGroup extends BundleGroup<
  { rotation: SO3Group; velocity: RnGroup<3>; position: RnGroup<3> },
  DecoupledElement
> {
  /** @internal */
  constructor() {
    super({ rotation: SO3, velocity: Rn(3), position: Rn(3) }, "Decoupled", ["attitude", "velocity", "position"]);
  }

  /** @internal */
  override wrap(data: number[]): Decoupled {
    return new DecoupledElement(this, data);
  }

  /** From the same parts as `SE23.from`, or from the members' elements. */
  override from(parts: InertialParts | Decoupled["members"]): Decoupled {
    const plain = Object.entries(parts ?? {}).map(([name, part]: [string, unknown]) => {
      return [name, Rn(3).has(part) ? part.vector : part] as const;
    });
    return this.wrap(dataFromParts(this, SO3, ["velocity", "position"], Object.fromEntries(plain) as InertialParts));
  }
}

/** A rotation, a velocity and a position that compose each by itself. */
export type Decoupled = DecoupledElement;
/** The bundle SO(3)×R³×R³ of an ordinary error-state filter. It has the storage and tangent order of `SE23`. */
export const Decoupled = /* @__PURE__ */ new DecoupledGroup();
