import { thin } from "../../analysis/thinner.js";
import { checkKeys } from "../../core/checks.js";
import { InputError } from "../../core/errors.js";
import type { Chart, Plan, Report } from "../report.js";
import { BUCKETS } from "../../analysis/trajectory-curves.js";
import { colourOf, plan, scaled, thinPath } from "./drawing.js";

/** One chart of a program's own results. */
export interface Plot {
  /** Shown above it. */
  title: string;
  /** The horizontal axis' label, with its unit. Charts with the same `x` zoom together. */
  x: string;
  /** The vertical axis' label. */
  y: string;
  /** By label, points as [x, y] with x increasing, or as [x, y, sigma] for a 3σ band. */
  lines: Readonly<Record<string, readonly (readonly number[])[]>>;
  /** `log` makes y logarithmic. `map` draws paths at equal scale, and x need not increase. Default: "linear". */
  scale?: "linear" | "log" | "map";
}

const columnOf = (points: Plot["lines"][string], i: number): Float64Array =>
  Float64Array.from(points, (point) => point[i] ?? 0);

function mapOf({ title, x, y, lines }: Plot): Plan {
  const layers = Object.entries(lines).map(([label, points], i) => {
    const path = thinPath(Float64Array.from(points.keys()), columnOf(points, 0), columnOf(points, 1));
    return { label, colour: colourOf(i), style: "line" as const, x: path.value, y: path.companion };
  });
  return { ...plan(title, layers, [x, y]), tall: true };
}

function chartOf({ title, x, y, lines, scale }: Plot): Chart {
  const traces = Object.entries(lines).map(([label, points], i) => {
    if (points.some((point, row) => row > 0 && !(point[0] >= points[row - 1][0])))
      throw new InputError(
        "invalid-argument",
        `In "${title}", x of "${label}" must increase; for a path, use scale: "map".`,
      );
    const { time, value, companion } = thin(BUCKETS, columnOf(points, 0), columnOf(points, 1), columnOf(points, 2));
    return {
      label,
      colour: colourOf(i),
      x: time,
      y: value,
      ...(companion.some(Boolean) && { band: scaled(companion, 3) }),
    };
  });
  return { kind: "chart", title, x: { label: x }, y: { label: y, log: scale === "log" }, traces };
}

/** A page of charts. */
export interface PlotReportOptions {
  /** The page's heading. */
  title: string;
  /** A line below it. Default: none. */
  subtitle?: string;
  /** In the order in which they are shown. */
  plots: readonly Plot[];
}

/** A page for a program that runs its own estimator loop. */
export function plotReport(options: PlotReportOptions): Report {
  checkKeys(options, ["title", "subtitle", "plots"], "plotReport");
  const { title, subtitle = "", plots } = options;
  const panels = plots.map((plot) => (plot.scale === "map" ? mapOf(plot) : chartOf(plot)));
  return { title, subtitle, findings: [], figures: [], sections: [{ title: "Results", panels }] };
}
