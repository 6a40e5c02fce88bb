/** What is left of a column under this share of its length is rounding error. */
const LOST_COLUMN = 64 * Number.EPSILON;

/** Per column, first its squared length and then a reflection's product with it. A plain array grows for free. */
const lengths: number[] = [];
const products: number[] = [];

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
  const end = at + rows * columns;
  for (let j = 0; j < columns; j++) lengths[j] = products[j] = 0;
  for (let row = at; row < end; row += columns) {
    for (let j = 0; j < reduced; j++) lengths[j] += data[row + j] * data[row + j];
  }
  let rank = 0;
  for (let j = 0; j < reduced && rank < rows; j++) {
    const top = at + rank * columns;
    let largest = top;
    let remaining = 0;
    for (let row = top; row < end; row += columns) {
      remaining += data[row + j] * data[row + j];
      if (Math.abs(data[row + j]) > Math.abs(data[largest + j])) largest = row;
    }
    if (remaining <= LOST_COLUMN * LOST_COLUMN * lengths[j]) {
      for (let row = top; row < end; row += columns) data[row + j] = 0;
      continue;
    }
    for (let k = j; largest !== top && k < columns; k++) {
      const kept = data[top + k];
      data[top + k] = data[largest + k];
      data[largest + k] = kept;
    }
    reflect(data, top, end, columns, j, Math.sqrt(remaining));
    pivots[rank++] = j;
  }
  return rank;
}

/** Applies I − 2vvᵀ/vᵀv to the rows from `top` to `end`, with v such that column j keeps only its first entry. */
function reflect(data: Float64Array, top: number, end: number, columns: number, j: number, length: number): void {
  const diagonal = data[top + j] > 0 ? -length : length;
  data[top + j] -= diagonal;
  const scale = 1 / (diagonal * data[top + j]);
  for (let k = j + 1; k < columns; k++) products[k] = 0;
  for (let row = top; row < end; row += columns) {
    const v = data[row + j];
    if (v === 0) continue;
    for (let k = j + 1; k < columns; k++) products[k] += v * data[(row + k) | 0];
  }
  for (let row = top; row < end; row += columns) {
    const v = data[row + j] * scale;
    data[row + j] = 0;
    if (v === 0) continue;
    for (let k = j + 1; k < columns; k++) data[(row + k) | 0] += v * products[k];
  }
  data[top + j] = diagonal;
}
