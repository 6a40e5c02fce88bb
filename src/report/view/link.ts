export type Range = [from: number, to: number];

/** What the views on one x axis share: the zoom, and the place of the cursor. */
export class Link {
  /** Undefined when all is shown. */
  zoom: Range | undefined;
  cursor: number | undefined;
  readonly whole: Range = [Infinity, -Infinity];
  readonly onZoom: (() => void)[] = [];
  readonly onCursor: (() => void)[] = [];

  /** Widens the whole range to hold increasing values. */
  cover(x: Float64Array): void {
    if (!x.length) return;
    this.whole[0] = Math.min(this.whole[0], x[0]);
    this.whole[1] = Math.max(this.whole[1], x[x.length - 1]);
  }

  setZoom(zoom: Range | undefined): void {
    this.zoom = zoom;
    for (const listener of this.onZoom) listener();
    this.setCursor(undefined);
  }

  setCursor(cursor: number | undefined): void {
    this.cursor = cursor;
    for (const listener of this.onCursor) listener();
  }
}

/** The index of the one of increasing values that is nearest to `target`. */
export function nearest(values: Float64Array, target: number): number {
  const after = values.findIndex((value) => value >= target);
  if (after < 0) return values.length - 1;
  return after > 0 && target - values[after - 1] < values[after] - target ? after - 1 : after;
}
