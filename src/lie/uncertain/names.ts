// A state's tangent by name: the element's rotation and vectors, as far as its group names them, and then the parts.
import { checkKeys, checkVector } from "../../core/checks.js";
import { InputError } from "../../core/errors.js";
import type { LieGroup } from "../group.js";
import type { Parts } from "./parts.js";

/** Some neighbouring coordinates of a tangent. */
export interface Span {
  readonly offset: number;
  readonly size: number;
}

/** A part hides a vector of the element that has its name. */
export function spansOf(group: LieGroup, parts: Parts): Map<string, Span> {
  const spans = new Map<string, Span>();
  group.blockNames.forEach((name, i) => {
    const { tangentOffset, tangentSize } = group.kernel.blocks[i];
    if (!parts.has(name)) spans.set(name, { offset: tangentOffset, size: tangentSize });
  });
  let offset = group.tangentSize;
  for (const [name, { length: size }] of parts) {
    spans.set(name, { offset, size });
    offset += size;
  }
  return spans;
}

export function spanOf(name: string, spans: Map<string, Span>): Span {
  const span = spans.get(name);
  if (span) return span;
  const names = [...spans.keys()].join(", ") || "none";
  throw new InputError("unknown-name", `The state has nothing named "${name}"; its names are: ${names}.`);
}

/** One sigma for each coordinate, from one or a list for each name. */
export function sigmasByName(given: object, spans: Map<string, Span>, group: LieGroup): number[] {
  if (!spans.has(group.blockNames[0])) {
    throw new InputError("invalid-argument", `${group.name} has no names for its axes; give the sigmas as a list.`);
  }
  checkKeys(given, [...spans.keys()], "The sigma of this state");
  return [...spans].flatMap(([name, { size }]) => {
    const sigma = (given as Record<string, number | ArrayLike<number>>)[name];
    if (typeof sigma === "number") return new Array<number>(size).fill(sigma);
    checkVector(sigma, size, `The sigma of "${name}"`);
    return Array.from(sigma);
  });
}
