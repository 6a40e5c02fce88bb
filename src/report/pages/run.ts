import type { Curve } from "../../analysis/thinner.js";
import { InputError } from "../../core/errors.js";
import type { Finding } from "../../core/findings.js";
import { isCalendarTime } from "../../io/clocks.js";
import { stampText } from "../../core/series.js";
import { type RunHistory, withStates } from "../../run/history.js";
import type { SensorHistory } from "../../run/sensor-history.js";
import type { Decision } from "../../fuse/draft.js";
import type { FuseResult } from "../../fuse/fuse.js";
import type { RunResult } from "../../run/run.js";
import type { RunSummary } from "../../run/summary.js";
import type { Chart, Panel, Report, Table } from "../report.js";
import { Timeline, colourOf, jsonListing } from "./drawing.js";
import { healthPanels } from "./run-health.js";
import { biasCharts, motionCharts, uncertaintyCharts } from "./run-states.js";
import { trackPlan } from "./run-track.js";
import { runFigures, runVerdict } from "./run-verdict.js";
import { DEGREES, count, figure, figures } from "./words.js";

/** By the end of a parameter's name. The unit of the others depends on their sensor. */
const PARAMETER_UNITS: [RegExp, string][] = [
  [/\.delay$/, "s"],
  [/\.gyroBias$/, "rad/s"],
  [/\.accelBias$/, "m/s²"],
  [/\.(leverArm|slowError|track|wheelbase|\w+Radius)$/, "m"],
  [/\.(mounting|steeringBias)$/, "rad"],
  [/\.\w*scale$/i, "ratio"],
];
const unitOf = (name: string): string => PARAMETER_UNITS.find(([pattern]) => pattern.test(name))?.[1] ?? "SI units";

const CALIBRATION_NOTE =
  "Each parameter as it was known at the time, with its 3σ band. A band that does not narrow means that the motion says nothing about it.";

export function nisChart(timeline: Timeline, { name, size, used, rejected, mean }: SensorHistory): Chart {
  return timeline.chart(name, { label: "NIS", log: true }, [
    { ...timeline.trace("used", "faint", used), style: "dots" },
    { ...timeline.trace("rejected", "alarm", rejected), style: "dots" },
    timeline.trace("running mean", "first", mean),
    ...timeline.chiSquared(size),
  ]);
}

function sensorPanels(timeline: Timeline, { sensors }: RunSummary, history: RunHistory): Panel[] {
  const rows = history.sensors.map(({ name, size }) => {
    const { used, rejected, meanNis } = sensors[name];
    return [name, count(used), count(rejected), meanNis === null ? "none" : figure(meanNis), String(size)];
  });
  if (!rows.length) return [];
  const head = ["Sensor", "Used", "Rejected", "Mean NIS", "Expected"];
  const heard = history.sensors.filter(({ used, rejected }) => used.time.length || rejected.time.length);
  const table: Table = { kind: "table", title: "Counts", head, rows };
  return [...heard.map((sensor) => nisChart(timeline, sensor)), table];
}

function calibrationPanels(timeline: Timeline, { calibration }: RunSummary, history: RunHistory): Panel[] {
  const charts = Object.entries(history.calibration)
    .filter(([, [first]]) => first.time.length)
    .map(([name, components]) => {
      const labelOf = (i: number): string => (components.length === 1 ? "estimate" : ("xyz"[i] ?? String(i + 1)));
      const traces = components.map((curve, i) => timeline.banded(labelOf(i), colourOf(i), curve));
      return timeline.chart(name, { label: `value (${unitOf(name)})` }, traces);
    });
  const rows = Object.entries(calibration).map(([name, { value, sigma }]) => [
    `${name} (${unitOf(name)})`,
    [value]
      .flat()
      .map((each) => figure(each, 4))
      .join(", "),
    figures(sigma),
  ]);
  const table: Table = {
    kind: "table",
    title: "At the end",
    head: ["Parameter", "Value", "Sigma"],
    rows,
    wide: charts.length % 2 === 0,
  };
  return rows.length ? [...charts, table] : charts;
}

/** @param curve Of the error and its sigma. */
export function errorChart(timeline: Timeline, title: string, unit: string, curve: Curve, factor = 1): Chart {
  return timeline.chart(title, { label: `error (${unit})`, log: true }, [
    timeline.trace("error", "first", curve, factor),
    timeline.trace("3σ", "second", { ...curve, value: curve.companion }, 3 * factor),
  ]);
}

