import { checkVector } from "../../core/checks.js";
import type { Finding } from "../../core/findings.js";
import type { SE23 } from "../../lie/groups/pose.js";
import { State } from "../../lie/state.js";
import type { MotionModel } from "../../models/model.js";
import { type Numbers, perComponent } from "../../models/parameter.js";

/** Where and how a run begins. */
export interface Start {
  /** The motion row that `state` is at. */
  row: number;
  state: State;
  /** In radians: a doubt about the heading that the data left, and that one Gaussian cannot carry through a filter. */
  headingAmbiguity?: number;
  findings: Finding[];
}

export interface InertialSigmas {
  attitude: Numbers;
  velocity: Numbers;
  position: Numbers;
}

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
