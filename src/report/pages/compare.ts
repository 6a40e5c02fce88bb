import { thin } from "../../analysis/thinner.js";
import type { ErrorStatistics, PoseErrors, Poses } from "../../analysis/trajectory-error.js";
import { SO3 } from "../../lie/groups/so3.js";
import type { CompareSummary, Comparison, ErrorSummary } from "../../analysis/compare.js";
import type { Chart, Figure, Plan, Report, Table } from "../report.js";
import { BUCKETS } from "../../analysis/trajectory-curves.js";
import { TIME, Timeline, colourOf, plan, thinPath } from "./drawing.js";
import { DEGREES, angle, count, distance, duration, figure, percent } from "./words.js";

const ALIGNMENTS = { rigid: "a rigid alignment", scale: "an alignment with scale", yaw: "an alignment in yaw" };

const axisOf = ({ positions }: Poses, axis: number): Float64Array =>
  new Float64Array(positions.length / 3).map((_, row) => positions[3 * row + axis]);

function apart({ delta, deltaUnit }: CompareSummary["relative"]): string {
  return `${delta} ${delta === 1 ? deltaUnit.slice(0, -1) : deltaUnit}`;
}

/** The statistics as rows of text, under a head. */
export function comparisonTable({ absolute, relative }: CompareSummary): Table {
  const row = (name: string, errors: ErrorStatistics | null, factor: number): string[][] =>
    errors
      ? [[name, ...[errors.rmse, errors.mean, errors.median, errors.max].map((each) => figure(each * factor))]]
      : [];
  const rows = (kind: string, { position, attitude }: ErrorSummary): string[][] => [
    ...row(`${kind} position (m)`, position, 1),
    ...row(`${kind} attitude (°)`, attitude, DEGREES),
  ];
  return {
    kind: "table",
    title: `Statistics; relative errors are over ${apart(relative)}`,
    head: ["Error", "RMSE", "Mean", "Median", "Max"],
    rows: [...rows("Absolute", absolute), ...rows("Relative", relative)],
  };
}

/** One sentence on what was compared, and how. */
export function comparisonSetting({ absolute, start, end, alignment, offset }: CompareSummary): string {
  const shifted = offset ? `, with ${offset} s added to the estimate's stamps` : "";
  const compared = `${count(absolute.count)} poses over ${duration(end - start)} were compared${shifted}`;
  if (!alignment) return `${compared}, without alignment.`;
  const turn = SO3.fromQuaternionWxyz(alignment.wxyz).log();
  const scale = alignment.type === "scale" ? `, scaled by ${figure(alignment.scale, 5)}` : "";
  const moved = `turned by ${angle(Math.hypot(...turn))}${scale} and moved by ${distance(Math.hypot(...alignment.translation))}`;
  return `${compared}, after ${ALIGNMENTS[alignment.type]}: ${moved}.`;
}

function errorCharts(timeline: Timeline, errors: PoseErrors, { position, attitude }: ErrorSummary): Chart[] {
  const chart = (title: string, unit: string, values: Float64Array, rmse: number, factor: number): Chart =>
    timeline.chart(title, { label: `error (${unit})` }, [
      timeline.trace("error", "first", thin(BUCKETS, errors.time, values), factor),
      timeline.level("RMSE", "second", rmse * factor),
    ]);
  return [
    ...(position ? [chart("Position", "m", errors.position, position.rmse, 1)] : []),
    ...(attitude ? [chart("Attitude", "°", errors.attitude, attitude.rmse, DEGREES)] : []),
  ];
}

function trackPanels(timeline: Timeline, { estimate, reference }: Comparison): [Plan, Chart] {
  const { time } = estimate;
  const [estimated, given] = [estimate, reference].map((poses) => [0, 1, 2].map((axis) => axisOf(poses, axis)));
  const above = plan("From above", [
    timeline.layer("reference", "faint", "line", thinPath(time, given[0], given[1])),
    timeline.layer("estimate", "first", "line", thinPath(time, estimated[0], estimated[1])),
  ]);
  const differences = estimated.map((values, axis) => {
    const difference = values.map((value, row) => value - given[axis][row]);
    return timeline.trace("xyz"[axis], colourOf(axis), thin(BUCKETS, time, difference));
  });
  const byAxis = timeline.chart("Estimate minus reference", { label: "difference (m)" }, differences);
  return [{ ...above, follows: TIME.label, tall: true }, byAxis];
}

/** The page of `lienav compare`. */
export function compareReport(comparison: Comparison): Report {
  const { summary, estimate, absolute, relative } = comparison;
  const { position, attitude } = summary.absolute;
  const timeline = new Timeline(estimate.time[0], estimate.time[estimate.time.length - 1]);
  const track = position ? trackPanels(timeline, comparison) : [];
  const misses = [position && distance(position.rmse), attitude && angle(attitude.rmse)].filter(Boolean);
  const tiles: Figure[] = [
    ...(position ? [{ label: "Position RMSE", value: distance(position.rmse) }] : []),
    ...(position ? [{ label: "Largest position error", value: distance(position.max) }] : []),
    ...(attitude ? [{ label: "Attitude RMSE", value: angle(attitude.rmse) }] : []),
    ...(position && summary.length
      ? [
          { label: "Path length", value: distance(summary.length) },
          { label: "RMSE over path length", value: percent(position.rmse / summary.length) },
        ]
      : []),
  ];
  return {
    title: "Trajectory comparison",
    subtitle: `${summary.estimate} against ${summary.reference}`,
    verdict: {
      tone: summary.findings.every(({ code }) => code === "assumed") ? "good" : "caution",
      headline: `The estimate is ${misses.join(" and ")} from the reference, in RMS`,
      detail: comparisonSetting(summary),
    },
    findings: summary.findings,
    figures: tiles,
    sections: [
      {
        title: "Absolute error",
        note: "The distance and the angle between each pose and the reference at the same time.",
        panels: [
          ...track.slice(0, 1),
          ...errorCharts(timeline, absolute, summary.absolute),
          ...track.slice(1),
          comparisonTable(summary),
        ],
      },
      {
        title: "Relative error",
        note: `The error of the motion over ${apart(summary.relative)}, which shows drift and jumps.`,
        panels: errorCharts(timeline, relative, summary.relative),
      },
    ],
  };
}
