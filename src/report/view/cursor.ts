import type uPlot from "uplot";
import type { Trace } from "../report.js";
import { numberText } from "./axes.js";
import { element } from "./dom.js";
import { type Link, nearest } from "./link.js";

/** In CSS pixels: a dot that is further from the cursor is not read out. */
const REACH = 6;

function readout(plot: uPlot, { x, y, band, style, colour }: Trace, at: number): HTMLElement[] {
  const row = nearest(x, at);
  const isFar = style === "dots" && Math.abs(plot.valToPos(x[row], "x") - plot.valToPos(at, "x")) > REACH;
  if (style === "dashed" || isFar || !Number.isFinite(y[row])) return [];
  const value = element("span", "readout", numberText(y[row], 5) + (band ? ` ± ${numberText(band[row], 2)}` : ""));
  value.style.color = `var(--${colour === "faint" ? "muted" : colour})`;
  return [value];
}

/** Ties a chart's zoom and cursor to the others on its axis, and shows the values under the cursor. */
export function followLink(plot: uPlot, link: Link, shownTraces: () => Trace[]): void {
  const [hairline, readouts] = [element("div", "hairline"), element("div", "readouts")];
  plot.over.append(hairline, readouts);
  plot.over.onpointermove = ({ clientX }) =>
    link.setCursor(plot.posToVal(clientX - plot.over.getBoundingClientRect().left, "x"));
  plot.over.onpointerleave = () => link.setCursor(undefined);
  plot.over.ondblclick = () => link.setZoom(undefined);
  link.onZoom.push(() => {
    const [min, max] = link.zoom ?? link.whole;
    plot.setScale("x", { min, max });
  });
  link.onCursor.push(() => {
    const { cursor } = link;
    hairline.style.left = cursor === undefined ? "" : `${plot.valToPos(cursor, "x")}px`;
    if (cursor === undefined) return readouts.replaceChildren();
    const values = shownTraces().flatMap((trace) => readout(plot, trace, cursor));
    readouts.replaceChildren(`at ${numberText(cursor, 5)}`, ...values);
  });
}
