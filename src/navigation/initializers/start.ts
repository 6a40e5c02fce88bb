import { checkVector } from "../../core/checks.js";
import type { Finding } from "../../core/findings.js";
import type { Log } from "../../core/series.js";
import type { SE23 } from "../../lie/groups/pose.js";
import { State } from "../../lie/state.js";
import type { MotionModel } from "../../models/model.js";
import { type Numbers, perComponent } from "../../models/parameter.js";

/** The start's standard deviations in world axes, by part. */
type StatedSigmas = Partial<Record<"attitude" | "velocity" | "position", Numbers>>;

export interface InitialValues {
  position?: number[];
  velocity?: number[];
  attitude: { wxyz?: number[]; yaw?: number };
  sigma?: StatedSigmas;
}

/** A start that the user states: by its values, or as that of a reference. */
export type Initial = InitialValues | { truth: Log; sigma?: StatedSigmas };

/** Where and how a run begins. */
export interface Start {
  /** The motion row that `state` is at. */
  row: number;
  state: State;
  /** In radians: a doubt about the heading that the data left, and that one Gaussian cannot carry through a filter. */
  headingAmbiguity?: number;
  findings: Finding[];
  /** Set if later samples may give a better one. */
  isProvisional?: boolean;
}

export interface InertialSigmas {
  attitude: Numbers;
  velocity: Numbers;
  position: Numbers;
}

/** What the first seconds say of a body with a velocity, without a filter. */
export interface FirstGuess {
  row: number;
  /** The time on the motion's clock up to which it needs all the samples. */
  until: number;
  /** The pose if the body is turned by `heading` about the specific force, which is all that is left open. */
  pose(heading: number): SE23;
  sigmas: InertialSigmas;
  findings?: Finding[];
}

/** In metres and radians: a start that defines the frame is exact, but for what keeps a covariance invertible. */
export const DEFINED = 1e-6;

export const advised = (code: Finding["code"], text: string): Finding => ({
  code,
  message: `${text} Give "initial" if you know it.`,
});

/** A state whose errors are independent in `world-axes`. */
export function inertialState(pose: SE23, sigmas: InertialSigmas): State<SE23> {
  const sigma = (["attitude", "velocity", "position"] as const).flatMap((part) => [
    ...perComponent(sigmas[part], 3, part),
  ]);
  return new State(pose, { sigma, error: "world-axes" });
}

/** The same on any motion's group. A vector that is left out is zero. */
export function stateOf(
  { group, parts }: MotionModel,
  values: Record<string, ArrayLike<number> | undefined>,
  sigmas: Record<string, Numbers>,
): State {
  const { blocks } = group.kernel;
  const ambient = parts.flatMap((part, i) => {
    const value = values[part] ?? new Float64Array(blocks[i].size);
    checkVector(value, blocks[i].size, `initial.${part}`);
    return Array.from(value);
  });
  const sigma = parts.flatMap((part, i) => [
    ...perComponent(sigmas[part], blocks[i].tangentSize, `initial.sigma.${part}`),
  ]);
  return new State(group.fromAmbient(ambient), { sigma, error: "world-axes" });
}
