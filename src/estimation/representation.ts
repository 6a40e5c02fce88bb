import { bundle } from "../lie/groups/bundle.js";
import { Decoupled } from "../lie/groups/decoupled.js";
import { SE23 } from "../lie/groups/pose.js";
import { Rn } from "../lie/groups/rn.js";
import { SO2 } from "../lie/groups/so2.js";
import { SO3 } from "../lie/groups/so3.js";
import type { LieGroup } from "../lie/group.js";
import { State } from "../lie/state.js";

function decoupledGroup(group: LieGroup): LieGroup {
  if (group === SE23) return Decoupled;
  return bundle(
    group.kernel.blocks.map(({ kind, size }) => (kind === "vector" ? Rn(size) : kind === "rotation2" ? SO2 : SO3)),
  );
}

/** The same state on another group with the same blocks. */
export function onGroup(state: State, group: LieGroup): State {
  if (state.group === group) return state;
  const covariance = { values: state.flatCovariance("world-axes"), error: "world-axes" as const };
  return State.fromFlat(group, state.element.data, state.parts, covariance);
}

/** The same state on the motion's own group ("SE23"), or with its rotation and vectors as separate groups. */
export function inRepresentation(state: State, representation: "SE23" | "decoupled" = "SE23"): State {
  return representation === "SE23" ? state : onGroup(state, decoupledGroup(state.group));
}
