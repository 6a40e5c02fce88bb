// The first measurements of a run, as a fit of its start takes them.
import { rowsBefore } from "../../core/series.js";
import { SAME_TIME } from "../../estimation/moment.js";
import { InvariantEkf } from "../../filter/invariant-ekf.js";
import type { GroupElement } from "../../lie/group.js";
import { State } from "../../lie/state.js";
import type { Dimension } from "../../models/geometry.js";
import { nominalValue } from "../../models/parameter.js";
import { type Recording, type SensorFeed, estimatorOptions } from "../recording.js";
import { MeasurementScheduler } from "../scheduler.js";
import type { Sighting } from "./placement.js";

/** Each sensor's measurements are thinned, so that their row numbers grow by this factor. */
const THINNING = 1.05;

export interface Due {
  time: number;
  sensor: SensorFeed;
  row: number;
}

/** A thinned list of the measurements that tie the body to the world, in time order. */
export function anchoring({ motion, sensors }: Recording, from = motion.log.time[0]): Due[] {
  const { time } = motion.log;
  const due: Due[] = [];
  for (const sensor of sensors.filter(({ observes }) => observes.length)) {
    const delay = nominalValue(sensor.model.delay ?? 0)[0];
    const [first, end] = [from - SAME_TIME, time[time.length - 1] + SAME_TIME].map((t) =>
      rowsBefore(sensor.log.time, t + delay),
    );
    for (let row = first, count = 0, next = 0; row < end; row++) {
      if (sensor.model.landmark && typeof sensor.measurement(row).landmark !== "object") continue;
      if (count++ < Math.floor(next)) continue;
      due.push({ time: sensor.log.time[row] - delay, sensor, row });
      next = Math.max(count, next * THINNING);
    }
  }
  return due.sort((a, b) => a.time - b.time);
}

/** The motion row at or just before a measurement. */
export function rowOf({ motion }: Recording, { time }: Due): number {
  return Math.max(0, rowsBefore(motion.log.time, time + SAME_TIME) - 1);
}

/** Dead reckoning from the identity at a motion row. */
export class DeadReckoning {
  readonly filter: InvariantEkf<GroupElement>;
  private readonly scheduler: MeasurementScheduler;
  private readonly time: Float64Array;

  constructor(recording: Recording, row: number) {
    const { motion } = recording;
    const initial = new State(motion.model.group.identity(), { sigma: 0, error: "world-axes" });
    this.time = motion.log.time;
    this.filter = new InvariantEkf(estimatorOptions(recording, initial, this.time[row]));
    this.scheduler = new MeasurementScheduler(this.filter, { motion, sensors: [] }, row);
  }

  advanceTo(time: number): void {
    while (this.time[this.scheduler.row + 1] <= time + SAME_TIME) this.scheduler.advance();
  }

  sighting({ sensor, row }: Due, turnVariance: number, shiftVariance: number): Sighting {
    const { core, intake, belief } = this.filter;
    return {
      sensor: core.innovationOf(sensor.model).sensor,
      observation: intake.observe(sensor.model, sensor.measurement(row)),
      mean: belief.mean.slice(),
      turnVariance,
      shiftVariance,
    };
  }
}

export function positionGuess(due: readonly Due[], dimension: Dimension): number[] {
  const fixed = due.find(({ sensor }) => sensor.fix !== undefined);
  const fix = fixed?.sensor.fix?.(fixed.row);
  if (fix) return fix.value;
  const points = due
    .map(({ sensor, row }) => sensor.measurement(row).landmark)
    .filter((point) => typeof point === "object");
  // Off the beacons' centre, where ranges may have no slope.
  const offset = points.length ? [0.3, 0.2, -0.1] : [0, 0, 0];
  return offset
    .slice(0, dimension)
    .map((aside, i) => points.reduce((sum, point) => sum + point[i] / points.length, aside));
}
