// The elimination tree: the parent of a step is the first later step that its column of the factor reaches.
import { type int, type Ints, newInts } from "../memory.js";

/**
 * Follows an `order` for `steps` steps, after which the rest is one dense matrix. For each step it writes the `parent`
 * (n for none) and the `height` of its column in unknowns. Returns about twice the multiplications of those first
 * steps, or Infinity as soon as that passes `budget`. Work: 2n.
 */
export function traceFill(
  n: int,
  starts: Ints,
  neighbours: Ints,
  sizes: Ints,
  order: Ints,
  steps: int,
  budget: number,
  parent: Ints,
  height: Ints,
): number {
  const stepOf = newInts(n, 0);
  const seenBy = newInts(n, -1);
  for (let step = 0; step < n; step++) stepOf[order[step]] = step;
  let work: number = 0;
  for (let step = 0; step < n; step++) {
    const v = order[step];
    const size = sizes[v];
    const own: number = size;
    parent[step] = n;
    height[step] = size;
    seenBy[step] = step;
    if (step < steps) work += (own * own * own) / 4;
    // This row of the factor has entries on the paths from the vertex's earlier neighbours up to itself.
    for (let at = starts[v]; at < starts[v + 1]; at++) {
      for (let k = stepOf[neighbours[at]]; k < step && k < steps && seenBy[k] !== step; k = parent[k]) {
        seenBy[k] = step;
        if (parent[k] === n) parent[k] = step;
        const width = sizes[order[k]];
        work += own * width * (2 * height[k] - width + size);
        height[k] += size;
      }
    }
    if (work > budget) return Infinity;
  }
  for (let step = n - 2; step >= steps; step--) {
    parent[step] = step + 1;
    height[step] += height[step + 1];
  }
  return work;
}

/**
 * Renumbers the first `steps` steps, with no change in fill, so that each comes right after its subtree, and its
 * tallest child last. That puts the columns of a supernode side by side. Work: 4n.
 */
export function postorder(n: int, steps: int, order: Ints, parent: Ints, height: Ints): void {
  const subtree = newInts(n, 1);
  const tallest = newInts(n, -1);
  for (let step = 0; step < steps; step++) {
    const above = parent[step];
    if (above >= steps) continue;
    subtree[above] += subtree[step];
    if (tallest[above] < 0 || height[step] >= height[tallest[above]]) tallest[above] = step;
  }
  // Going down the tree, `subtree` becomes the end of the places that are left for a step's other children.
  const place = newInts(n + 1, n);
  for (let step = n - 1, end = n; step >= 0; step--) {
    const above = parent[step];
    if (above >= steps) {
      place[step] = end - 1;
      end -= subtree[step];
    } else if (tallest[above] === step) place[step] = place[above] - 1;
    else {
      place[step] = subtree[above] - 1;
      subtree[above] -= subtree[step];
    }
    subtree[step] = place[step] - (tallest[step] < 0 ? 0 : subtree[tallest[step]]);
  }
  for (let step = 0; step < n; step++) parent[step] = place[parent[step]];
  permute(n, order, place, subtree);
  permute(n, parent, place, subtree);
  permute(n, height, place, subtree);
}

function permute(n: int, values: Ints, place: Ints, work: Ints): void {
  for (let i = 0; i < n; i++) work[place[i]] = values[i];
  for (let i = 0; i < n; i++) values[i] = work[i];
}
