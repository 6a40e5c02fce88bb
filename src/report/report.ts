// A report is plain data. The builders in pages/ make it, and view/ draws it, in report.html and in the browser page.
import type { Finding } from "../core/findings.js";

/** A colour by its job, so that the light and the dark theme can each choose it. */
export type Colour = "first" | "second" | "third" | "fourth" | "fifth" | "sixth" | "strong" | "faint" | "alarm";

export interface Axis {
  /** With the unit. */
  label: string;
  log?: boolean;
  /** It counts, so its ticks are whole numbers. */
  whole?: boolean;
}

/** A line of a chart. `x` increases, and NaN in `y` breaks the line. */
export interface Trace {
  label: string;
  colour: Colour;
  /** Default: "line". */
  style?: "line" | "dashed" | "dots" | "marked";
  x: Float64Array;
  y: Float64Array;
  /** For each point, the half width of a band around the line. */
  band?: Float64Array;
}

export interface Chart {
  kind: "chart";
  title: string;
  /** Charts of a report whose x has the same label zoom together. */
  x: Axis;
  y: Axis;
  traces: Trace[];
  /** Stretches of x to shade. */
  shaded?: [from: number, to: number][];
  /** It takes a whole row. */
  wide?: boolean;
}

/** Something on a plan. NaN in `x` breaks a line. */
export interface Layer {
  label: string;
  colour: Colour;
  style: "line" | "hairline" | "thick" | "dashed" | "dots" | "crosses" | "areas";
  x: Float64Array;
  y: Float64Array;
  /** For each point, its place on the charts' time axis. */
  time?: Float64Array;
  /** It may lie outside the first view. */
  stray?: boolean;
}

/** A view from above, at equal scale. The last layer with times carries the charts' cursor. */
export interface Plan {
  kind: "plan";
  title: string;
  x: Axis;
  y: Axis;
  layers: Layer[];
  /** The label of the x axis of the charts that it follows. */
  follows?: string;
  /** It takes two rows, beside the next two panels. */
  tall?: boolean;
}

export interface Table {
  kind: "table";
  title: string;
  head: string[];
  rows: string[][];
  /** Its cells are sentences, not numbers. */
  prose?: boolean;
  wide?: boolean;
}

/** Text in a fixed-width font. */
export interface Listing {
  kind: "listing";
  title: string;
  text: string;
  wide?: boolean;
}

export type Panel = Chart | Plan | Table | Listing;

export interface Section {
  title: string;
  /** How to read it. */
  note?: string;
  panels: Panel[];
  /** Its panels share one row where there is room. */
  abreast?: boolean;
}

export interface Verdict {
  tone: "good" | "caution" | "bad";
  headline: string;
  detail: string;
}

/** A headline number. */
export interface Figure {
  label: string;
  value: string;
}

/** All that a page shows, for `reportHtml`. Every string is shown as text. Its charts are no part of the interface. */
export interface Report {
  /** The page's heading. */
  title: string;
  /** A line below it. */
  subtitle: string;
  /** @internal */
  verdict?: Verdict;
  /** @internal */
  findings: Finding[];
  /** @internal */
  figures: Figure[];
  /** @internal */
  sections: Section[];
}
