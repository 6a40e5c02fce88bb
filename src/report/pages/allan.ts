import { fittedDeviation } from "../../analysis/allan-fit.js";
import type { ImuNoise } from "../../io/logs/stream.js";
import { type AllanAxis, type AllanSummary, kalibrYaml } from "../../analysis/allan-summary.js";
import type { Chart, Report, Table, Trace, Verdict } from "../report.js";
import { colourOf, jsonListing, listing } from "./drawing.js";
import { count, duration, figure } from "./words.js";

const NOISES: [key: keyof ImuNoise, label: string, unit: string][] = [
  ["gyroNoise", "Gyro noise", "rad/s/√Hz"],
  ["accelNoise", "Accelerometer noise", "m/s²/√Hz"],
  ["gyroBiasWalk", "Gyro bias walk", "rad/s²/√Hz"],
  ["accelBiasWalk", "Accelerometer bias walk", "m/s³/√Hz"],
];

/** The noise values as rows of text, under a head. */
export function noiseTable({ noise, noiseByAxis }: AllanSummary): Table {
  const rows = NOISES.map(([key, , unit]) => [
    `${key} (${unit})`,
    ...[noise[key], ...noiseByAxis[key]].map((value) => value.toExponential(2)),
  ]);
  return { kind: "table", title: "By axis", head: ["Value", "RMS", "x", "y", "z"], rows, wide: true };
}

function deviationChart(title: string, unit: string, taus: number[], axes: AllanAxis[]): Chart {
  const x = Float64Array.from(taus);
  const traces = axes.flatMap((axis, i): Trace[] => [
    { label: "xyz"[i], colour: colourOf(i), style: "marked", x, y: Float64Array.from(axis.deviation) },
    { label: "fit", colour: colourOf(i), style: "dashed", x, y: x.map((tau) => fittedDeviation(axis, tau)) },
  ]);
  const y = { label: `deviation (${unit})`, log: true };
  return { kind: "chart", title, x: { label: "averaging time (s)", log: true }, y, traces };
}

function verdictOf({ findings, rows: samples, rate, duration: seconds }: AllanSummary): Verdict {
  const has = (code: string): boolean => findings.some((finding) => finding.code === code);
  const detail = `${count(samples)} samples at ${figure(rate)} Hz, over ${duration(seconds)}.`;
  if (has("inconsistent"))
    return { tone: "bad", headline: "The log is not still, so the values are too large", detail };
  if (has("units")) return { tone: "caution", headline: "Check the units before using these values", detail };
  if (has("unobservable")) return { tone: "caution", headline: "The log does not show every value", detail };
  return { tone: "good", headline: "The log shows both the white noise and the bias walk", detail };
}

/** The page of `lienav allan`. */
export function allanReport(summary: AllanSummary, topic?: string): Report {
  const { source, noise, taus, gyro, accel, findings } = summary;
  const motion = Object.fromEntries(NOISES.map(([key]) => [key, Number(noise[key].toPrecision(3))]));
  return {
    title: "IMU noise",
    subtitle: source,
    verdict: verdictOf(summary),
    findings,
    figures: NOISES.map(([key, label, unit]) => ({ label, value: `${noise[key].toExponential(2)} ${unit}` })),
    sections: [
      {
        title: "Allan deviation",
        note: "White noise falls with a slope of −½ and a bias walk rises with +½. The right end rests on few averages.",
        panels: [deviationChart("Gyro", "rad/s", taus, gyro), deviationChart("Accelerometer", "m/s²", taus, accel)],
      },
      {
        title: "Values",
        note: "These hold at rest. Vibration adds to them, and lienav tune finds the values for a log in motion.",
        panels: [
          noiseTable(summary),
          jsonListing('For a configuration\'s "motion"', motion),
          listing("For Kalibr", kalibrYaml(summary, topic)),
        ],
      },
    ],
  };
}
