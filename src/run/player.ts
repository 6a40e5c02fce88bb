import { rowsBefore } from "../io/series.js";
import { SAME_TIME } from "../models/binding/moment.js";
import type { Estimator, UpdateResult } from "../models/estimator.js";
import { nominalValue } from "../models/parameter.js";
import type { MotionFeed, SensorFeed } from "./feeds.js";
import { InputInterval } from "./inputs.js";

/** The longest step within a hole, in seconds. */
const HOLE_STEP = 0.05;

export type UpdateListener = (sensor: number, result: UpdateResult) => void;

/** Feeds logs to an estimator in time order. A measurement between two motion rows is applied at its own time. */
export class Player {
  private readonly interval: InputInterval;
  private readonly input: Float64Array;
  /** For each sensor, its next row. */
  private readonly rows: number[];
  private now: number;
  private nextSensor = -1;
  private nextDue = Infinity;

  /** The estimator must be at the time of the motion's `row`. Measurements of that moment are applied at once. */
  constructor(
    readonly estimator: Estimator,
    motion: MotionFeed,
    private readonly sensors: readonly SensorFeed[],
    row: number,
    private readonly onUpdate: UpdateListener,
  ) {
    this.interval = new InputInterval(motion, row);
    this.input = new Float64Array(motion.inputs.length);
    this.now = this.interval.end;
    this.rows = sensors.map((sensor) => rowsBefore(sensor.log.time, this.now + this.delayOf(sensor) - SAME_TIME));
    // An empty step tells the estimator the input, which it needs for a delay.
    this.interval.meanOver(this.now, this.now, this.input);
    estimator.predict(this.input, 0);
    this.schedule();
    this.playInterval();
  }

  /** The motion row that the estimator is at. */
  get row(): number {
    return this.interval.row;
  }

  /** Moves on by one motion row; false at the end of the log. */
  advance(): boolean {
    if (!this.interval.next()) return false;
    this.playInterval();
    return true;
  }

  private playInterval(): void {
    const { end } = this.interval;
    while (this.nextDue <= end + SAME_TIME) {
      if (this.nextDue > end - SAME_TIME) this.stepTo(end);
      else if (this.nextDue > this.now + SAME_TIME) this.stepTo(this.nextDue);
      const index = this.nextSensor;
      const sensor = this.sensors[index];
      this.onUpdate(index, this.estimator.update(sensor.model, sensor.measurement(this.rows[index]++), sensor));
      this.schedule();
    }
    this.stepTo(end);
  }

  private stepTo(time: number): void {
    const { interval, input, estimator } = this;
    while (this.now < time) {
      const to = interval.hole && time - this.now > 1.5 * HOLE_STEP ? this.now + HOLE_STEP : time;
      const dt = to - this.now;
      interval.meanOver(this.now, to, input);
      estimator.predict(input, dt, interval.hole ? { inputSigma: interval.guessSigma(dt) } : undefined);
      this.now = to;
    }
  }

  /** Any update may move an estimated delay, and with it the order of what is to come. */
  private schedule(): void {
    this.nextDue = Infinity;
    this.sensors.forEach((sensor, i) => {
      const due =
        this.rows[i] < sensor.log.time.length ? sensor.log.time[this.rows[i]] - this.delayOf(sensor) : Infinity;
      if (due < this.nextDue) [this.nextSensor, this.nextDue] = [i, due];
    });
  }

  private delayOf({ model: { name, delay = 0 } }: SensorFeed): number {
    if (typeof delay === "number") return delay;
    const { layout, mean } = this.estimator.belief;
    const block = layout.blocks.get(`${name}.delay`);
    return block ? mean[block.offset] : nominalValue(delay)[0];
  }
}
