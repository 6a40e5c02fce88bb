import { SO2 } from "../lie/groups/so2.js";
import { SO3 } from "../lie/groups/so3.js";
import type { Block } from "../lie/kernel.js";
import type { Manifold } from "../lie/manifold.js";
import type { Belief } from "./belief.js";
import type { StateLayout } from "./layout.js";
import type { MotionModel } from "../models/model.js";
import type { Dimension } from "../models/geometry.js";

/** A part of the state that results report, and where it is in the form's mean and tangent. */
export type ReportedPart = Omit<Block, "kind"> & { name: string };

/** The parts that results report if the motion has them, in this order. */
const REPORTED = ["attitude", "velocity", "position", "motion.gyroBias", "motion.accelBias"];

/** The parts of a state that results report, in a fixed order with the attitude first, for any estimator's layout. */
export class StateForm {
  readonly parts: ReportedPart[] = [];
  readonly ambientSize: number = 0;
  readonly tangentSize: number = 0;
  private readonly rotations: Manifold<SO2> | Manifold<SO3>;
  /** For the last layout: the indices of the reported mean and tangent in it, and whether the tangents are equal. */
  private places: { layout: StateLayout; ambient: Int32Array; tangent: Int32Array; isSame: boolean } | undefined;

  constructor(
    readonly dimension: Dimension,
    names: readonly string[] = REPORTED,
  ) {
    this.rotations = dimension === 2 ? SO2.manifold("world-axes") : SO3.manifold("world-axes");
    for (const name of REPORTED.filter((each) => names.includes(each))) {
      const [size, tangentSize] = name === "attitude" ? (dimension === 2 ? [2, 1] : [4, 3]) : [dimension, dimension];
      this.parts.push({ name, size, tangentSize, offset: this.ambientSize, tangentOffset: this.tangentSize });
      this.ambientSize += size;
      this.tangentSize += tangentSize;
    }
  }

  /** For a motion whose group begins with the attitude. */
  static of({ group, parts, parameters }: MotionModel): StateForm {
    const dimension = group.kernel.blocks[0].kind === "rotation2" ? 2 : 3;
    return new StateForm(dimension, [...parts, ...Object.keys(parameters).map((name) => `motion.${name}`)]);
  }

  part(name: string): ReportedPart | undefined {
    return this.parts.find((part) => part.name === name);
  }

  /** Copies the reported parts, and their covariance in `world-axes`, out of a belief. */
  gather(belief: Belief, mean: Float64Array, covariance: Float64Array): void {
    const { ambient, tangent, isSame } = this.placesIn(belief.layout);
    const [size, n] = [this.tangentSize, belief.layout.tangentSize];
    for (let i = 0; i < ambient.length; i++) mean[i] = belief.mean[ambient[i]];
    const source = belief.covariance;
    if (isSame) return covariance.set(source);
    for (let i = 0; i < size; i++) {
      for (let j = 0; j < size; j++) covariance[i * size + j] = source[tangent[i] * n + tangent[j]];
    }
  }

  /** out = y ⊟ x in `world-axes`. */
  minus(y: Float64Array, x: Float64Array, out: Float64Array): void {
    const [{ size, tangentSize }] = this.parts;
    this.rotations.minus(y, x, out);
    for (let i = size, j = tangentSize; i < this.ambientSize; i++, j++) out[j] = y[i] - x[i];
  }

  private placesIn(layout: StateLayout): NonNullable<StateForm["places"]> {
    if (this.places?.layout === layout) return this.places;
    const blocks = this.parts.map(({ name }) => layout.block(name));
    const run = (start: number, length: number): number[] => Array.from({ length }, (_, i) => start + i);
    const tangent = Int32Array.from(
      blocks.flatMap(({ tangentOffset, tangentSize }) => run(tangentOffset, tangentSize)),
    );
    return (this.places = {
      layout,
      ambient: Int32Array.from(blocks.flatMap(({ offset, size }) => run(offset, size))),
      tangent,
      isSame: tangent.length === layout.tangentSize && tangent.every((place, i) => place === i),
    });
  }
}
