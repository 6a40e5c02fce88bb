// The charts of a trajectory's states, for whichever of them it has.
import type { RunHistory } from "../../run/history.js";
import type { Chart, Trace } from "../report.js";
import { type Timeline, colourOf } from "./drawing.js";
import { DEGREES } from "./words.js";

const AXES = [..."xyz"];

const wrapsAt = (angles: Float64Array, row: number): boolean => Math.abs(angles[row] - angles[row - 1]) > 180;
const wrapsOf = (angles: Float64Array): number => angles.filter((_, row) => wrapsAt(angles, row)).length;

/** Breaks the line where an angle in degrees wraps round. It runs from 0° to 360° if it then wraps far less often. */
function brokenAtWraps(trace: Trace): Trace {
  const [x, y, band]: number[][] = [[], [], []];
  const positive = trace.y.map((angle) => (angle + 360) % 360);
  const angles = 2 * wrapsOf(positive) < wrapsOf(trace.y) ? positive : trace.y;
  angles.forEach((angle, row) => {
    if (wrapsAt(angles, row)) {
      x.push((trace.x[row - 1] + trace.x[row]) / 2);
      y.push(NaN);
      band.push(NaN);
    }
    x.push(trace.x[row]);
    y.push(angle);
    band.push(trace.band?.[row] ?? 0);
  });
  return { ...trace, x: Float64Array.from(x), y: Float64Array.from(y), band: Float64Array.from(band) };
}

export function motionCharts(timeline: Timeline, { states }: RunHistory, isGeodetic: boolean): Chart[] {
  const { height, speed, groundSpeed, roll, pitch, yaw } = states;
  const [length, pace, angle] = ["height (m)", "speed (m/s)", "angle (°)"].map((label) => ({ label }));
  const tilts = roll && [timeline.banded("roll", "first", roll), timeline.banded("pitch", "second", pitch)];
  return [
    height && timeline.chart("Height", length, [timeline.banded("height", "first", height)]),
    speed && timeline.chart("Speed", pace, [timeline.banded("speed", "first", speed)]),
    groundSpeed && timeline.chart("Speed, from the positions", pace, [timeline.trace("speed", "first", groundSpeed)]),
    tilts && timeline.chart("Roll and pitch", angle, tilts.map(brokenAtWraps)),
    timeline.chart(`Yaw, anticlockwise from ${isGeodetic ? "east" : "x"}`, angle, [
      brokenAtWraps(timeline.banded("yaw", "first", yaw)),
    ]),
  ].filter(Boolean);
}

/** Bands are often too thin to see beside the motion, so their widths have charts of their own. */
export function uncertaintyCharts(timeline: Timeline, { states }: RunHistory, isGeodetic: boolean): Chart[] {
  const chart = (title: string, unit: string, keys: Record<string, string>): Chart[] => {
    const traces = Object.entries(keys)
      .filter(([key]) => states[key])
      .map(([key, label], i) => timeline.trace(label, colourOf(i), states[key], 3));
    return traces.length ? [timeline.chart(title, { label: `3σ (${unit})`, log: true }, traces)] : [];
  };
  const [x, y, z] = isGeodetic ? ["east", "north", "up"] : AXES;
  return [
    ...chart("Uncertainty of position", "m", { sigma_x_m: x, sigma_y_m: y, sigma_z_m: z }),
    ...chart("Uncertainty of attitude", "°", {
      sigma_attitude_x_deg: `about ${x}`,
      sigma_attitude_y_deg: `about ${y}`,
      sigma_attitude_z_deg: "yaw",
      sigma_yaw_deg: "yaw",
    }),
  ];
}

export function biasCharts(timeline: Timeline, { states }: RunHistory): Chart[] {
  const chart = (title: string, prefix: string, unit: string, factor: number): Chart[] => {
    const traces = AXES.filter((axis) => states[prefix + axis]).map((axis, i) =>
      timeline.banded(axis, colourOf(i), states[prefix + axis], factor),
    );
    return traces.length ? [timeline.chart(title, { label: `bias (${unit})` }, traces)] : [];
  };
  return [...chart("Gyro bias", "bg", "°/s", DEGREES), ...chart("Accelerometer bias", "ba", "m/s²", 1)];
}
