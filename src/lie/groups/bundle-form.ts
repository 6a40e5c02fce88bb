import { copyRange } from "../kernels/blocks.js";
import type { LieGroup } from "../group.js";
import type { MatrixForm } from "../matrix-form.js";

/** Where a member starts in a bundle's storage, tangent, points and matrix. */
export interface Placement {
  readonly group: LieGroup;
  readonly offset: number;
  readonly tangentOffset: number;
  readonly pointOffset: number;
  readonly corner: number;
}

export function place(groups: readonly LieGroup[]): Placement[] {
  let [offset, tangentOffset, pointOffset, corner] = [0, 0, 0, 0];
  return groups.map((group) => {
    const placement = { group, offset, tangentOffset, pointOffset, corner };
    offset += group.kernel.ambientSize;
    tangentOffset += group.tangentSize;
    pointOffset += group.pointSize;
    corner += group.form.size;
    return placement;
  });
}

/** The members' matrices down the diagonal. */
export function bundleForm(placements: readonly Placement[]): MatrixForm {
  const size = placements.reduce((sum, { group }) => sum + group.form.size, 0);
  const shifted = (rows: "pointRows" | "unitRows"): number[] =>
    placements.flatMap(({ group, corner }) => group.form[rows].map((row) => corner + row));
  return {
    size,
    wedgeEntries: placements.flatMap(({ group, corner, tangentOffset }) =>
      group.form.wedgeEntries.map(({ row, column, axis, sign }) => {
        return { row: corner + row, column: corner + column, axis: tangentOffset + axis, sign };
      }),
    ),
    pointRows: shifted("pointRows"),
    unitRows: shifted("unitRows"),
    toMatrix(x) {
      const data = Array.from(x);
      const matrix = new Float64Array(size * size);
      for (const { group, offset, corner } of placements) {
        const block = group.form.toMatrix(data.slice(offset, offset + group.kernel.ambientSize));
        const n = group.form.size;
        for (let i = 0; i < n; i++) copyRange(block, i * n, matrix, (corner + i) * size + corner, n);
      }
      return matrix;
    },
    fromMatrix: (matrix) =>
      placements.flatMap(({ group, corner }) => {
        const n = group.form.size;
        const block = new Float64Array(n * n);
        for (let i = 0; i < n; i++) copyRange(matrix, (corner + i) * size + corner, block, i * n, n);
        return group.form.fromMatrix(block);
      }),
  };
}
