import { InputError } from "../core/errors.js";
import type { Block } from "../lie/kernel.js";
import type { Values } from "../models/model.js";
import { type Parameter, nominalValue } from "../models/parameter.js";
import type { StateLayout } from "./layout.js";

/** Something that a model reads. It lies in the state, at `block`, or else it is a constant. */
export interface Argument {
  name: string;
  values: Float64Array;
  tangentSize: number;
  block?: Block;
}

/** A parameter is estimated exactly when the state has a part named after it. No other code tells the two apart. */
export function bindArguments(
  layout: StateLayout,
  x: Float64Array,
  owner: string,
  parts: readonly string[],
  parameters: Record<string, Parameter>,
): Argument[] {
  const inState = (name: string, block: Block): Argument => {
    return { name, block, tangentSize: block.tangentSize, values: x.subarray(block.offset, block.offset + block.size) };
  };
  const bound = Object.entries(parameters).map(([name, parameter]) => {
    const [block, values] = [layout.blocks.get(`${owner}.${name}`), nominalValue(parameter)];
    if (parts.includes(name))
      throw new InputError("duplicate-name", `${owner} has both a part and a parameter "${name}".`);
    if (!block) return { name, values, tangentSize: values.length };
    if (block.size === values.length) return inState(name, block);
    throw new InputError(
      "wrong-size",
      `The state's part ${owner}.${name} has ${block.size} numbers, not ${values.length}.`,
    );
  });
  return [...parts.map((name) => inState(name, layout.block(name))), ...bound];
}

export function valuesOf(args: readonly Argument[]): Values {
  return Object.fromEntries(args.map(({ name, values }) => [name, values]));
}
