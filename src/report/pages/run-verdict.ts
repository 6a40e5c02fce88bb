import { type FindingCode, counted } from "../../core/findings.js";
import { median } from "../../core/statistics.js";
import type { RunHistory } from "../../run/history.js";
import type { RunSummary } from "../../run/summary.js";
import type { Figure, Verdict } from "../report.js";
import { principalAxes } from "./run-track.js";
import { angle, count, distance, duration, figure, percent } from "./words.js";

/** Shares of a sensor's measurements beyond which its rejections are worth a warning, and spoil the result. */
const MANY_REJECTED = 0.05;
const MOST_REJECTED = 0.3;
/** A mean NEES beyond this many times the number of states means sigmas that are half of what they should be. */
const OVERCONFIDENT = 4;

const DOUBTS: Partial<Record<FindingCode, string>> = {
  reset: "The estimate had to be reset to follow a sensor",
  inconsistent: "The noise values do not match the data",
  unobservable: "The data leaves part of the state unknown",
  clipping: "A sensor went beyond its range",
};

/** The counts of the sensors that have logs. */
function measured({ sensors }: RunSummary, history: RunHistory): { used: number; total: number; worstShare: number } {
  const counts = history.sensors.filter(({ isAssumption }) => !isAssumption).map(({ name }) => sensors[name]);
  return {
    used: counts.reduce((sum, { used }) => sum + used, 0),
    total: counts.reduce((sum, { used, rejected }) => sum + used + rejected, 0),
    worstShare: Math.max(0, ...counts.map(({ used, rejected }) => rejected / (used + rejected || 1))),
  };
}

function judge(summary: RunSummary, history: RunHistory): Omit<Verdict, "detail"> {
  const { truth, findings } = summary;
  const { total, worstShare } = measured(summary, history);
  if (worstShare > MOST_REJECTED)
    return {
      tone: "bad",
      headline: `Do not rely on this estimate: ${percent(worstShare)} of a sensor's data was rejected`,
    };
  if (truth?.meanNees !== undefined && truth.meanNees > OVERCONFIDENT * truth.states)
    return { tone: "bad", headline: "The errors are much larger than the estimate claims" };
  if (!total) return { tone: "caution", headline: "Dead reckoning: no measurement checks this estimate" };
  const doubt = Object.entries(DOUBTS).find(([code]) => findings.some((finding) => finding.code === code));
  if (doubt) return { tone: "caution", headline: doubt[1] };
  if (worstShare > MANY_REJECTED) return { tone: "caution", headline: "Many measurements were rejected" };
  return { tone: "good", headline: "The estimate agrees with its measurements" };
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
  return { ...judge(summary, history), detail: sentences.filter(Boolean).join(" ") };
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
