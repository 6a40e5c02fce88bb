// The pieces that the pages' charts and plans are made of.
import { type Curve, thin } from "../../analysis/thinner.js";
import { BUCKETS } from "../../analysis/trajectory-curves.js";
import { chiSquaredAtSigmas } from "../../core/statistics.js";
import type { Axis, Chart, Colour, Layer, Listing, Plan, Trace } from "../report.js";

const LONGEST_LINE = 90;
const LONGEST_LISTING = 100_000;

const COLOURS: readonly Colour[] = ["first", "second", "third", "fourth", "fifth", "sixth"];
export const colourOf = (index: number): Colour => COLOURS[index % COLOURS.length];

export const TIME: Axis = { label: "time (s)" };

export const scaled = (values: Float64Array, factor: number): Float64Array =>
  factor === 1 ? values : values.map((value) => value * factor);

/** Makes charts and layers whose times count from one start. */
export class Timeline {
  constructor(
    private readonly start: number,
    private readonly end: number,
    private readonly shaded: readonly [number, number][] = [],
  ) {}

  trace(label: string, colour: Colour, { time, value }: Curve, factor = 1): Trace {
    return { label, colour, x: this.since(time), y: scaled(value, factor) };
  }

  /** With a band of three times the curve's companions. */
  banded(label: string, colour: Colour, curve: Curve, factor = 1): Trace {
    return { ...this.trace(label, colour, curve, factor), band: scaled(curve.companion, 3 * factor) };
  }

  level(label: string, colour: Colour, level: number): Trace {
    return {
      label,
      colour,
      style: "dashed",
      x: Float64Array.of(0, this.end - this.start),
      y: Float64Array.of(level, level),
    };
  }

  /** The mean and the 99 % bound of one χ² draw. */
  chiSquared(size: number): Trace[] {
    return [
      this.level(`expected, ${size}`, "third", size),
      this.level("99 % bound", "second", chiSquaredAtSigmas(size, 2.326)),
    ];
  }

  chart(title: string, y: Axis, traces: Trace[]): Chart {
    const shaded = this.shaded.map(([from, to]): [number, number] => [from - this.start, to - this.start]);
    return { kind: "chart", title, x: TIME, y, traces: traces.filter(({ x }) => x.length), shaded };
  }

  /** @param curve Of x and y. */
  layer(label: string, colour: Colour, style: Layer["style"], { time, value, companion }: Curve): Layer {
    return { label, colour, style, x: value, y: companion, time: this.since(time) };
  }

  private since(time: Float64Array): Float64Array {
    return time.map((t) => t - this.start);
  }
}

/** A path that keeps its corners, as the curve of x and y. */
export function thinPath(time: Float64Array, x: Float64Array, y: Float64Array): Curve {
  return thin(4 * BUCKETS, time, x, y);
}

/** Layers are drawn in order, and empty ones are dropped. */
export function plan(title: string, layers: Layer[], [x, y] = ["x (m)", "y (m)"]): Plan {
  const drawn = layers.filter((layer) => layer.x.length);
  return { kind: "plan", title, x: { label: x }, y: { label: y }, layers: drawn };
}

export function listing(title: string, text: string): Listing {
  return { kind: "listing", title, text: text.length > LONGEST_LISTING ? `${text.slice(0, LONGEST_LISTING)}…` : text };
}

/** JSON with each short innermost list or object on one line. */
export function jsonListing(title: string, value: unknown): Listing {
  const onOneLine = (block: string): string => {
    const line = block.replace(/\n */g, " ");
    return line.length <= LONGEST_LINE ? line : block;
  };
  const lists = JSON.stringify(value, null, 2).replace(/\[\n[^[\]{}]*\]/g, onOneLine);
  return listing(title, lists.replace(/\{\n[^{}]*\}/g, onOneLine));
}

/** At most `most` of the indices below `length`, evenly spread. */
export function spreadIndices(length: number, most: number): number[] {
  const stride = Math.max(1, length / most);
  return Array.from({ length: Math.min(length, most) }, (_, i) => Math.floor(i * stride));
}

export const sample = <Item>(items: readonly Item[], most: number): Item[] =>
  spreadIndices(items.length, most).map((i) => items[i]);
