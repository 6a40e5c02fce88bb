import { InputError } from "../core/errors.js";
import type { GroupElement, LieGroup } from "../lie/group.js";
import type { Block } from "../lie/kernel.js";
import type { Manifold } from "../lie/manifold.js";
import type { MotionModel, PartShape, SensorModel } from "../models/model.js";
import { type Parameter, isEstimated, nominalValue, perComponent } from "../models/parameter.js";

/** The prefix of a motion model's parameters among a state's parts. */
export const MOTION = "motion";

/** A Euclidean part of the state, with its prior. */
export interface Augmentation {
  name: string;
  value: Float64Array;
  sigma: Float64Array;
  walk: Float64Array;
  positive: boolean;
  decay?: Decay;
}

/** The mean of a part returns to `value`, by 1/e in `timeConstant` seconds. */
export interface Decay {
  value: Float64Array;
  timeConstant: number;
}

export function parametersOf(sensor: SensorModel): Record<string, Parameter> {
  return sensor.delay === undefined ? { ...sensor.parameters } : { ...sensor.parameters, delay: sensor.delay };
}

/** The parameters that these models ask to have estimated: the motion's first, then each sensor's. */
export function augmentationsOf(motion: MotionModel | undefined, sensors: readonly SensorModel[]): Augmentation[] {
  const names = [MOTION, ...sensors.map(({ name }) => name)];
  const repeated = names.find((name, i) => names.indexOf(name) < i);
  if (repeated)
    throw new InputError("duplicate-name", `Two models are named "${repeated}". Give each sensor its own name.`);
  return [motion?.parameters ?? {}, ...sensors.map(parametersOf)].flatMap((parameters, owner) =>
    Object.entries(parameters).flatMap(([key, parameter]) => {
      if (!isEstimated(parameter)) return [];
      const [name, value] = [`${names[owner]}.${key}`, nominalValue(parameter)];
      const sigma = perComponent(parameter.sigma, value.length, `The sigma of ${name}`);
      const positive = [motion, ...sensors][owner]?.positive?.includes(key) ?? false;
      if (positive && value.some((each) => each <= 0))
        throw new InputError("out-of-range", `${name} must be more than 0.`);
      const { timeConstant = Infinity } = parameter;
      if (!(timeConstant > 0))
        throw new InputError("out-of-range", `The time constant of ${name} must be more than 0.`);
      const steadyWalk = sigma.map((each) => each * Math.sqrt(2 / timeConstant));
      const walk = perComponent(parameter.walk ?? steadyWalk, value.length, `The walk of ${name}`);
      return [
        { name, value, sigma, positive, walk, ...(timeConstant < Infinity && { decay: { value, timeConstant } }) },
      ];
    }),
  );
}

/** Refuses a sensor with an estimated parameter that is not in the state or among the listed ones. */
export function checkListed(sensor: SensorModel, listed: readonly Augmentation[], layout: StateLayout): void {
  for (const { name } of augmentationsOf(undefined, [sensor])) {
    if (layout.blocks.has(name) || listed.some((each) => each.name === name)) continue;
    throw new InputError(
      "unknown-name",
      `${name} is to be estimated, so its sensor must be among the estimator's "sensors".`,
    );
  }
}

export function shapeOf({ kind, size }: Block): PartShape {
  return kind === "vector" ? size : kind;
}

export function describeShape(shape: PartShape): string {
  return typeof shape === "number" ? `a vector of ${shape}` : `a ${shape.at(-1)}-D rotation`;
}

export interface AugmentedPart {
  name: string;
  size: number;
  positive?: boolean;
  decay?: Decay;
}

/** x + delta down to half of x, and from there an exponential tail, so that the result stays above zero. */
export function addKeepingPositive(x: number, delta: number): number {
  return delta > -0.5 * x ? x + delta : 0.5 * x * Math.exp(Math.max(1 + (2 * delta) / x, -2));
}

