// A bundle is the direct product of its members: each operation works on each member by itself.
import { checkIndex, checkKeys, checkVector } from "../../core/checks.js";
import { InputError } from "../../core/errors.js";
import { GroupElement, LieGroup } from "../group.js";
import type { Jacobians } from "../jacobians.js";
import type { ErrorConvention } from "../kernel.js";
import { copyRange } from "../kernels/blocks.js";
import { ProductKernel } from "../kernels/product.js";
import { copyOf } from "../values.js";
import { BlockDiagonal } from "./block-diagonal.js";
import { bundleForm, place, type Placement } from "./bundle-form.js";

/** The members of a bundle: groups in a list, or by name. */
export type Members = readonly LieGroup[] | { readonly [name: string]: LieGroup };

/** The type of a group's elements. */
export type ElementOf<Group> = Group extends { identity(): infer E } ? E : never;

/** A member's name, or its index. */
export type MemberKey<M extends Members> = M extends readonly unknown[] ? number : (keyof M & string) | number;

/** One element for each member, in the same shape. */
export type MemberElements<M extends Members> = { -readonly [Key in keyof M]: ElementOf<M[Key]> };

/** An element of a bundle. It acts on one point for each member, given one after the other. */
export class Bundle<M extends Members = Members> extends GroupElement {
  private get layout(): BundleGroup<M> {
    return this.group as LieGroup as BundleGroup<M>;
  }

  /** Every member's element, in a list or by name as the bundle was made. */
  get members(): MemberElements<M> {
    const { names, placements } = this.layout;
    const elements = placements.map((placement) => memberOf(this, placement));
    return (names ? Object.fromEntries(names.map((name, i) => [name, elements[i]])) : elements) as MemberElements<M>;
  }

  /** One member's element, by name or index. */
  get<Key extends MemberKey<M>>(key: Key): ElementOf<Key extends keyof M ? M[Key] : M[keyof M]>;
  get(key: MemberKey<M>): unknown {
    return memberOf(this, this.layout.placement(key));
  }

  /** A copy with one member's element replaced. */
  with<Key extends MemberKey<M>>(key: Key, element: ElementOf<Key extends keyof M ? M[Key] : M[keyof M]>): this;
  with(key: MemberKey<M>, element: unknown): this {
    const { group, offset } = this.layout.placement(key);
    const data = this.data.slice();
    copyRange(group.toAmbient(element as GroupElement), 0, data, offset, group.kernel.ambientSize);
    return this.group.wrap(data);
  }

  override act(point: ArrayLike<number>): number[] {
    checkVector(point, this.group.pointSize, "The point");
    return this.layout.placements.flatMap((member) => memberOf(this, member).act(pointOf(point, member)));
  }

  override toString(): string {
    return `Bundle ${this.describe()}`;
  }

  /** @internal */
  override describe(): string {
    const { names, placements } = this.layout;
    const texts = placements.map((placement) => memberOf(this, placement).toString());
    return names ? `{ ${texts.map((text, i) => `${names[i]}: ${text}`).join(", ")} }` : `[${texts.join(", ")}]`;
  }
}

function memberOf({ data }: GroupElement, { group, offset }: Placement): GroupElement {
  return group.wrap(data.slice(offset, offset + group.kernel.ambientSize));
}

function pointOf(point: ArrayLike<number>, { group, pointOffset }: Placement): number[] {
  return copyOf(point, pointOffset, group.pointSize);
}

function namesOf(members: Members): string[] | undefined {
  return Array.isArray(members) ? undefined : Object.keys(members);
}

function nameOf(members: Members): string {
  const names = namesOf(members);
  return `Bundle(${Object.values<LieGroup>(members)
    .map(({ name }, i) => (names ? `${names[i]}: ${name}` : name))
    .join(", ")})`;
}

/** The type of a bundle of groups. */
export class BundleGroup<M extends Members, E extends Bundle<M> = Bundle<M>> extends LieGroup<E> {
  /** The member groups, as they were given. */
  readonly members: Readonly<M>;
  /** @internal */
  readonly names: readonly string[] | undefined;
  /** @internal */
  readonly placements: readonly Placement[];

  /** @internal */
  constructor(members: M, name = nameOf(members), blockNames?: readonly string[]) {
    const placements = place(Object.values<LieGroup>(members));
    const kernel = new ProductKernel(placements.map(({ group }) => group.kernel));
    super({ name, kernel, form: bundleForm(placements) }, blockNames);
    this.names = namesOf(members);
    this.members = Object.freeze(Object.assign(this.names ? {} : [], members));
    this.placements = placements;
  }

  /** @internal */
  wrap(data: number[]): E {
    return new Bundle<M>(this, data) as E;
  }

