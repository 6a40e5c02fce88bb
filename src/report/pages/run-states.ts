// The charts of a trajectory's columns, for whichever of them it has.
import { Thinner, thin } from "../../analysis/thinner.js";
import type { Series } from "../../core/series.js";
import type { Chart, Trace } from "../report.js";
import { BUCKETS, type Timeline, colourOf } from "./drawing.js";
import { DEGREES } from "./words.js";

const AXES = [..."xyz"];
const RADIANS = Math.PI / 180;
/** Slow states need fewer points. */
const BIAS_BUCKETS = BUCKETS / 2;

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

/** The sigma is that along the velocity, without the correlation between axes. */
function speedChart(timeline: Timeline, { time, columns }: Series): Chart {
  const { vx, vy, vz, sigma_vx_mps: sx, sigma_vy_mps: sy, sigma_vz_mps: sz } = columns;
  const speeds = new Thinner(time[0], time[time.length - 1], BUCKETS);
  for (let row = 0; row < time.length; row++) {
    const speed = Math.sqrt(vx[row] ** 2 + vy[row] ** 2 + vz[row] ** 2);
    const along = Math.sqrt((vx[row] * sx[row]) ** 2 + (vy[row] * sy[row]) ** 2 + (vz[row] * sz[row]) ** 2);
    speeds.add(time[row], speed, speed ? along / speed : sx[row]);
  }
  return timeline.chart("Speed", { label: "speed (m/s)" }, [timeline.banded("speed", "first", speeds.curve())]);
}

/** For a state without a velocity: from the positions, over steps long enough that updates do not swamp it. */
function groundSpeedChart(timeline: Timeline, { time, columns: { x, y } }: Series): Chart {
  const speeds = new Thinner(time[0], time[time.length - 1], BUCKETS);
  for (let from = 0, to = 1; to < time.length; to++) {
    const dt = time[to] - time[from];
    if (dt < 0.25) continue;
    speeds.add(time[from] + dt / 2, Math.hypot(x[to] - x[from], y[to] - y[from]) / dt);
    from = to;
  }
  return timeline.chart("Speed, from the positions", { label: "speed (m/s)" }, [
    timeline.trace("speed", "first", speeds.curve()),
  ]);
}

/** The sigmas in the columns are about world axes, so they are turned onto those of roll and pitch. */
function tiltChart(timeline: Timeline, { time, columns }: Series): Chart {
  const {
    roll_deg: roll,
    pitch_deg: pitch,
    yaw_deg: yaw,
    sigma_attitude_x_deg: sx,
    sigma_attitude_y_deg: sy,
  } = columns;
  const [rolls, pitches] = [0, 1].map(() => new Thinner(time[0], time[time.length - 1], BUCKETS));
  for (let row = 0; row < time.length; row++) {
    const eastward = Math.cos(yaw[row] * RADIANS) ** 2;
    const along = eastward * sx[row] ** 2 + (1 - eastward) * sy[row] ** 2;
    rolls.add(time[row], roll[row], Math.min(60, Math.sqrt(along) / Math.cos(pitch[row] * RADIANS)));
    pitches.add(time[row], pitch[row], Math.sqrt(sx[row] ** 2 + sy[row] ** 2 - along));
  }
  const traces = [timeline.banded("roll", "first", rolls.curve()), timeline.banded("pitch", "second", pitches.curve())];
  return timeline.chart("Roll and pitch", { label: "angle (°)" }, traces.map(brokenAtWraps));
}

function yawChart(timeline: Timeline, { time, columns }: Series): Chart {
  const yaw = columns.yaw_deg ?? columns.yaw.map((angle) => angle * DEGREES);
  const curve = thin(BUCKETS, time, yaw, columns.sigma_attitude_z_deg ?? columns.sigma_yaw_deg);
  const title = `Yaw, anticlockwise from ${columns.lat ? "east" : "x"}`;
  return timeline.chart(title, { label: "angle (°)" }, [brokenAtWraps(timeline.banded("yaw", "first", curve))]);
}

export function motionCharts(timeline: Timeline, trajectory: Series): Chart[] {
  const { time, columns } = trajectory;
  const height = (): Chart => {
    const curve = thin(BUCKETS, time, columns.height ?? columns.z, columns.sigma_z_m);
    return timeline.chart("Height", { label: "height (m)" }, [timeline.banded("height", "first", curve)]);
  };
  return [
    ...(columns.z ? [height()] : []),
    ...(columns.x ? [(columns.vz ? speedChart : groundSpeedChart)(timeline, trajectory)] : []),
    ...(columns.roll_deg ? [tiltChart(timeline, trajectory)] : []),
    yawChart(timeline, trajectory),
  ];
}

/** Bands are often too thin to see beside the motion, so their widths have charts of their own. */
export function uncertaintyCharts(timeline: Timeline, { time, columns }: Series): Chart[] {
  const chart = (title: string, unit: string, keys: Record<string, string>): Chart[] => {
    const traces = Object.entries(keys)
      .filter(([key]) => columns[key])
      .map(([key, label], i) => timeline.trace(label, colourOf(i), thin(BUCKETS, time, columns[key]), 3));
    return traces.length ? [timeline.chart(title, { label: `3σ (${unit})`, log: true }, traces)] : [];
  };
  const [x, y, z] = columns.lat ? ["east", "north", "up"] : AXES;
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

export function biasCharts(timeline: Timeline, { time, columns }: Series): Chart[] {
  const chart = (title: string, prefix: string, suffix: string, unit: string, factor: number): Chart[] => {
    const traces = AXES.filter((axis) => columns[prefix + axis]).map((axis, i) => {
      const curve = thin(BIAS_BUCKETS, time, columns[prefix + axis], columns[`sigma_${prefix}${axis}_${suffix}`]);
      return timeline.banded(axis, colourOf(i), curve, factor);
    });
    return traces.length ? [timeline.chart(title, { label: `bias (${unit})` }, traces)] : [];
  };
  return [
    ...chart("Gyro bias", "bg", "radps", "°/s", DEGREES),
    ...chart("Accelerometer bias", "ba", "mps2", "m/s²", 1),
  ];
}
