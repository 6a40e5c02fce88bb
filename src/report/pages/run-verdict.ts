import { counted } from "../../core/findings.js";
import { median } from "../../core/statistics.js";
import type { RunHistory } from "../../run/history.js";
import type { RunSummary } from "../../run/summary.js";
import type { Figure, Verdict } from "../report.js";
import { principalAxes } from "./run-track.js";
import { angle, count, distance, duration, figure } from "./words.js";

const MOST_REASONS = 5;
const LEVELS = {
  sound: { tone: "good", headline: "Sound: the estimate agrees with its measurements" },
  doubtful: { tone: "caution", headline: "Doubtful" },
  unusable: { tone: "bad", headline: "Unusable" },
} as const;

/** The counts of the sensors that have logs. */
function measured({ sensors }: RunSummary, history: RunHistory): { used: number; total: number } {
  const counts = history.sensors.filter(({ isAssumption }) => !isAssumption).map(({ name }) => sensors[name]);
  return {
    used: counts.reduce((sum, { used }) => sum + used, 0),
    total: counts.reduce((sum, { used, rejected }) => sum + used + rejected, 0),
  };
}

/** The longer semi-axis of each ellipse, at 3σ. */
const reaches = ({ ellipses }: RunHistory): number[] => ellipses.map((ellipse) => 3 * principalAxes(ellipse).major);

export function runVerdict(summary: RunSummary, history: RunHistory): Verdict {
  const { used, total } = measured(summary, history);
  const [radii, { outages }, { truth }] = [reaches(history), history, summary];
  const longest = Math.max(...outages.map(([from, to]) => to - from));
  const misses = truth && [
    ...(truth.positionRmse === undefined ? [] : [distance(truth.positionRmse)]),
    angle(truth.attitudeRmse),
  ];
  const sentences = [
    total && `${used === total ? "All" : `${count(used)} of`} ${count(total)} measurements were used.`,
    radii.length &&
      `It puts the horizontal position within ${distance(median(radii))} for most of the run, and within ${distance(Math.max(...radii))} at worst (3σ).`,
    outages.length &&
      `The fixes have ${counted(outages.length, "outage")}${outages.length > 1 ? ", the longest" : ""} of ${duration(longest)}.`,
    misses && `Against the truth it is off by ${misses.join(" and ")} in RMS.`,
  ];
  const { level, reasons } = summary.verdict;
  const { tone, headline } = LEVELS[level];
  // The first sentence of the gravest reason.
  const cause = reasons[0]?.split(/\.(?: |$)/)[0];
  const detail = [...reasons.slice(0, MOST_REASONS), ...(level === "unusable" ? [] : sentences)]
    .filter(Boolean)
    .join(" ");
  return { tone, headline: cause ? `${headline}. ${cause}` : headline, detail };
}

/** @param length Of the path, if the state has a position. */
export function runFigures(summary: RunSummary, history: RunHistory, length: number | undefined): Figure[] {
  const { trajectory, truth } = summary;
  const [{ used, total }, radii] = [measured(summary, history), reaches(history)];
  const tiles: [string, string | false | undefined][] = [
    ["Duration", duration(trajectory.end - trajectory.start)],
    ["Distance", length !== undefined && distance(length)],
    ["Data used", total > 0 && `${Math.floor((1000 * used) / total) / 10} %`],
    ["Usual 3σ", radii.length > 0 && distance(median(radii))],
    ["Position RMSE", truth?.positionRmse !== undefined && distance(truth.positionRmse)],
    ["Attitude RMSE", truth && angle(truth.attitudeRmse)],
    [`NEES, ideally ${truth?.states}`, truth?.meanNees !== undefined && figure(truth.meanNees)],
  ];
  return tiles.flatMap(([label, value]) => (value ? [{ label, value }] : []));
}
