// The numbers of a supernodal Cholesky factor, in the layout that sparse/supernodes.ts describes. The first panel lies
// at `start`.
import { type Doubles, type int, type Ints, NO_INTS } from "./memory.js";
import { factorPanel, solvePanel, solvePanelTransposed } from "./panel.js";
import { addProduct } from "./product.js";

/** The index of `row` among the rising `rows` from `first` up to `end`, counted from `first`; or −1. */
export function findRow(rows: Ints, first: int, end: int, row: int): int {
  let low = first;
  for (let high = end - 1; low < high;) {
    const middle = (low + high) >> 1;
    if (rows[middle] < row) low = middle + 1;
    else high = middle;
  }
  return rows[low] === row ? low - first : -1;
}

/**
 * For each pair of cells in a row of J, in the order of `assemble`, writes the offset and the stride of their product
 * in the factor. Also writes the factor's column for each column of J.
 */
// prettier-ignore
export function planProducts(
  blockRows: int, blockColumns: int, columnStarts: Ints, firstCell: Ints, cellColumns: Ints, columnOfBlock: Ints,
  firstColumn: Ints, firstRow: Ints, panelStart: Ints, rows: Ints, supernodeOf: Ints,
  targets: Ints, permutation: Ints,
): void {
  for (let block = 0; block < blockColumns; block++) {
    for (let j = columnStarts[block], to = columnOfBlock[block]; j < columnStarts[block + 1]; j++) permutation[j] = to++;
  }
  for (let row = 0, at = 0; row < blockRows; row++) {
    for (let a = firstCell[row]; a < firstCell[row + 1]; a++) {
      for (let b = firstCell[row]; b <= a; b++) {
        const one = columnOfBlock[cellColumns[a]], other = columnOfBlock[cellColumns[b]];
        const left = one < other ? one : other;
        const s = supernodeOf[left];
        const width = firstColumn[s + 1] - firstColumn[s];
        // Most pairs lie in the supernode's own columns, which need no search.
        const top = one + other - left, own = top - firstColumn[s];
        const index = own < width ? own : width + findRow(rows, firstRow[s] + width, firstRow[s + 1], top);
        targets[at++] = panelStart[s] + index * width + left - firstColumn[s];
        // The sign says which cell gives the rows.
        targets[at++] = one < other ? -width : width;
      }
    }
  }
}

/** Adds the lower triangle of JᵀJ to the panels. The cells of J lie from `cells` on. */
// prettier-ignore
export function assemble(
  data: Doubles, start: int, cells: int,
  blockRows: int, rowStarts: Ints, columnStarts: Ints, firstCell: Ints, cellColumns: Ints, targets: Ints,
): void {
  for (let row = 0, at = 0; row < blockRows; row++) {
    const k = rowStarts[row + 1] - rowStarts[row];
    const firstOfRow = cells;
    for (let a = firstCell[row]; a < firstCell[row + 1]; a++) {
      const m = columnStarts[cellColumns[a] + 1] - columnStarts[cellColumns[a]];
      for (let b = firstCell[row], other = firstOfRow; b <= a; b++, at += 2) {
        const n = columnStarts[cellColumns[b] + 1] - columnStarts[cellColumns[b]];
        const stride = targets[at + 1];
        if (stride > 0) addProduct(data, 1, start + targets[at], stride, NO_INTS, cells, other, k, m, n, k);
        else addProduct(data, 1, start + targets[at], -stride, NO_INTS, other, cells, k, n, m, k);
        other += n * k;
      }
      cells += m * k;
    }
  }
}

/**
 * Factors the assembled panels, with the numbers at `diagonal` added to their diagonal. Returns as `factorPanel` does.
 *
 * Each supernode gathers the updates of earlier ones. Those wait in a linked list of the next supernode that they
 * reach: `lists` holds for each supernode the head of its list, its own successor, and how many of its rows are done.
 */
// prettier-ignore
export function factorSupernodes(
  data: Doubles, start: int, diagonal: int,
  count: int, firstColumn: Ints, firstRow: Ints, panelStart: Ints, rows: Ints, supernodeOf: Ints,
  lists: Ints, localRow: Ints, map: Ints,
): number {
  let smallest: number = 1;
  lists.fill(-1, 0, 3 * count);
  for (let s = 0; s < count; s++) {
    const panel = start + panelStart[s];
    const width = firstColumn[s + 1] - firstColumn[s], height = firstRow[s + 1] - firstRow[s];
    const entries = diagonal + firstColumn[s];
    for (let j = 0; j < width; j++) {
      data[entries + j] += data[panel + j * width + j];
      data[panel + j * width + j] = data[entries + j];
    }
    if (lists[3 * s] >= 0) for (let i = 0; i < height; i++) localRow[rows[firstRow[s] + i]] = i;
    for (let source = lists[3 * s]; source >= 0; ) {
      const next = lists[3 * source + 1], done = lists[3 * source + 2];
      const depth = firstColumn[source + 1] - firstColumn[source];
      const first = firstRow[source] + done, left = firstRow[source + 1] - first;
      const inside = mapRows(rows, first, left, localRow, width, map);
      const part = start + panelStart[source] + done * depth;
      addProduct(data, -1, panel, width, map, part, part, depth, left, inside, depth);
      if (inside < left) enlist(lists, source, done + inside, supernodeOf[rows[first + inside]]);
      source = next;
    }
    const share = factorPanel(data, panel, height, width, entries);
    if (Number.isNaN(share)) return NaN;
    if (share < smallest) smallest = share;
    if (width < height) enlist(lists, s, width, supernodeOf[rows[firstRow[s] + width]]);
  }
  return smallest;
}

/** Writes where `count` rows lie in the target's panel, and returns how many of them are its own columns. */
function mapRows(rows: Ints, first: int, count: int, localRow: Ints, width: int, map: Ints): int {
  let inside = 0;
  for (let i = 0; i < count; i++) {
    const local = localRow[rows[first + i]];
    map[i] = local;
    inside += local < width ? 1 : 0;
  }
  return inside;
}

function enlist(lists: Ints, source: int, done: int, target: int): void {
  lists[3 * source + 1] = lists[3 * target];
  lists[3 * source + 2] = done;
  lists[3 * target] = source;
}

/** x ← Pᵀ·L⁻¹·P·x if `lower`, and then x ← Pᵀ·L⁻ᵀ·P·x if `upper`. `work` has room for x. */
// prettier-ignore
export function solveSupernodes(
  data: Doubles, start: int, count: int, firstColumn: Ints, firstRow: Ints, panelStart: Ints, rows: Ints,
  permutation: Ints, x: int, work: int, lower: boolean, upper: boolean,
): void {
  const size = firstColumn[count];
  scatter(data, work, x, permutation, size);
  for (let s = 0; lower && s < count; s++) {
    const width = firstColumn[s + 1] - firstColumn[s], height = firstRow[s + 1] - firstRow[s];
    solvePanel(data, start + panelStart[s], height, width, work, rows, firstRow[s]);
  }
  for (let s = count - 1; upper && s >= 0; s--) {
    const width = firstColumn[s + 1] - firstColumn[s], height = firstRow[s + 1] - firstRow[s];
    solvePanelTransposed(data, start + panelStart[s], height, width, work, rows, firstRow[s]);
  }
  for (let j = 0; j < size; j++) data[x + j] = data[work + permutation[j]];
}

/** Moves entry j of the vector at `from` to entry `places[j]` of the one at `to`. */
export function scatter(data: Doubles, to: int, from: int, places: Ints, size: int): void {
  for (let j = 0; j < size; j++) data[to + places[j]] = data[from + j];
}
