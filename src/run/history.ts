// What a report shows of a run besides its trajectory, collected on the way in fixed memory.
import type { StateForm } from "../estimation/state-form.js";
import { type Curve, Thinner, thin } from "../analysis/thinner.js";
import type { Series } from "../core/series.js";
import { augmentationsOf } from "../estimation/layout.js";
import type { Estimator } from "../estimation/estimator.js";
import type { TestedUpdate } from "../navigation/health/fault-monitor.js";
import type { CheckedConfig } from "../config/schema.js";
import type { Recording } from "../navigation/recording.js";
import type { LogSource } from "./log-source.js";
import { BUCKETS, TrajectoryCurves } from "../analysis/trajectory-curves.js";
import { OutageFinder, type SensorHistory, SensorRecorder } from "./sensor-history.js";

/** The buckets of all sensors and parameters together, which bound a report's size. */
const ALL_BUCKETS = 12_000;
const ELLIPSES = 60;

/** The position at one time, with its covariance in x and y. */
export interface Ellipse {
  time: number;
  x: number;
  y: number;
  xx: number;
  xy: number;
  yy: number;
}

/** A run over time, thinned, for `runReport`. Most of what it holds is no part of the interface. */
export interface RunHistory {
  /** @internal With its defaults, in SI units. */
  config: CheckedConfig;
  /** The names of the logs. */
  sources: string[];
  /** @internal Of the trajectory's rows. Here and below, times count from the trajectory's epoch. */
  span: [start: number, end: number];
  /** @internal As `TrajectoryCurves` names them. Empty where the result has the rows themselves. */
  states: Record<string, Curve>;
  /** @internal */
  sensors: SensorHistory[];
  /** @internal The times between which no fix was used, for much longer than is usual. */
  outages: [from: number, to: number][];
  /** @internal The least certain position of each stretch of time. */
  ellipses: Ellipse[];
  /** @internal For each component of each estimated parameter, its value and sigma as they were known at the time. */
  calibration: Record<string, Curve[]>;
  /** @internal Against the truth, by part: the length of the error, and the root of the trace of its covariance. */
  errors: Record<string, Curve>;
  /** @internal */
  nees?: Curve;
  /** @internal x and y. */
  truth?: Curve;
}

/** The history with the curves of this trajectory, unless its rows were discarded. */
export function withStates(history: RunHistory, trajectory: Series): RunHistory {
  const { time } = trajectory;
  if (!time.length) return history;
  const span: RunHistory["span"] = [time[0], time[time.length - 1]];
  const curves = new TrajectoryCurves(...span);
  curves.add(trajectory);
  return { ...history, span, states: curves.curves() };
}

export class HistoryRecorder {
  readonly curves: TrajectoryCurves;
  private readonly end: number;
  private readonly sensors: SensorRecorder[];
  private readonly outages: OutageFinder;
  private readonly ellipses: Ellipse[] = [];
  private readonly calibration: { name: string; components: Thinner[] }[];
  private readonly errors: Thinner[];
  private readonly nees: Thinner;

  constructor(
    private readonly source: LogSource,
    private readonly recording: Recording,
    private readonly form: StateForm,
    private readonly start: number,
  ) {
    const { motion, sensors } = recording;
    const end = (this.end = Math.max(source.span[1], source.streams.now));
    this.curves = new TrajectoryCurves(start, end);
    const models = sensors.map(({ model }) => model);
    const parameters = augmentationsOf(motion.model, models).filter(({ name }) => !form.part(name));
    const curves = 4 * sensors.length + parameters.reduce((sum, { value }) => sum + value.length, 0);
    const buckets = Math.min(BUCKETS, Math.ceil(ALL_BUCKETS / curves));
    const thinner = (): Thinner => new Thinner(start, end, buckets);
    this.sensors = sensors.map((sensor) => new SensorRecorder(sensor, start, end, buckets));
    this.outages = new OutageFinder(sensors, start);
    this.calibration = parameters.map(({ name, value }) => ({ name, components: Array.from(value, thinner) }));
    this.errors = source.truth ? form.parts.map(() => new Thinner(start, end, BUCKETS)) : [];
    this.nees = new Thinner(start, end, BUCKETS);
  }

  /** @param row In the sensor's log, if it has one. */
  addUpdate(sensor: number, result: TestedUpdate, row: number | undefined, estimator: Estimator): void {
    const { time } = estimator;
    this.sensors[sensor].add(time, result, row);
    if (result.used && this.recording.sensors[sensor].fix) this.outages.addFix(time);
    if (!this.calibration.length) return;
    const { layout, mean, covariance } = estimator.belief;
    for (const { name, components } of this.calibration) {
      const { offset, tangentOffset } = layout.block(name);
      for (let i = 0; i < components.length; i++)
        components[i].add(
          time,
          mean[offset + i],
          Math.sqrt(covariance[(tangentOffset + i) * (layout.tangentSize + 1)]),
        );
    }
  }

  /** A row of the trajectory, in the form's order. */
  addRow(time: number, mean: Float64Array, covariance: Float64Array): void {
    const position = this.form.part("position");
    if (!position) return;
    const size = this.form.tangentSize;
    const at = position.tangentOffset * (size + 1);
    const xx = covariance[at];
    const yy = covariance[at + size + 1];
    const stretch = Math.floor(((time - this.start) / (this.end - this.start || 1)) * ELLIPSES);
    const widest = this.ellipses[stretch];
    if (widest && widest.xx + widest.yy >= xx + yy) return;
    const { offset } = position;
    this.ellipses[stretch] = { time, x: mean[offset], y: mean[offset + 1], xx, xy: covariance[at + 1], yy };
  }

  /** The error of a row against the truth. `nees` is NaN if the truth lacks some states. */
  addError(time: number, error: Float64Array, covariance: Float64Array, nees: number): void {
    const { parts, tangentSize: size } = this.form;
    for (let part = 0; part < parts.length; part++) {
      const { tangentOffset, tangentSize } = parts[part];
      let squares = 0;
      let trace = 0;
      for (let i = tangentOffset; i < tangentOffset + tangentSize; i++) {
        squares += error[i] ** 2;
        trace += covariance[i * (size + 1)];
      }
      this.errors[part].add(time, Math.sqrt(squares), Math.sqrt(trace));
    }
    this.nees.add(time, nees);
  }

  /** @param end The last row's stamp. */
  history(end: number): RunHistory {
    const [{ motion, sensors }, { config, truth, streams }] = [this.recording, this.source];
    const nees = this.nees.curve();
    return {
      config,
      span: [this.start, end],
      states: this.curves.curves(),
      sources: [...new Set([motion, ...sensors.filter(({ pseudo }) => !pseudo)].map(({ log }) => log.source))],
      sensors: this.sensors.map((sensor) => sensor.history()),
      outages: this.outages.until(streams.now),
      ellipses: this.ellipses.flat(),
      calibration: Object.fromEntries(
        this.calibration.map(({ name, components }) => [name, components.map((component) => component.curve())]),
      ),
      errors: Object.fromEntries(this.errors.map((errors, i) => [this.form.parts[i].name, errors.curve()])),
      ...(nees.time.length > 0 && { nees }),
      ...(truth?.columns.x && { truth: thin(2 * BUCKETS, truth.time, truth.columns.x, truth.columns.y) }),
    };
  }
}
