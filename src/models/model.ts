// What a model is. Models know no estimator, no choice of error, and not which of their parameters are estimated.
import type { GroupElement, LieGroup } from "../lie/group.js";
import type { Parameter } from "./parameter.js";

/**
 * Numbers by name: the parts of the state, and a model's parameters. A 3-D rotation is a unit quaternion (w, x, y, z)
 * and a 2-D one is (cos, sin); both map body to world.
 */
export type Values<Name extends string = string> = Readonly<Record<Name, Float64Array>>;

/**
 * A row-major Jacobian for each name, in `world-axes`: a rotation is perturbed as Exp(δ)·R, a vector by addition.
 * The arrays start as zeros and keep what the model last wrote, so entries that are always zero need no writing.
 */
export type JacobianBlocks<Name extends string = string> = Readonly<Record<Name, Float64Array>>;

/** What a motion model fills in when an estimator asks for more than the mean. */
export interface StepLinearization<Part extends string = string, Name extends string = string> {
  /** `jacobians.velocity.attitude` is ∂(velocity after the step)/∂(attitude before it); one for each dependency. */
  readonly jacobians: Readonly<Record<Part, JacobianBlocks<Name>>>;
  /** The covariance that the step adds to the group's tangent, in `world-axes`. Only the lower triangle is read. */
  readonly noise: Float64Array;
}

/** How a state moves under an input. */
export interface MotionModel<
  Element extends GroupElement = GroupElement,
  Part extends string = string,
  Name extends string = string,
> {
  /** What it moves. A state may be on any group that begins with the same rotations and vectors. */
  readonly group: LieGroup<Element>;
  /** A name for each rotation and vector of the group, in tangent order. Sensors read them by these names. */
  readonly parts: readonly Part[];
  /** Constants or priors, by name; `{}` if it has none. The estimated ones are the parts `motion.NAME` of the state. */
  readonly parameters: Readonly<Record<Name, Parameter>>;
  /** The parameters that stay above zero while they are estimated. */
  readonly positive?: readonly NoInfer<Name>[];
  /** How many numbers `predict` takes. */
  readonly inputSize: number;
  /**
   * True if the error X̂⁻¹·X moves the same whatever X is, as under any motion that is driven in body axes. The graph
   * estimators then integrate an interval once, not again for each trial of its first state.
   */
  readonly groupAffine?: boolean;
  /**
   * For each part, the parts and parameters that its next value depends on: the blocks of the transition that `step`
   * fills. A part that does not list itself carries its error over unchanged. Estimators do no work outside these
   * blocks. Without `dependencies`, the Jacobians are found numerically.
   */
  readonly dependencies?: Readonly<Record<Part, readonly NoInfer<Part | Name>[]>>;
  /** Moves the parts in `values` by `dt` seconds of constant `input`, in place. `dt` may be negative. */
  step(
    values: Values<Part | Name>,
    input: Float64Array,
    dt: number,
    linearization?: StepLinearization<Part, Part | Name>,
  ): void;
}

/** What a sensor needs a part of the state to be: a rotation, or a vector of this size. */
export type PartShape = "rotation2" | "rotation3" | number;

/** How a measurement follows from a state. */
export interface SensorModel<Part extends string = string, Name extends string = string, Link extends string = string> {
  /** Its estimated parameters are the parts `NAME.PARAMETER` of the state. */
  readonly name: string;
  /** The parts of the state that it needs. It may also read `angularRate`, the rate of `attitude` in body axes. */
  readonly reads: Readonly<Record<Part, PartShape>>;
  /**
   * For a sensor of change since its previous measurement: names under which it is given parts of the state at that
   * moment, such as `{ earlierPosition: "position" }`. Its first measurement only marks the start.
   */
  readonly previous?: Readonly<Partial<Record<Link, NoInfer<Part>>>>;
  /** For a sensor of points in the world: it is given the point, in world axes, as `landmark`. */
  readonly landmark?: {
    readonly size: number;
    /** Writes into `values.landmark` the point that gives this measurement. Without it, points must be known. */
    locate?(values: Values<Part | Name | Link>, measured: Float64Array): void;
  };
  /** Constants or priors, by name. A sensor with a prior must be among the estimator's `sensors`. */
  readonly parameters?: Readonly<Record<Name, Parameter>>;
  /** The parameters that stay above zero while they are estimated. */
  readonly positive?: readonly NoInfer<Name>[];
  /** Seconds by which its stamps are later than the motion's clock. The estimators apply it; the model need not. */
  readonly delay?: Parameter;
  /** The length of the residual, and of a measurement's noise. */
  readonly size: number;
  /** The length of a measured value, where that differs from `size`, as for a quaternion. */
  readonly valueSize?: number;
  /**
   * True if it measures the same however the world is turned about the vertical, as a velocity in body axes does. The
   * estimators do not need it. In a configuration it tells a velocity in body axes from one in world axes.
   */
  readonly blindToHeading?: boolean;
  /** Writes predicted minus measured into every entry of `out`, not weighted. */
  residual(values: Values<Part | Name | Link>, measured: Float64Array, out: Float64Array): void;
  /** The residual's derivatives. Without this method they are found numerically. */
  jacobians?(values: Values<Part | Name | Link>, measured: Float64Array, out: JacobianBlocks<Part | Name | Link>): void;
}
