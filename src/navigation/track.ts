import type { Finding } from "../core/findings.js";
import { SAME_TIME } from "../estimation/moment.js";
import type { Backend, Rewind } from "./backend.js";
import type { Recording } from "./recording.js";
import { MeasurementScheduler, type SchedulerSnapshot, type UpdateListener } from "./scheduler.js";
import { NO_COUNTS, SensorTally } from "./tally.js";

/** Seconds between checkpoints: a late sample costs at most this much more replay than it is late. */
const SPACING = 0.25;

export interface Checkpoint {
  /** Absent in a track that never goes back. */
  estimator?: object;
  /** The scheduler at a motion row; or only that row, before the first step. */
  scheduler: SchedulerSnapshot | number;
  tallies?: SensorTally["counts"][];
}

export interface TrackOptions {
  /** With it, the track keeps checkpoints, and goes back to one when a row comes late. */
  rewind?: Rewind;
  onUpdate?: UpdateListener;
  /** Called when the estimator is at a motion row and has taken that row's measurements. */
  onRow?: (row: number) => void;
}

/** An estimator that is run along growing logs. */
export class Track {
  readonly tallies: SensorTally[];
  private readonly checkpoints: Checkpoint[];
  private scheduler: MeasurementScheduler | undefined;

  /** @param from The motion row that the estimator is at, or a checkpoint to take it to. */
  constructor(
    readonly backend: Backend,
    readonly recording: Recording,
    from: Checkpoint | number,
    private readonly options: TrackOptions = {},
  ) {
    this.tallies = recording.sensors.map((sensor) => new SensorTally(sensor));
    this.checkpoints = [typeof from === "number" ? { estimator: options.rewind?.save(), scheduler: from } : from];
  }

  get oldest(): Checkpoint {
    return this.checkpoints[0];
  }

  /** The motion's stamp at the oldest checkpoint. */
  get since(): number {
    return this.timeOf(this.oldest);
  }

  /** Runs through all that the logs hold. */
  catchUp(): MeasurementScheduler {
    const [{ time }, { rewind, onRow }] = [this.recording.motion.log, this.options];
    const scheduler = this.scheduler ?? this.resume();
    // If an update throws, the next call starts from a checkpoint again.
    this.scheduler = undefined;
    scheduler.schedule();
    while (scheduler.advance()) {
      onRow?.(scheduler.row);
      if (!rewind || time[scheduler.row] < this.timeOf(this.newest) + SPACING) continue;
      const tallies = this.tallies.map(({ counts }) => ({ ...counts }));
      this.checkpoints.push({ estimator: rewind.save(), scheduler: scheduler.save(), tallies });
    }
    return (this.scheduler = scheduler);
  }

  findings(): Finding[] {
    return [...this.catchUp().findings(), ...this.tallies.flatMap((tally) => tally.findings())];
  }

  /** Must be told of each row that may have come late. `sensor` is −1 for the motion. */
  admit(sensor: number, row: number, stamp: number): void {
    const { scheduler, checkpoints } = this;
    const isAfter = (saved: SchedulerSnapshot | number): boolean =>
      typeof saved === "number" || (sensor < 0 ? row > saved.interval.row : stamp > saved.reach[sensor] + SAME_TIME);
    if (scheduler && (sensor < 0 ? row > scheduler.row : stamp > scheduler.reach(sensor))) return;
    while (checkpoints.length > 1 && !isAfter(this.newest.scheduler)) checkpoints.pop();
    this.scheduler = undefined;
  }

  /** Drops the checkpoints that no row from this stamp on can need. */
  forgetBefore(stamp: number): void {
    const isEarlier = (checkpoint: Checkpoint): boolean =>
      typeof checkpoint.scheduler !== "number" &&
      Math.max(this.timeOf(checkpoint), ...checkpoint.scheduler.reach) + SAME_TIME < stamp;
    while (this.checkpoints.length > 1 && isEarlier(this.checkpoints[1])) this.checkpoints.shift();
  }

  /**
   * Counts rows from the oldest that it can still need, and returns how many come before those: of the motion, then of
   * each sensor. The caller must drop them from the logs.
   */
  renumber(): number[] {
    if (!this.options.rewind) this.checkpoints[0] = { scheduler: this.catchUp().save() };
    const { scheduler: oldest } = this.oldest;
    if (typeof oldest === "number") return [];
    const [motionRows, rows] = [oldest.interval.row, [...oldest.rows]];
    for (const { scheduler } of this.checkpoints) {
      if (typeof scheduler === "number") continue;
      scheduler.interval.row -= motionRows;
      scheduler.rows = scheduler.rows.map((row, i) => row - rows[i]);
    }
    this.scheduler = undefined;
    return [motionRows, ...rows];
  }

  private get newest(): Checkpoint {
    return this.checkpoints[this.checkpoints.length - 1];
  }

  private timeOf({ scheduler }: Checkpoint): number {
    return this.recording.motion.log.time[typeof scheduler === "number" ? scheduler : scheduler.interval.row];
  }

  private resume(): MeasurementScheduler {
    const { tallies, newest, recording } = this;
    const { rewind, onUpdate, onRow } = this.options;
    if (rewind && newest.estimator) {
      rewind.restore(newest.estimator);
      tallies.forEach((tally, i) => (tally.counts = { ...(newest.tallies?.[i] ?? NO_COUNTS) }));
    }
    const scheduler = new MeasurementScheduler(
      this.backend.estimator,
      recording,
      newest.scheduler,
      (i, result, row) => {
        tallies[i].add(result);
        onUpdate?.(i, result, row);
      },
    );
    if (typeof newest.scheduler === "number") onRow?.(scheduler.row);
    return scheduler;
  }
}
