import { counted } from "../../core/findings.js";
import type { RunResult } from "../../run/run.js";
import type { NoiseEstimate } from "../../tune/noise.js";
import type { Tuning } from "../../tune/tune.js";
import type { Chart, Figure, Report, Table, Verdict } from "../report.js";
import { Timeline } from "./drawing.js";
import { errorChart, nisChart, runReport } from "./run.js";
import { angle, distance, duration, figure, figures } from "./words.js";

function valueTable(noise: readonly NoiseEstimate[]): Table {
  const rows = noise.map(({ key, part, before, after, uncertainty, determined }) => [
    part ? `${key}, ${part}` : key,
    figures(before),
    figures(after),
    determined ? `×/÷ ${figure(uncertainty)}` : "not determined",
  ]);
  return {
    kind: "table",
    title: "Noise values, in SI units",
    head: ["Key", "Before", "After", "Sigma"],
    rows,
    wide: true,
  };
}

/** Of each sensor with a log, and of the position against the truth. */
function chartsOf({ summary, history }: RunResult, when: string): Chart[] {
  if (!history) return [];
  const timeline = new Timeline(...history.span, history.outages);
  const charts = history.sensors
    .filter(({ isAssumption }) => !isAssumption)
    .map((sensor) => nisChart(timeline, sensor));
  if (summary.truth?.positionRmse !== undefined)
    charts.push(errorChart(timeline, "Position error", "m", history.errors.position));
  return charts.map((chart) => ({ ...chart, title: `${chart.title}, ${when}` }));
}

function verdictOf({ by, start, end, noise, logLikelihood: { before, after }, runs }: Tuning): Verdict {
  const determined = noise.filter((each) => each.determined).length;
  const gain =
    before === null || after === null
      ? "With the stated values the filter diverged."
      : `The log-likelihood went from ${figure(before, 5)} to ${figure(after, 5)}.`;
  const detail = `They were judged by the ${by}, in ${counted(runs, "run")} over ${duration(end - start)} of the log.`;
  if (after === null) return { tone: "bad", headline: "No values were found that keep the filter on track", detail };
  const headline = `The log determines ${determined} of ${counted(noise.length, "noise value")}`;
  return { tone: determined === noise.length ? "good" : "caution", headline, detail: `${detail} ${gain}` };
}

function changesOf(after: RunResult, before: RunResult | undefined): Figure[] {
  const change = (
    label: string,
    read: (result: RunResult) => number | null | undefined,
    text: (value: number) => string,
  ): Figure[] => {
    const [from, to] = [before && read(before), read(after)];
    return typeof to === "number"
      ? [{ label, value: `${typeof from === "number" ? text(from) : "none"} → ${text(to)}` }]
      : [];
  };
  const sensors = after.history?.sensors.filter(({ isAssumption }) => !isAssumption) ?? [];
  return [
    ...sensors.flatMap(({ name, size }) => [
      ...change(`${name}: mean NIS, ideally ${size}`, ({ summary }) => summary.sensors[name].meanNis, figure),
      ...change(`${name}: rejected`, ({ summary }) => summary.sensors[name].rejected, String),
    ]),
    ...change("Position RMSE", ({ summary }) => summary.truth?.positionRmse, distance),
    ...change("Attitude RMSE", ({ summary }) => summary.truth?.attitudeRmse, angle),
  ];
}

/**
 * The page of `lienav tune`, from runs with `history: true`.
 * @param after With the values that were found. @param before With the stated ones, unless that run failed.
 */
export function tuneReport(tuning: Tuning, after: RunResult, before?: RunResult): Report {
  const report = runReport(after);
  const earlier = before ? chartsOf(before, "before") : [];
  const pairs = chartsOf(after, "after").flatMap((chart, i) => [...earlier.slice(i, i + 1), chart]);
  return {
    ...report,
    title: "Noise tuning",
    verdict: verdictOf(tuning),
    figures: changesOf(after, before),
    sections: [
      {
        title: "Before and after",
        note: "With the right values the mean NIS lies on the expected line. The sections below show the run with the values that were found.",
        panels: [valueTable(tuning.noise), ...pairs],
      },
      ...report.sections,
    ],
  };
}
