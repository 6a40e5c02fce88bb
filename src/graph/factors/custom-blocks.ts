// What a custom factor reads of its variables: each whole, or some of their parts.
import { InputError } from "../../core/errors.js";
import { SO2 } from "../../lie/groups/so2.js";
import { SO3 } from "../../lie/groups/so3.js";
import type { Manifold } from "../../lie/manifold.js";
import { euclideanManifold } from "../../lie/manifolds/euclidean.js";
import type { CostFunction } from "../../solver/model/cost.js";
import type { VariableSpace } from "../variable-space.js";
import type { AnyVariable } from "../variable.js";

/** For each variable of a factor: the names of the parts that it depends on, such as `position`, or "all". */
export type FactorReads = readonly (readonly string[] | "all")[];

/** @internal Where some numbers lie in a variable's storage and tangent, and how they move in `world-axes`. */
interface Place {
  readonly offset: number;
  readonly tangentOffset: number;
  readonly manifold: Manifold<unknown>;
}

/** @internal A whole variable of a factor, or one of its parts. */
export interface ReadBlock extends Place {
  /** The variable's index among the factor's. */
  readonly owner: number;
  /** Undefined for the whole. */
  readonly part: string | undefined;
}

const placesBySpace = new WeakMap<VariableSpace, Map<string, Place>>();

/** By the names that `State.sigma` takes. */
function placesOf(space: VariableSpace): Map<string, Place> {
  let places = placesBySpace.get(space);
  if (places) return places;
  placesBySpace.set(space, (places = new Map<string, Place>()));
  const { group } = space;
  for (const [i, name] of group?.blockNames.entries() ?? []) {
    const { kind, offset, size, tangentOffset } = group!.kernel.blocks[i];
    const rotations = kind === "rotation3" ? SO3 : SO2;
    const manifold = kind === "vector" ? euclideanManifold(size) : rotations.manifold("world-axes");
    places.set(name, { offset, tangentOffset, manifold });
  }
  let [offset, tangentOffset] = [group?.kernel.ambientSize ?? 0, space.groupSize];
  for (const { name, size } of space.form === "vector" ? [] : space.parts) {
    places.set(name, { offset, tangentOffset, manifold: euclideanManifold(size) });
    offset += size;
    tangentOffset += size;
  }
  return places;
}

function wholeManifold(space: VariableSpace): Manifold<unknown> {
  if (!space.group) return euclideanManifold(space.ambientSize);
  return space.parts.length ? space : space.group.manifold("world-axes");
}

/** @internal */
export function readBlocks(
  variables: readonly AnyVariable[],
  reads: FactorReads | undefined,
  name: string,
): ReadBlock[] {
  const isList = (names: unknown): boolean => Array.isArray(names) && names.length > 0;
  if (reads && !(isList(reads) && reads.length === variables.length && reads.every((r) => r === "all" || isList(r)))) {
    const needed = `a list of parts, or "all", for each of its ${variables.length} variables`;
    throw new InputError("wrong-size", `The \`reads\` of "${name}" needs ${needed}.`);
  }
  return variables.flatMap(({ space, name: variable }, owner): ReadBlock[] => {
    const parts = reads?.[owner] ?? "all";
    if (parts === "all")
      return [{ owner, part: undefined, offset: 0, tangentOffset: 0, manifold: wholeManifold(space) }];
    return parts.map((part, k) => {
      if (parts.indexOf(part) < k) throw new InputError("duplicate-name", `"${name}" reads "${part}" twice.`);
      const place = placesOf(space).get(part);
      if (place)
        return { owner, part, offset: place.offset, tangentOffset: place.tangentOffset, manifold: place.manifold };
      const known = [...placesOf(space).keys()].join(", ") || "none";
      throw new InputError("unknown-name", `"${name}" reads "${part}", but the parts of "${variable}" are: ${known}.`);
    });
  });
}

/** @internal */
export function describeBlock({ owner, part }: ReadBlock, variables: readonly AnyVariable[]): string {
  return `${part === undefined ? "" : `"${part}" of `}"${variables[owner].name}"`;
}

/** @internal An unweighted cost function on blocks, with Jacobians in `world-axes`. */
export interface BlockCost extends CostFunction {
  /** Given the variables' whole storage before each evaluation. False if it then needs no blocks. */
  prepare?(values: readonly Float64Array[], withJacobians: boolean): boolean;
}
