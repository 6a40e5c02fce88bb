import { InputError } from "../../core/errors.js";
import type { LieGroup } from "../../lie/group.js";
import { StateLayout } from "../../estimation/layout.js";
import type { MotionModel } from "../../models/model.js";
import type { VariableSpace } from "../variable-space.js";
import type { AnyVariable } from "../variable.js";

/** Without a motion model to name them: a rotation is the attitude, and its vectors velocity and position. */
function usualNames(group: LieGroup): readonly string[] {
  const { blocks } = group.kernel;
  if (group.blockNames.length) return group.blockNames;
  if (blocks[0].kind === "vector") return ["position"];
  return blocks[0].kind === "rotation3" && blocks.length > 2
    ? ["attitude", "velocity", "position"]
    : ["attitude", "position"];
}

/** Keeps what is made from some objects for as long as they live, so that like factors share their workspaces. */
export class Cache<Value> {
  private readonly next = new WeakMap<object, Cache<Value>>();
  private value: Value | undefined;

  get([key, ...others]: (object | undefined)[], make: () => Value): Value {
    let inner = this.next.get(key ?? Cache);
    if (!inner) this.next.set(key ?? Cache, (inner = new Cache()));
    return others.length ? inner.get(others, make) : (inner.value ??= make());
  }
}

const views = new Cache<StateView>();

/** A state variable, followed by a variable of constant parameters, as the one flat state that models are bound to. */
export class StateView {
  readonly layout: StateLayout;
  /** The tangent size of the state variable alone. */
  readonly stateSize: number;

  private constructor(
    group: LieGroup,
    state: VariableSpace,
    parameters: VariableSpace | undefined,
    motion: MotionModel | undefined,
  ) {
    const parts = [...state.parts, ...(parameters?.parts ?? [])];
    this.layout = motion
      ? StateLayout.forMotion(motion, group, parts)
      : new StateLayout(group, usualNames(group), parts);
    this.stateSize = state.tangentSize;
  }

  static of(
    state: Pick<AnyVariable, "space" | "name">,
    parameters: AnyVariable | undefined,
    motion: MotionModel | undefined,
  ): StateView {
    const { group } = state.space;
    if (!group)
      throw new InputError(
        "group-mismatch",
        `"${state.name}" must hold a group element, not ${state.space.describe()}.`,
      );
    if (parameters && parameters.space.form !== "parts") {
      throw new InputError(
        "group-mismatch",
        `"${parameters.name}" must hold vectors by name, not ${parameters.space.describe()}.`,
      );
    }
    return views.get(
      [state.space, parameters?.space, motion],
      () => new StateView(group, state.space, parameters?.space, motion),
    );
  }

  join(state: Float64Array, parameters: Float64Array | undefined, out: Float64Array): Float64Array {
    out.set(state);
    if (parameters) out.set(parameters, state.length);
    return out;
  }

  /** Splits a Jacobian by the whole state between the two variables. That by the parameters is added to. */
  scatter(
    jacobian: Float64Array,
    rows: number,
    byState: Float64Array | undefined,
    byParameters: Float64Array | undefined,
  ): void {
    const { stateSize } = this;
    const n = this.layout.tangentSize;
    for (let i = 0; i < rows; i++) {
      if (byState) for (let j = 0; j < stateSize; j++) byState[i * stateSize + j] = jacobian[i * n + j];
      if (byParameters)
        for (let j = stateSize; j < n; j++) byParameters[i * (n - stateSize) + j - stateSize] += jacobian[i * n + j];
    }
  }
}

export function checkSameSpace(first: AnyVariable, second: AnyVariable): void {
  if (first.space === second.space) return;
  const [a, b] = [first, second].map(({ name, space }) => `"${name}" holds ${space.describe()}`);
  throw new InputError("group-mismatch", `${a}, but ${b}.`);
}
