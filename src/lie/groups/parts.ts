// Elements from named parts, and back to text.
import { checkKeys, checkVector } from "../../core/checks.js";
import type { GroupElement, LieGroup } from "../group.js";
import { copyRange } from "../kernels/blocks.js";
import { formatNumbers } from "../values.js";

/** The storage of a rotation and one vector for each of `names`; what is left out stays as in the identity. */
export function dataFromParts<R extends GroupElement, Name extends string>(
  group: LieGroup,
  rotations: LieGroup<R>,
  names: readonly Name[],
  parts: { rotation?: R } & { [N in Name]?: ArrayLike<number> },
): number[] {
  checkKeys(parts, ["rotation", ...names], `${group.name}.from`);
  const data = group.identity().data.slice();
  const [rotationBlock, ...vectorBlocks] = group.kernel.blocks;
  if (parts.rotation !== undefined) copyRange(rotations.toAmbient(parts.rotation), 0, data, 0, rotationBlock.size);
  names.forEach((name, i) => {
    const vector: ArrayLike<number> | undefined = parts[name];
    if (vector === undefined) return;
    checkVector(vector, vectorBlocks[i].size, `The ${name}`);
    copyRange(vector, 0, data, vectorBlocks[i].offset, vector.length);
  });
  return data;
}

export function describeParts(rotation: GroupElement, vectors: Record<string, number[]>): string {
  const texts = Object.entries(vectors).map(([name, values]) => `${name}: ${formatNumbers(values)}`);
  return `{ rotation: ${rotation.describe()}, ${texts.join(", ")} }`;
}