  /** From one element for each member, in a list or by name as the bundle was made. */
  from(elements: Readonly<MemberElements<M>>): E {
    const keys = Object.keys(this.members);
    checkKeys(elements, keys, this.name);
    const given = new Map(Object.entries<unknown>(elements));
    const data = this.identity().data.slice();
    this.placements.forEach(({ group, offset }, i) => {
      const element = given.get(keys[i]);
      if (!group.has(element)) {
        throw new InputError(
          "group-mismatch",
          `Member ${keys[i]} of ${this.name} must be an element of ${group.name}.`,
        );
      }
      copyRange(element.data, 0, data, offset, element.data.length);
    });
    return this.wrap(data);
  }

  /** Where a member's coordinates start in a tangent, a Jacobian or a covariance. */
  tangentOffset(key: MemberKey<M>): number {
    return this.placement(key).tangentOffset;
  }

  /** As `jacobians`, but stored as one block for each member, and for each member of a bundle within. */
  blockJacobians(error: ErrorConvention): Jacobians<E, BlockDiagonal> {
    const leaves = place(this.leafGroups());
    const jacobians = leaves.map(({ group }) => group.jacobians(error));
    const split = (x: E): GroupElement[] => {
      this.toAmbient(x);
      return leaves.map((leaf) => memberOf(x, leaf));
    };
    const splitTangent = (tangent: ArrayLike<number>): number[][] => {
      const checked = this.checkedTangent(tangent);
      return leaves.map(({ group, tangentOffset }) => copyOf(checked, tangentOffset, group.tangentSize));
    };
    const pair = (blocks: [number[][], number[][]][]): [BlockDiagonal, BlockDiagonal] => [
      new BlockDiagonal(blocks.map(([first]) => first)),
      new BlockDiagonal(blocks.map(([, second]) => second)),
    ];
    const binary = (name: "compose" | "between" | "minus", a: E, b: E): [BlockDiagonal, BlockDiagonal] => {
      const others = split(b);
      return pair(split(a).map((member, i) => jacobians[i][name](member, others[i])));
    };
    return {
      exp: (tangent) => new BlockDiagonal(splitTangent(tangent).map((part, i) => jacobians[i].exp(part))),
      log: (x) => new BlockDiagonal(split(x).map((member, i) => jacobians[i].log(member))),
      inverse: (x) => new BlockDiagonal(split(x).map((member, i) => jacobians[i].inverse(member))),
      compose: (a, b) => binary("compose", a, b),
      between: (a, b) => binary("between", a, b),
      minus: (y, x) => binary("minus", y, x),
      plus: (x, delta) => {
        const steps = splitTangent(delta);
        return pair(split(x).map((member, i) => jacobians[i].plus(member, steps[i])));
      },
      act: (x, point) => {
        checkVector(point, this.pointSize, "The point");
        return pair(split(x).map((member, i) => jacobians[i].act(member, pointOf(point, leaves[i]))));
      },
    };
  }

  /** @internal */
  placement(key: string | number): Placement {
    if (typeof key === "number") {
      checkIndex(key, this.placements.length, `The index of a member of ${this.name}`);
      return this.placements[key];
    }
    const index = this.names?.indexOf(key) ?? -1;
    if (index < 0) throw new InputError("unknown-name", `${this.name} has no member "${key}".`);
    return this.placements[index];
  }

  private leafGroups(): LieGroup[] {
    return this.placements.flatMap(({ group }) => (group instanceof BundleGroup ? group.leafGroups() : [group]));
  }
}

/** Bundles by name. Users' groups may share a name, so a name can stand for several. */
const known = /* @__PURE__ */ new Map<string, BundleGroup<Members>[]>();

/**
 * The product of groups, itself a group: `bundle({ pose: SE2, radii: Rn(2) })` or `bundle([SE3, SO3])`. Its tangent is
 * the members' in the given order. The same members give the same group.
 */
export function bundle<const M extends Members>(members: M): BundleGroup<M>;
export function bundle(members: Members): BundleGroup<Members> {
  const groups = Object.values<LieGroup>(members ?? {});
  if (groups.length === 0 || !groups.every((group) => group instanceof LieGroup)) {
    throw new InputError("invalid-argument", "A bundle takes a list or an object of one or more groups, such as SE3.");
  }
  // JavaScript lists such keys first, whatever order they were written in.
  const numeric = namesOf(members)?.find((name) => /^\d+$/.test(name));
  if (numeric !== undefined) {
    throw new InputError("invalid-argument", `A bundle's member cannot be named "${numeric}"; give a list instead.`);
  }
  const name = nameOf(members);
  const namesakes = known.get(name) ?? [];
  const existing = namesakes.find(({ placements }) => placements.every(({ group }, i) => group === groups[i]));
  if (existing) return existing;
  const created = new BundleGroup(members, name);
  known.set(name, [...namesakes, created]);
  return created;
}
