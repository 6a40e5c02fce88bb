import uPlot from "uplot";
import type { Chart, Trace } from "../report.js";
import { UNSEEN_WIDTH, axesOf } from "./axes.js";
import { followLink } from "./cursor.js";
import { element, themed } from "./dom.js";
import { legendEntry } from "./legend.js";
import type { Link, Range } from "./link.js";

const HEIGHT = 200;
/** With two logarithmic axes, slopes are read off. */
const SLOPE_HEIGHT = 320;
/** A logarithmic axis leaves out this share of the lowest points, since an error that crosses zero has no floor. */
const LOWEST_SHARE = 0.02;

/** In pixels. Far beyond its edge, a canvas loses a shape. */
const FAR = 1e5;

const onCanvas = (plot: uPlot, value: number, scale: "x" | "y"): number =>
  Math.max(-FAR, Math.min(FAR, plot.valToPos(value, scale, true)));

/** uPlot's own paths would lose points that share an x, and breaks that are narrower than a pixel. */
function pathsOf(plot: uPlot, { x, y, style, colour }: Trace): uPlot.Series.Paths {
  const [stroke, fill, clip] = [new Path2D(), new Path2D(), new Path2D()];
  const radius = devicePixelRatio * (style === "dots" && colour !== "alarm" ? 1.5 : 2.5);
  y.forEach((value, row) => {
    if (!Number.isFinite(value)) return;
    const [across, down] = [onCanvas(plot, x[row], "x"), onCanvas(plot, value, "y")];
    if (style !== "dots") stroke[Number.isFinite(y[row - 1]) ? "lineTo" : "moveTo"](across, down);
    if (style !== "dots" && style !== "marked") return;
    fill.moveTo(across + radius, down);
    fill.arc(across, down, radius, 0, 2 * Math.PI);
  });
  const { left, top, width, height } = plot.bbox;
  clip.rect(left - radius, top - radius, width + 2 * radius, height + 2 * radius);
  return { stroke, fill, clip, flags: 0 };
}

function seriesOf(trace: Trace): uPlot.Series {
  const colour = (): string => themed(trace.colour);
  return {
    stroke: colour,
    fill: colour,
    width: 1.5,
    dash: trace.style === "dashed" ? [5 * devicePixelRatio, 4 * devicePixelRatio] : undefined,
    points: { show: false },
    paths: (plot) => pathsOf(plot, trace),
  };
}

/** Holds the lines. A band is held only where it is usual: it starts wide, and would flatten all that follows. */
function verticalRange(traces: readonly Trace[], [from, to]: Range, isLog: boolean): Range {
  const held = traces.flatMap(({ x, y, band }) => {
    const rows = [...x.keys()].filter((i) => !(x[i + 1] < from || x[i - 1] > to) && y[i] > (isLog ? 0 : -Infinity));
    if (!rows.length) return [];
    const values = Float64Array.from(rows, (i) => y[i]).sort();
    const widths = Float64Array.from(rows, (i) => band?.[i] ?? 0).sort();
    const width = widths[Math.floor(0.8 * rows.length)];
    const lowest = isLog && rows.length > 200 ? Math.floor(LOWEST_SHARE * rows.length) : 0;
    return [values[lowest] - width, values[rows.length - 1] + width];
  });
  const [least, most] = held.length ? [Math.min(...held), Math.max(...held)] : [1, 1];
  if (isLog) return [least / 1.5, most * 1.5];
  const margin = 0.06 * (most - least) || 0.1 * Math.abs(most) || 1;
  return [least >= 0 ? Math.max(0, least - margin) : least - margin, most + margin];
}

/** The shaded stretches and the bands, which go beneath the lines. */
function drawAreas(plot: uPlot, { traces, shaded = [] }: Chart): void {
  const { ctx, bbox } = plot;
  const across = (x: number): number => onCanvas(plot, x, "x");
  ctx.save();
  ctx.beginPath();
  ctx.rect(bbox.left, bbox.top, bbox.width, bbox.height);
  ctx.clip();
  ctx.fillStyle = `${themed("faint")}38`;
  for (const [from, to] of shaded) ctx.fillRect(across(from), bbox.top, across(to) - across(from), bbox.height);
  traces.forEach(({ x, y, band, colour }, index) => {
    if (!band || !plot.series[index + 1].show) return;
    const edge = (row: number, side: number): void =>
      ctx.lineTo(across(x[row]), onCanvas(plot, y[row] + side * band[row], "y"));
    ctx.beginPath();
    for (let first = 0, end = 0; first < x.length; first = ++end) {
      while (Number.isFinite(y[end])) end++;
      ctx.moveTo(across(x[first]), onCanvas(plot, y[first], "y"));
      for (let row = first; row < end; row++) edge(row, 1);
      for (let row = end - 1; row >= first; row--) edge(row, -1);
    }
    ctx.fillStyle = `${themed(colour)}30`;
    ctx.fill();
  });
  ctx.restore();
}

/** Draws a chart and its legend at the end of `host`. */
export function drawChart(host: HTMLElement, chart: Chart, link: Link): uPlot {
  const { traces } = chart;
  const isLog = chart.y.log ?? false;
  const xRange = (): Range => {
    const [from, to] = link.zoom ?? link.whole;
    return from < to ? [from, to] : [from / 2 || 0, 2 * to || 1];
  };
  const shownTraces = (plot: uPlot): Trace[] => traces.filter((_, i) => plot.series[i + 1].show);
  const zoomToSelection = (plot: uPlot): void => {
    const { left, width } = plot.select;
    plot.setSelect({ left: 0, top: 0, width: 0, height: 0 }, false);
    if (width > 3) link.setZoom([plot.posToVal(left, "x"), plot.posToVal(left + width, "x")]);
  };
  const options: uPlot.Options = {
    width: host.clientWidth || UNSEEN_WIDTH,
    height: chart.x.log ? SLOPE_HEIGHT : HEIGHT,
    padding: [8, 14, 0, 0],
    legend: { show: false },
    cursor: { x: false, y: false, points: { show: false }, drag: { x: true, setScale: false } },
    scales: {
      x: { time: false, distr: chart.x.log ? 3 : 1, range: xRange },
      y: { distr: isLog ? 3 : 1, range: (plot) => verticalRange(shownTraces(plot), xRange(), isLog) },
    },
    axes: axesOf(chart.x, chart.y),
    series: [{}, ...traces.map(seriesOf)],
    hooks: { drawAxes: [(plot) => drawAreas(plot, chart)], setSelect: [zoomToSelection] },
  };
  const tables = traces.map(({ x, y }): uPlot.AlignedData => [
    Array.from(x),
    Array.from(y, (value) => (Number.isFinite(value) ? value : null)),
  ]);
  const plot = new uPlot(options, uPlot.join(tables), host);
  const entries = traces.map((trace, i) => legendEntry(trace, (show) => plot.setSeries(i + 1, { show })));
  host.append(element("div", "legend", ...entries));
  followLink(plot, link, () => shownTraces(plot));
  return plot;
}
