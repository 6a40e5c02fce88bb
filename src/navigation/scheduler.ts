import type { Finding } from "../core/findings.js";
import { rowsBefore } from "../core/series.js";
import { SAME_TIME } from "../estimation/moment.js";
import type { Estimator, PredictOptions } from "../estimation/estimator.js";
import { nominalValue } from "../models/parameter.js";
import type { Recording, SensorFeed } from "./recording.js";
import { InputInterval, type IntervalSnapshot } from "./input-interval.js";
import { FaultMonitor, type MonitorSnapshot, type TestedUpdate } from "./health/fault-monitor.js";
import type { PseudoMeasurementSource, SourceSnapshot } from "./detectors/pseudo-measurement.js";

/** The longest step within a gap, in seconds. */
const GAP_STEP = 0.05;

/** `row` is in the sensor's log, if it has one. */
export type UpdateListener = (sensor: number, result: TestedUpdate, row?: number) => void;

/** All that a scheduler needs to go on from a motion row, as plain data. */
export interface SchedulerSnapshot {
  interval: IntervalSnapshot;
  /** For each sensor: its next row, and the stamp up to which a measurement would have been due by now. */
  rows: number[];
  reach: number[];
  monitor: MonitorSnapshot;
  sources: SourceSnapshot[];
}

/**
 * Feeds logs to an estimator in time order, through the fault monitor. A measurement between two motion rows is applied at its
 * own time. The logs may grow between calls.
 */
export class MeasurementScheduler {
  private readonly sensors: readonly SensorFeed[];
  private readonly interval: InputInterval;
  private readonly input: Float64Array;
  readonly monitor: FaultMonitor;
  private readonly sources: { sensor: number; source: PseudoMeasurementSource }[];
  private readonly rows: number[];
  private readonly reached: number[];
  private now: number;
  private nextSensor = -1;
  private nextDue = Infinity;

  /**
   * The estimator must be at the time of a motion row. `from` is that row, whose measurements are applied at once, or
   * what a scheduler saved there.
   */
  constructor(
    readonly estimator: Estimator,
    { motion, sensors }: Pick<Recording, "motion" | "sensors">,
    from: number | SchedulerSnapshot,
    private readonly onUpdate: UpdateListener = () => {},
  ) {
    const saved = structuredClone(from);
    this.sensors = sensors;
    this.interval = new InputInterval(motion, typeof saved === "number" ? saved : saved.interval);
    this.input = new Float64Array(motion.inputs.length);
    this.now = this.interval.end;
    this.monitor = new FaultMonitor(
      estimator,
      { motion, sensors },
      this.now,
      typeof saved === "number" ? undefined : saved.monitor,
    );
    this.sources = sensors.flatMap(({ pseudo }, sensor) => (pseudo ? [{ sensor, source: pseudo(motion) }] : []));
    this.reached = sensors.map((sensor) => this.now + this.delayOf(sensor));
    this.rows = sensors.map(({ log }, i) => rowsBefore(log.time, this.reached[i] - SAME_TIME));
    if (typeof saved === "number") this.begin();
    else this.resume(saved);
  }

  /** The motion row that the estimator is at. */
  get row(): number {
    return this.interval.row;
  }

  /** Moves on by one motion row; false at the end of the log. */
  advance(): boolean {
    if (!this.interval.next()) return false;
    this.runInterval();
    if (this.sources.length) this.applyPseudoMeasurements();
    return true;
  }

  /** A measurement of this sensor with a later stamp is still in time. Call `schedule` once it is in the log. */
  reach(sensor: number): number {
    return Math.max(this.reached[sensor], this.now + this.delayOf(this.sensors[sensor])) + SAME_TIME;
  }

  /** Finds the measurement that is due next. Any update may move an estimated delay, and with it the order. */
  schedule(): void {
    this.nextDue = Infinity;
    this.sensors.forEach((sensor, i) => {
      const due =
        this.rows[i] < sensor.log.time.length ? sensor.log.time[this.rows[i]] - this.delayOf(sensor) : Infinity;
      if (due < this.nextDue) [this.nextSensor, this.nextDue] = [i, due];
    });
  }

  save(): SchedulerSnapshot {
    return structuredClone({
      interval: this.interval.state,
      rows: this.rows,
      reach: this.sensors.map((sensor, i) => Math.max(this.reached[i], this.now + this.delayOf(sensor))),
      monitor: this.monitor.state,
      sources: this.sources.map(({ source }) => source.state),
    });
  }

  /** The gaps, the clipping and the resets so far. */
  findings(): Finding[] {
    return [...this.interval.findings("uncertainty was widened to cover that"), ...this.monitor.findings()];
  }

  private begin(): void {
    // An empty step tells the estimator the input, which it needs for a delay.
    this.interval.meanOver(this.now, this.now, this.input);
    this.estimator.predict(this.input, 0);
    this.schedule();
    this.runInterval();
  }

  private resume({ rows, reach, sources }: SchedulerSnapshot): void {
    Object.assign(this.rows, rows);
    Object.assign(this.reached, reach);
    this.sources.forEach(({ source }, i) => (source.state = sources[i]));
    this.schedule();
  }

  private runInterval(): void {
    const { end } = this.interval;
    while (this.nextDue <= end + SAME_TIME) {
      if (this.nextDue > end - SAME_TIME) this.stepTo(end);
      else if (this.nextDue > this.now + SAME_TIME) this.stepTo(this.nextDue);
      const index = this.nextSensor;
      this.noteReach();
      const lastReset = this.monitor.state.reset.time;
      const result = this.monitor.update(index, this.sensors[index].measurement(this.rows[index]++), this.now);
      if (this.monitor.state.reset.time > lastReset)
        for (const { source } of this.sources) this.monitor.inflate(source.doubt?.());
      if (result) this.onUpdate(index, result, this.rows[index] - 1);
      this.schedule();
    }
    this.stepTo(end);
  }

  private applyPseudoMeasurements(): void {
    const { interval, input, estimator, monitor } = this;
    const { start, end } = interval;
    interval.meanOver(start, end, input);
    for (const { sensor, source } of this.sources) {
      const measurement = source.after(input, end - start, interval.isGuess, estimator.belief);
      if (!measurement || monitor.isResetting) continue;
      this.noteReach();
      const result = monitor.update(sensor, measurement, end);
      if (result) this.onUpdate(sensor, result);
      this.schedule();
      this.runInterval();
    }
  }

  private stepTo(time: number): void {
    const { interval, input, estimator, monitor } = this;
    while (this.now < time) {
      const to = interval.hasGap && time - this.now > 1.5 * GAP_STEP ? this.now + GAP_STEP : time;
      const dt = to - this.now;
      interval.meanOver(this.now, to, input);
      estimator.predict(input, dt, interval.isGuess || monitor.isResetting ? this.extraProcessNoise(dt) : undefined);
      this.now = to;
    }
  }

  private extraProcessNoise(dt: number): PredictOptions {
    const { interval, monitor } = this;
    return { inputSigma: interval.isGuess ? interval.guessSigma(dt) : undefined, jumpSigma: monitor.takeInflation() };
  }

  /** Before an update, which may shorten a delay. */
  private noteReach(): void {
    const { reached, now } = this;
    this.sensors.forEach((sensor, i) => (reached[i] = Math.max(reached[i], now + this.delayOf(sensor))));
  }

  private delayOf({ model: { name, delay = 0 } }: SensorFeed): number {
    if (typeof delay === "number") return delay;
    const { layout, mean } = this.estimator.belief;
    const block = layout.blocks.get(`${name}.delay`);
    return block ? mean[block.offset] : nominalValue(delay)[0];
  }
}