/** Where each named part lies in a flat state: a group element, then Euclidean parts. */
export class StateLayout {
  readonly blocks = new Map<string, Block>();
  /** The names of the group's blocks. */
  readonly parts: readonly string[];
  readonly ambientSize: number;
  readonly tangentSize: number;
  /** The tangent size of the group alone. */
  readonly groupSize: number;
  private readonly groupAmbientSize: number;
  /** For each augmented number. */
  private readonly positives: boolean[] = [];
  private readonly worldAxes: Manifold<GroupElement>;

  /** @param parts Names for the group's first blocks. The others are named by their place. */
  constructor(
    readonly group: LieGroup<GroupElement>,
    parts: readonly string[],
    readonly augmented: readonly AugmentedPart[],
  ) {
    const { kernel } = group;
    this.parts = kernel.blocks.map((_, i) => parts[i] ?? `block ${i}`);
    this.parts.forEach((name, i) => this.blocks.set(name, kernel.blocks[i]));
    this.worldAxes = group.manifold("world-axes");
    this.ambientSize = this.groupAmbientSize = kernel.ambientSize;
    this.tangentSize = this.groupSize = kernel.tangentSize;
    for (const { name, size, positive = false } of augmented) {
      if (this.blocks.has(name)) throw new InputError("duplicate-name", `The state has two parts named "${name}".`);
      this.blocks.set(name, {
        kind: "vector",
        offset: this.ambientSize,
        size,
        tangentOffset: this.tangentSize,
        tangentSize: size,
      });
      for (let i = 0; i < size; i++) this.positives.push(positive);
      this.ambientSize += size;
      this.tangentSize += size;
    }
  }

  /** Refuses a group that does not begin with the rotations and vectors that the model moves. */
  static forMotion(
    motion: MotionModel,
    group: LieGroup<GroupElement>,
    augmented: StateLayout["augmented"],
    parts = motion.parts,
  ): StateLayout {
    const [needed, given] = [motion.group.kernel.blocks, group.kernel.blocks];
    if (motion.parts.length !== needed.length) {
      const message = `The motion model names ${motion.parts.length} parts, but ${motion.group.name} has ${needed.length}.`;
      throw new InputError("wrong-size", message);
    }
    if (needed.some((block, i) => !given[i] || shapeOf(given[i]) !== shapeOf(block))) {
      throw new InputError(
        "group-mismatch",
        `The motion model moves ${motion.group.name}, but the state is on ${group.name}.`,
      );
    }
    return new StateLayout(group, parts, augmented);
  }

  block(name: string): Block {
    const block = this.blocks.get(name);
    if (block) return block;
    throw new InputError(
      "unknown-name",
      `The state has no part "${name}"; it has ${[...this.blocks.keys()].join(", ")}.`,
    );
  }

  /** out = x ⊞ delta in `world-axes`. `out` may be `x`. */
  plus(x: Float64Array, delta: Float64Array, out: Float64Array): void {
    this.worldAxes.plus(x, delta, out);
    this.addAugmented(x, delta, out);
  }

  /** out = y ⊟ x in `world-axes`. */
  minus(y: Float64Array, x: Float64Array, out: Float64Array): void {
    this.worldAxes.minus(y, x, out);
    this.subtractAugmented(y, x, out);
  }

  subtractAugmented(y: Float64Array, x: Float64Array, out: Float64Array): void {
    for (let i = this.groupAmbientSize, j = this.groupSize; j < this.tangentSize; i++, j++) out[j] = y[i] - x[i];
  }

  addAugmented(x: Float64Array, delta: Float64Array, out: Float64Array): void {
    for (let i = this.groupAmbientSize, j = this.groupSize; j < this.tangentSize; i++, j++) {
      out[i] = this.positives[j - this.groupSize] ? addKeepingPositive(x[i], delta[j]) : x[i] + delta[j];
    }
  }
}
