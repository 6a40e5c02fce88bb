import { scratchSpace } from "./wasm/space.js";

/**
 * Replaces the row-major rows × columns matrix at `at` by Qᵀ times itself, so that its first `reduced` columns form a
 * staircase with zeros below. Later columns, such as a right-hand side, are carried along.
 *
 * A column that depends on earlier ones, judged against its own length, takes no row. So with `pivots[i]` the column
 * where row i starts, the rows with `pivots[i] >= k` are exactly what is known of the columns from k on, whatever
 * the rank. Returns the number of such rows. The largest entry of each column is swapped to the top, which keeps
 * light rows accurate beside heavy ones.
 */
export function householderQr(
  data: Float64Array,
  at: number,
  rows: number,
  columns: number,
  reduced: number,
  pivots: number[],
): number {
  const size = rows * columns;
  const pivotsAt = 2 * (size + 2 * columns);
  const space = scratchSpace(size + 3 * columns);
  const matrix = at === 0 ? data : data.subarray(at);
  space.put(matrix, 0, size);
  const rank = space.kernels.reduceToStaircase(space.base, 0, rows, columns, reduced, space.intsAt(pivotsAt), size);
  space.take(0, size, matrix);
  for (let i = 0; i < rank; i++) pivots[i] = space.ints[pivotsAt + i];
  return rank;
}
