import uPlot from "uplot";
import type { Layer, Plan } from "../report.js";
import { UNSEEN_WIDTH, axesOf } from "./axes.js";
import { element, themed } from "./dom.js";
import { legendEntry } from "./legend.js";
import { type Link, type Range, nearest } from "./link.js";

type Box = { x: Range; y: Range };

/** In CSS pixels. */
const LINE_WIDTHS = { line: 1.6, hairline: 0.6, thick: 7, dashed: 1.2, dots: 0, crosses: 1.6, areas: 0.8 };
const MARGIN = 1.08;

/** The bounds of the points that are not strays, within a stretch of time if one is given. */
function boundsOf(layers: readonly Layer[], during: Range | undefined): Box {
  const box: Box = { x: [Infinity, -Infinity], y: [Infinity, -Infinity] };
  for (const { x, y, time, stray } of layers) {
    for (let i = 0; !stray && i < x.length; i++) {
      if (Number.isNaN(x[i]) || (during && !(time && time[i] >= during[0] && time[i] <= during[1]))) continue;
      box.x = [Math.min(box.x[0], x[i]), Math.max(box.x[1], x[i])];
      box.y = [Math.min(box.y[0], y[i]), Math.max(box.y[1], y[i])];
    }
  }
  if (box.x[0] <= box.x[1]) return box;
  return during ? boundsOf(layers, undefined) : { x: [-1, 1], y: [-1, 1] };
}

/** The least view of these proportions that holds the box. */
function atEqualScale({ x, y }: Box, { width, height }: uPlot.BBox): Box {
  const perPixel = MARGIN * Math.max((x[1] - x[0]) / width, (y[1] - y[0]) / height, 1e-3 / width);
  const around = ([from, to]: Range, pixels: number): Range => [
    (from + to - perPixel * pixels) / 2,
    (from + to + perPixel * pixels) / 2,
  ];
  return { x: around(x, width), y: around(y, height) };
}

function drawLayer(plot: uPlot, { x, y, style, colour }: Layer, isCloud: boolean): void {
  const [{ ctx }, pixel] = [plot, devicePixelRatio];
  const radius = pixel * (style === "crosses" ? 3.5 : x.length <= 200 ? 3 : isCloud ? 0.8 : 2);
  const path = new Path2D();
  for (let i = 0; i < x.length; i++) {
    const [across, down] = [plot.valToPos(x[i], "x", true), plot.valToPos(y[i], "y", true)];
    if (style === "dots") {
      path.moveTo(across + radius, down);
      path.arc(across, down, radius, 0, 2 * Math.PI);
    } else if (style === "crosses") {
      for (const slope of [radius, -radius]) {
        path.moveTo(across - radius, down - slope);
        path.lineTo(across + radius, down + slope);
      }
    } else if (i === 0 || Number.isNaN(x[i - 1])) path.moveTo(across, down);
    else path.lineTo(across, down);
  }
  ctx.lineJoin = "round";
  ctx.lineWidth = pixel * LINE_WIDTHS[style];
  ctx.setLineDash(style === "dashed" ? [5 * pixel, 4 * pixel] : []);
  ctx.strokeStyle = themed(colour) + (style === "thick" ? "80" : "");
  ctx.fillStyle = themed(colour) + (style === "areas" ? "22" : "");
  if (style === "dots" || style === "areas") ctx.fill(path);
  if (style !== "dots") ctx.stroke(path);
}

function drawLayers(plot: uPlot, layers: readonly Layer[]): void {
  const { ctx, bbox } = plot;
  ctx.save();
  ctx.beginPath();
  ctx.rect(bbox.left, bbox.top, bbox.width, bbox.height);
  ctx.clip();
  const isCloud = layers.some(({ style, x }) => style === "dots" && x.length > 5000);
  for (const layer of layers) drawLayer(plot, layer, isCloud);
  ctx.restore();
}

function markCursor(plot: uPlot, { x, y, time }: Layer, link: Link): void {
  const marker = element("div", "marker");
  plot.over.append(marker);
  link.onCursor.push(() => {
    const row = time && link.cursor !== undefined ? nearest(time, link.cursor) : -1;
    marker.style.left = row < 0 ? "" : `${plot.valToPos(x[row], "x")}px`;
    marker.style.top = `${plot.valToPos(y[row], "y")}px`;
  });
}

/** Draws a plan and its legend at the end of `host`. It zooms to the stretch of time that `link` is zoomed to. */
export function drawPlan(host: HTMLElement, { x, y, layers }: Plan, link: Link): uPlot {
  const hidden = new Set<Layer>();
  let wanted = boundsOf(layers, undefined);
  let shown = wanted;
  // The axes' labels take room, so the view is known only once they are laid out.
  const fit = (plot: uPlot): void => {
    const view = atEqualScale(wanted, plot.bbox);
    if (JSON.stringify(view) === JSON.stringify(shown)) return;
    shown = view;
    queueMicrotask(() => plot.setData([shown.x, shown.y]));
  };
  const show = (plot: uPlot, box: Box): void => {
    wanted = box;
    fit(plot);
  };
  const zoomToSelection = (plot: uPlot): void => {
    const { left, top, width, height } = plot.select;
    plot.setSelect({ left: 0, top: 0, width: 0, height: 0 }, false);
    if (width < 3 && height < 3) return;
    show(plot, {
      x: [plot.posToVal(left, "x"), plot.posToVal(left + width, "x")],
      y: [plot.posToVal(top + height, "y"), plot.posToVal(top, "y")],
    });
  };
  const widest = Math.max(...wanted.x.map((end) => Math.round(end).toString().length));
  const [across, up] = axesOf(x, y, 40 + 8 * widest);
  const options: uPlot.Options = {
    width: host.clientWidth || UNSEEN_WIDTH,
    height: Math.min(480, Math.max(300, host.clientWidth || UNSEEN_WIDTH)),
    padding: [8, 14, 0, 0],
    legend: { show: false },
    cursor: { x: false, y: false, points: { show: false }, drag: { x: true, y: true, setScale: false } },
    scales: { x: { time: false, range: () => shown.x }, y: { range: () => shown.y } },
    // A width that followed the labels would change the view, and the view the labels.
    axes: [across, { ...up, size: 30 + 7 * Math.max(3, ...wanted.y.map((end) => Math.round(end).toString().length)) }],
    series: [{}, { paths: () => null, points: { show: false } }],
    hooks: {
      setSize: [fit],
      setSelect: [zoomToSelection],
      draw: [
        (plot) =>
          drawLayers(
            plot,
            layers.filter((layer) => !hidden.has(layer)),
          ),
      ],
    },
  };
  const plot = new uPlot(options, [shown.x, shown.y], host);
  const toggle = (layer: Layer) => (isShown: boolean) => {
    hidden[isShown ? "delete" : "add"](layer);
    plot.redraw();
  };
  host.append(element("div", "legend", ...layers.toReversed().map((layer) => legendEntry(layer, toggle(layer)))));
  plot.over.ondblclick = () => link.setZoom(undefined);
  link.onZoom.push(() => show(plot, boundsOf(layers, link.zoom)));
  const track = layers.findLast(({ time, style }) => time && style === "line");
  if (track) markCursor(plot, track, link);
  return plot;
}
