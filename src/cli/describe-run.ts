import { rounded } from "../core/findings.js";
import type { RunSummary } from "../run/summary.js";
import { findingLines, resultsLine } from "./output.js";

const numbers = (values: number | number[]): string =>
  Array.isArray(values) ? `[${values.map((v) => rounded(v)).join(", ")}]` : `${rounded(values)}`;

function describeErrors({
  positionRmse,
  attitudeRmse,
  velocityRmse,
  meanNees,
  states,
}: NonNullable<RunSummary["truth"]>): string {
  const position = positionRmse === undefined ? "" : `position ${rounded(positionRmse)} m, `;
  const velocity = velocityRmse === undefined ? "" : `velocity ${rounded(velocityRmse)} m/s, `;
  const nees = meanNees === undefined ? "" : `; mean NEES ${rounded(meanNees)} (${states} is honest)`;
  const attitude = rounded((attitudeRmse * 180) / Math.PI);
  return `RMS error against the truth: ${position}${velocity}attitude ${attitude}°${nees}`;
}

export function verdictLines({ verdict: { level, reasons } }: RunSummary): string[] {
  return [`Verdict: ${level}`, ...reasons.map((reason) => `- ${reason}`), ""];
}

/** The short summary that goes to standard output, after the verdict. */
export function describeRun(summary: RunSummary, out: string): string[] {
  const { estimator, trajectory, sensors, calibration, truth, findings, seconds } = summary;
  const took = rounded(seconds.read + seconds.initialize + seconds.estimate + seconds.write, 2);
  return [
    `${estimator}: ${trajectory.rows} rows over ${rounded(trajectory.end - trajectory.start, 4)} s, in ${took} s`,
    ...Object.entries(sensors).map(([name, { used, rejected, meanNis }]) => {
      return `${name}: ${used} used, ${rejected} rejected${meanNis === null ? "" : `, mean NIS ${rounded(meanNis)}`}`;
    }),
    ...Object.entries(calibration).map(([name, { value, sigma }]) => `${name}: ${numbers(value)} ± ${numbers(sigma)}`),
    ...(truth ? [describeErrors(truth)] : []),
    ...findingLines(findings),
    resultsLine(out),
  ];
}
