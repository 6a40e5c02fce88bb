import { counted } from "../../core/findings.js";
import type { MonteCarloEstimator, MonteCarloSummary } from "../../simulate/monte-carlo.js";
import type { ErrorsByTime } from "../../simulate/trial.js";
import type { Chart, Report, Table, Trace, Verdict } from "../report.js";
import { Timeline, colourOf, jsonListing } from "./drawing.js";
import { DEGREES, distance, figure } from "./words.js";

function verdictOf({ runs, estimators }: MonteCarloSummary): Verdict {
  const honest = estimators.filter(({ consistent, failed }) => consistent && !failed).length;
  const [best] = estimators.toSorted((a, b) => (a.positionRmse ?? Infinity) - (b.positionRmse ?? Infinity));
  const winner =
    best.positionRmse === null ? "" : ` The least position error is ${distance(best.positionRmse)}, by ${best.label}.`;
  const detail = `Each ran on the same ${counted(runs, "simulated log")}.${winner}`;
  if (honest === estimators.length)
    return { tone: "good", headline: "Every estimator's uncertainty is honest", detail };
  const headline = `The uncertainty is honest for ${honest} of ${counted(estimators.length, "estimator")}`;
  return { tone: honest ? "caution" : "bad", headline, detail };
}

function tableOf(estimators: readonly MonteCarloEstimator[]): Table {
  const cell = (value: number | null, factor = 1): string => (value === null ? "none" : figure(value * factor));
  return {
    kind: "table",
    title: "RMSE and NEES over all runs",
    head: ["Estimator", "Position (m)", "Velocity (m/s)", "Attitude (°)", "Mean NEES", "95 % bounds", "Failed runs"],
    rows: estimators.map((each) => [
      each.label,
      cell(each.positionRmse),
      cell(each.velocityRmse),
      cell(each.attitudeRmse, DEGREES),
      cell(each.meanNees),
      each.neesBounds.map((bound) => figure(bound)).join(" to "),
      String(each.failed),
    ]),
  };
}

function chartsOf({ scenario, estimators }: MonteCarloSummary): Chart[] {
  const end = Math.max(0, ...estimators.flatMap(({ byTime }) => byTime.time));
  const outages = (scenario.gnss?.outages ?? []).map(([from, to]): [number, number] => [Number(from), Number(to)]);
  const timeline = new Timeline(0, end, outages);
  const traces = (key: keyof ErrorsByTime, factor = 1): Trace[] =>
    estimators.map(({ label, byTime }, i) => ({
      label,
      colour: colourOf(i),
      x: Float64Array.from(byTime.time),
      y: Float64Array.from(byTime[key], (value) => value * factor),
    }));
  const [{ neesBounds }] = estimators.toSorted((a, b) => a.failed - b.failed);
  const bounds = neesBounds.map((bound, i) => timeline.level(i ? "upper bound" : "lower bound", "faint", bound));
  return [
    timeline.chart("Position", { label: "RMSE (m)", log: true }, traces("position")),
    timeline.chart("Attitude", { label: "RMSE (°)", log: true }, traces("attitude", DEGREES)),
    timeline.chart("Velocity", { label: "RMSE (m/s)", log: true }, traces("velocity")),
    timeline.chart("NEES", { label: "mean NEES", log: true }, [...traces("nees"), ...bounds]),
  ];
}

/** The page of `lienav montecarlo`. */
export function monteCarloReport(summary: MonteCarloSummary): Report {
  const { scenario, runs, estimators, findings } = summary;
  return {
    title: "Monte Carlo",
    subtitle: `${counted(runs, "run")} of a simulated ${scenario.path?.type ?? "flight"}`,
    verdict: verdictOf(summary),
    findings,
    figures: [],
    sections: [
      { title: "By estimator", panels: [tableOf(estimators)] },
      {
        title: "Over time",
        note: "An honest estimator's mean NEES stays between the bounds 95 times in 100. Above them it is too sure of itself.",
        panels: chartsOf(summary),
      },
      { title: "Scenario", panels: [jsonListing("With its defaults, in SI units", scenario)] },
    ],
  };
}
