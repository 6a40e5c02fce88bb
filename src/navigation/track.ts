import type { Finding } from "../core/findings.js";
import { SAME_TIME } from "../estimation/moment.js";
import type { Recording } from "../run/load.js";
import { MeasurementScheduler, type SchedulerSnapshot } from "./scheduler.js";
import { NO_COUNTS, SensorTally } from "../run/summary.js";
import { describeGaps } from "./detectors/gaps.js";
import type { EstimatorSnapshot, Rewindable } from "./rewind.js";

/** Seconds between checkpoints: a late sample costs at most this much more replay than it is late. */
const SPACING = 0.25;

export interface Checkpoint {
  estimator: EstimatorSnapshot;
  /** The player at a motion row; or only that row, before anything has been played. */
  player: SchedulerSnapshot | number;
  tallies?: SensorTally["counts"][];
}

/** An estimator that is played along growing logs. When a row comes late, it goes back and plays them again. */
export class Track {
  readonly tallies: SensorTally[];
  private checkpoints: Checkpoint[];
  private player: MeasurementScheduler | undefined;

  constructor(
    readonly rewindable: Rewindable,
    private readonly recording: Recording,
    first: Checkpoint,
  ) {
    this.tallies = recording.sensors.map(({ model, watch }) => new SensorTally(model, watch !== undefined));
    this.checkpoints = [first];
  }

  get oldest(): Checkpoint {
    return this.checkpoints[0];
  }

  /** The motion's stamp at the oldest checkpoint. */
  get since(): number {
    return this.timeOf(this.oldest);
  }

  /** Plays all that the logs hold. */
  catchUp(): MeasurementScheduler {
    const { time } = this.recording.motion.log;
    const player = this.player ?? this.rewind();
    // If an update throws, the next call starts from a checkpoint again.
    this.player = undefined;
    while (player.advance()) {
      if (time[player.row] < this.timeOf(this.newest) + SPACING) continue;
      const tallies = this.tallies.map(({ counts }) => ({ ...counts }));
      this.checkpoints.push({ estimator: this.rewindable.save(), player: player.save(), tallies });
    }
    return (this.player = player);
  }

  findings(): Finding[] {
    const player = this.catchUp();
    return [
      ...describeGaps(player.holes, this.recording.motion.log),
      ...player.findings(),
      ...this.tallies.flatMap((tally) => tally.findings()),
    ];
  }

  /** Must be told of each new row of a log. `sensor` is −1 for the motion. */
  admit(sensor: number, row: number, stamp: number): void {
    const { player, checkpoints } = this;
    const isAfter = (memory: SchedulerSnapshot | number): boolean =>
      typeof memory === "number" || (sensor < 0 ? row > memory.interval.row : stamp > memory.reach[sensor] + SAME_TIME);
    if (player && (sensor < 0 ? row > player.row : stamp > player.reach(sensor))) return player.schedule();
    while (checkpoints.length > 1 && !isAfter(this.newest.player)) checkpoints.pop();
    this.player = undefined;
  }

  /** Drops the checkpoints that no row from this stamp on can need. */
  forgetBefore(stamp: number): void {
    const isEarlier = (checkpoint: Checkpoint): boolean =>
      typeof checkpoint.player !== "number" &&
      Math.max(this.timeOf(checkpoint), ...checkpoint.player.reach) + SAME_TIME < stamp;
    while (this.checkpoints.length > 1 && isEarlier(this.checkpoints[1])) this.checkpoints.shift();
  }

  /**
   * Counts rows from the oldest checkpoint's, and returns how many rows come before those: of the motion, then of each
   * sensor. The caller must drop them from the logs.
   */
  renumber(): number[] {
    const { player: oldest } = this.oldest;
    if (typeof oldest === "number") return [];
    const [motionRows, rows] = [oldest.interval.row, [...oldest.rows]];
    for (const { player } of this.checkpoints) {
      if (typeof player === "number") continue;
      player.interval.row -= motionRows;
      player.rows = player.rows.map((row, i) => row - rows[i]);
    }
    this.player = undefined;
    return [motionRows, ...rows];
  }

  private get newest(): Checkpoint {
    return this.checkpoints[this.checkpoints.length - 1];
  }

  private timeOf({ player }: Checkpoint): number {
    return this.recording.motion.log.time[typeof player === "number" ? player : player.interval.row];
  }

  private rewind(): MeasurementScheduler {
    const { rewindable, tallies, newest } = this;
    const { motion, sensors } = this.recording;
    rewindable.restore(newest.estimator);
    tallies.forEach((tally, i) => (tally.counts = { ...(newest.tallies?.[i] ?? NO_COUNTS) }));
    return new MeasurementScheduler(rewindable.estimator, motion, sensors, newest.player, (i, result) =>
      tallies[i].add(result),
    );
  }
}
