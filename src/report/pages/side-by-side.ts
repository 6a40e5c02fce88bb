import type { Curve } from "../../analysis/thinner.js";
import { InputError } from "../../core/errors.js";
import { type RunHistory, withStates } from "../../run/history.js";
import type { RunResult } from "../../run/run.js";
import type { Axis, Chart, Report, Table } from "../report.js";
import { Timeline, colourOf } from "./drawing.js";
import { trackPlan } from "./run-track.js";
import { DEGREES, distance, figure } from "./words.js";

/** Several runs on the same logs, by label. Each needs `history: true`, and a truth with positions. */
export function sideBySideReport(results: Readonly<Record<string, RunResult>>): Report {
  const runs = Object.entries(results).map(([label, { trajectory, summary, history }]) => {
    const { truth } = summary;
    if (!history || truth?.positionRmse === undefined)
      throw new InputError("invalid-argument", `The run "${label}" needs history: true, and a truth with positions.`);
    return {
      label,
      summary,
      history: withStates(history, trajectory),
      truth: { ...truth, positionRmse: truth.positionRmse },
    };
  });
  if (!runs.length) throw new InputError("invalid-argument", "There are no runs to show.");
  const [{ history }] = runs;
  const timeline = new Timeline(...history.span, history.outages);
  const plans = runs.map(({ label, summary, history }) => ({
    ...trackPlan(timeline, summary, history.states.path, history, 1),
    title: label,
    tall: false,
  }));
  const chart = (title: string, y: Axis, curveOf: (history: RunHistory) => Curve | undefined, factor = 1): Chart => {
    const traces = runs.flatMap(({ label, history }, i) => {
      const curve = curveOf(history);
      return curve ? [timeline.trace(label, colourOf(i), curve, factor)] : [];
    });
    return timeline.chart(title, y, traces);
  };
  const nees = chart("NEES", { label: "NEES", log: true }, (each) => each.nees);
  const bounds = timeline.chiSquared(runs[0].truth.states).map((bound) => ({ ...bound, colour: "faint" as const }));
  const table: Table = {
    kind: "table",
    title: "RMS error and mean NEES",
    head: ["Estimator", "Position (m)", "Attitude (°)", "NEES"],
    rows: runs.map(({ label, truth: { positionRmse, attitudeRmse, meanNees } }) => [
      label,
      figure(positionRmse),
      figure(attitudeRmse * DEGREES),
      meanNees === undefined ? "none" : figure(meanNees),
    ]),
  };
  const ranked = runs.toSorted((a, b) => a.truth.positionRmse - b.truth.positionRmse);
  const standings = ranked.map(({ label, truth }) => `${label}: ${distance(truth.positionRmse)}`);
  return {
    title: "Estimators side by side",
    subtitle: history.sources.join(", "),
    verdict: {
      tone: "good",
      headline: `Closest to the truth: ${ranked[0].label}`,
      detail: `The RMS error of position on these logs. ${standings.join("; ")}.`,
    },
    findings: [],
    figures: [],
    sections: [
      { title: "From above", panels: plans, abreast: true },
      {
        title: "Against the truth",
        note: "An estimator whose NEES stays above the bound is too sure of itself.",
        panels: [
          chart("Position", { label: "error (m)", log: true }, ({ errors }) => errors.position),
          chart("Attitude", { label: "error (°)", log: true }, ({ errors }) => errors.attitude, DEGREES),
          ...(nees.traces.length ? [{ ...nees, traces: [...nees.traces, ...bounds] }] : []),
          table,
        ],
      },
    ],
  };
}
