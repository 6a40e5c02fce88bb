import type { Curve } from "../../analysis/thinner.js";
import { median } from "../../core/statistics.js";
import { rowsBefore } from "../../core/series.js";
import type { Ellipse, RunHistory } from "../../run/history.js";
import type { RunSummary } from "../../run/summary.js";
import type { Layer, Plan } from "../report.js";
import { TIME, type Timeline, colourOf, plan, sample } from "./drawing.js";

const CORNERS = 48;
const MOST_LANDMARKS = 20_000;
/** Ellipses are enlarged, by a power of ten, until the usual one spans at least this share of the track. */
const VISIBLE_SHARE = 0.01;
/** But none beyond this share. */
const LARGEST_SHARE = 0.25;

/** The semi-axes at one sigma, and the direction of the longer. */
export function principalAxes({ xx, xy, yy }: Ellipse): { major: number; minor: number; direction: number } {
  const [mean, spread] = [(xx + yy) / 2, Math.hypot((xx - yy) / 2, xy)];
  const direction = Math.atan2(2 * xy, xx - yy) / 2;
  return { major: Math.sqrt(mean + spread), minor: Math.sqrt(Math.max(0, mean - spread)), direction };
}

function extentOf(values: Float64Array): number {
  return Math.max(...values) - Math.min(...values);
}

function ellipseLayer(ellipses: readonly Ellipse[], path: Curve, mostEnlargement: number): Layer {
  const extent = Math.max(extentOf(path.value), extentOf(path.companion));
  const widths = ellipses.map((ellipse) => 6 * principalAxes(ellipse).major);
  const [usual, large] = [median(widths), Math.max(...widths)];
  const powers = [
    Math.ceil(Math.log10((VISIBLE_SHARE * extent) / usual)),
    Math.floor(Math.log10((LARGEST_SHARE * extent) / large)),
  ];
  const enlargement = Math.min(mostEnlargement, 10 ** Math.max(0, Math.min(...powers) || 0));
  const [x, y]: number[][] = [[], []];
  for (const ellipse of ellipses) {
    const { major, minor, direction } = principalAxes(ellipse);
    for (let corner = 0; corner <= CORNERS; corner++) {
      const turn = (2 * Math.PI * corner) / CORNERS;
      const [along, across] = [major * Math.cos(turn), minor * Math.sin(turn)].map((each) => 3 * enlargement * each);
      x.push(ellipse.x + along * Math.cos(direction) - across * Math.sin(direction));
      y.push(ellipse.y + along * Math.sin(direction) + across * Math.cos(direction));
    }
    x.push(NaN);
    y.push(NaN);
  }
  const label = enlargement > 1 ? `3σ, drawn ${enlargement} times larger` : "3σ";
  return { label, colour: "fourth", style: "areas", x: Float64Array.from(x), y: Float64Array.from(y), stray: true };
}

function outageLayer(outages: RunHistory["outages"], { time, value, companion }: Curve): Layer {
  const during = (values: Float64Array): Float64Array =>
    Float64Array.from(
      outages.flatMap(([from, to]) => [...values.subarray(rowsBefore(time, from), rowsBefore(time, to) + 1), NaN]),
    );
  return { label: "outage", colour: "second", style: "thick", x: during(value), y: during(companion) };
}

/** The track from above. `path` is the trajectory's x and y, thinned. */
export function trackPlan(
  timeline: Timeline,
  { origin, landmarks = {} }: RunSummary,
  path: Curve,
  history: RunHistory,
  mostEnlargement = 1e6,
): Plan {
  const { sensors, outages, ellipses, truth } = history;
  const placed = sensors.flatMap(({ name, fixes }) => (fixes ? [{ name, ...fixes }] : []));
  const mapped = sample(Object.values(landmarks), MOST_LANDMARKS);
  const [x, y] = [0, 1].map((axis) => Float64Array.from(mapped, ({ position }) => position[axis]));
  const layers: Layer[] = [
    ellipseLayer(ellipses, path, mostEnlargement),
    outageLayer(outages, path),
    ...placed.map(({ name, used }, i) => timeline.layer(name, i ? colourOf(3 + i) : "faint", "dots", used)),
    ...(truth ? [{ ...timeline.layer("truth", "strong", "dashed", truth), stray: true }] : []),
    { label: "landmarks", colour: "fifth", style: "dots", x, y },
    ...placed.map(({ name, rejected }) => ({
      ...timeline.layer(`${name}, rejected`, "alarm", "crosses", rejected),
      stray: true,
    })),
    { label: "start", colour: "third", style: "dots", x: path.value.slice(0, 1), y: path.companion.slice(0, 1) },
    timeline.layer("estimate", "first", "line", path),
  ];
  const axes: [string, string] | undefined = origin && ["east (m)", "north (m)"];
  return { ...plan("From above", layers, axes), follows: TIME.label, tall: true };
}