function truthCharts(timeline: Timeline, { truth }: RunSummary, { errors, nees }: RunHistory): Chart[] {
  if (!truth) return [];
  const neesTraces = nees && [timeline.trace("NEES", "first", nees), ...timeline.chiSquared(truth.states)];
  return [
    ...(truth.positionRmse === undefined ? [] : [errorChart(timeline, "Position error", "m", errors.position)]),
    ...(truth.velocityRmse === undefined ? [] : [errorChart(timeline, "Velocity error", "m/s", errors.velocity)]),
    errorChart(timeline, "Attitude error", "°", errors.attitude, DEGREES),
    ...(neesTraces ? [timeline.chart("NEES", { label: "NEES" }, neesTraces)] : []),
  ];
}

function subtitleOf({ estimator, trajectory: { start } }: RunSummary, { sources }: RunHistory): string {
  const date = isCalendarTime(start)
    ? `, ${new Date(1000 * start).toISOString().slice(0, 19).replace("T", " ")} UTC`
    : "";
  return `${sources.join(", ")} · ${estimator} · from t = ${stampText(0, start)}${date}`;
}

/** Findings name stamps, but the charts count from the start. */
function withChartTimes({ code, message }: Finding, { start, end }: RunSummary["trajectory"]): Finding {
  const annotated = (text: string, stamp: string): string =>
    Math.abs(start) > 0.5 && Number(stamp) >= start && Number(stamp) <= end
      ? `${text} (${(Number(stamp) - start).toFixed(1)} s in)`
      : text;
  return { code, message: message.replace(/(?<= )t = (\d+(?:\.\d+)?)/g, annotated) };
}

function lengthOf({ value: x, companion: y }: Curve): number {
  return x.reduce((sum, _, i) => (i ? sum + Math.hypot(x[i] - x[i - 1], y[i] - y[i - 1]) : 0), 0);
}

function decisionTable(decisions: readonly Decision[]): Table {
  const rows = decisions.map(({ choice, evidence }) => [choice, evidence]);
  return {
    kind: "table",
    title: "Worked out from the logs",
    head: ["Decision", "Evidence"],
    rows,
    wide: true,
    prose: true,
  };
}

/** The page of `lienav run` and `lienav fuse`, for a result that was asked for with `history: true`. */
export function runReport({ trajectory, summary, history: kept }: RunResult | FuseResult): Report {
  if (!kept) throw new InputError("invalid-argument", "A report needs the run's history. Run with history: true.");
  const history = withStates(kept, trajectory);
  const timeline = new Timeline(...history.span, history.outages);
  const { path } = history.states;
  const outages = history.outages.length ? " Outages, in which no fix was used, are shaded." : "";
  return {
    title: "Trajectory estimate",
    subtitle: subtitleOf(summary, history),
    verdict: runVerdict(summary, history),
    findings: summary.findings.map((finding) => withChartTimes(finding, summary.trajectory)),
    figures: runFigures(summary, history, path && lengthOf(path)),
    sections: [
      {
        title: "Trajectory",
        note: `Bands are 3σ.${outages}`,
        panels: [
          ...(path ? [trackPlan(timeline, summary, path, history)] : []),
          ...[motionCharts, uncertaintyCharts, biasCharts].flatMap((charts) =>
            charts(timeline, history, Boolean(summary.origin && path)),
          ),
        ],
      },
      {
        title: "Sensors",
        note: "The NIS is a measurement's squared miss, in units of what was predicted. With the right noise values its mean lies on the expected line, and one point in a hundred above the χ² bound. Of many points, the extremes are drawn.",
        panels: sensorPanels(timeline, summary, history),
      },
      {
        title: "Health",
        note: "The test ratio is a measurement's NIS over the limit of its gate. Where a sensor was rejected or had failed, its chart is shaded.",
        panels: healthPanels(summary, history),
      },
      {
        title: "Calibration",
        note: Object.keys(history.calibration).length ? CALIBRATION_NOTE : undefined,
        panels: calibrationPanels(timeline, summary, history),
      },
      {
        title: "Against the truth",
        note: "An honest estimate keeps its error under its own 3σ, and its NEES about the expected line.",
        panels: truthCharts(timeline, summary, history),
      },
      {
        title: "Configuration",
        panels: [
          ...("decisions" in summary ? [decisionTable(summary.decisions)] : []),
          { ...jsonListing("With its defaults, in SI units", history.config), wide: true },
        ],
      },
    ],
  };
}
