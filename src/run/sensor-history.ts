import { type Curve, Thinner } from "../analysis/thinner.js";
import { usualInterval } from "../core/series.js";
import type { TestedUpdate } from "../navigation/health/fault-monitor.js";
import type { SensorFeed } from "../navigation/recording.js";

/** A running mean of the NIS has at most this many points, each of at least this many measurements. */
const MEANS = 80;
const FEWEST_IN_MEAN = 10;
/** An outage lasts at least this many seconds, and this many usual intervals. */
const OUTAGE_SECONDS = 2;
const OUTAGE_INTERVALS = 3.5;
const MOST_OUTAGES = 200;

/** What became of one sensor's measurements. */
export interface SensorHistory {
  name: string;
  /** The degrees of freedom of its NIS. */
  size: number;
  /** It gives pseudo-measurements, as stillness does. */
  isAssumption: boolean;
  /** The NIS of the measurements that were used, and of those that were not, each with its test ratio. */
  used: Curve;
  rejected: Curve;
  /** The running mean of `used`. */
  mean: Curve;
  /** For a sensor of position: the x and y of its measurements. */
  fixes?: { used: Curve; rejected: Curve };
}

export class SensorRecorder {
  private readonly used: Thinner;
  private readonly rejected: Thinner;
  private readonly means: Thinner;
  /** Of the fixes that were used, and of those that were not. */
  private readonly places: Thinner[];
  private readonly meanSeconds: number;
  private batch = { from: NaN, count: 0, time: 0, nis: 0 };

  constructor(
    private readonly sensor: SensorFeed,
    start: number,
    end: number,
    buckets: number,
  ) {
    [this.used, this.rejected, this.means, ...this.places] = [0, 1, 2, 3, 4].map(
      () => new Thinner(start, end, buckets),
    );
    this.meanSeconds = (end - start) / MEANS;
  }

  add(time: number, { used, nis, innovation, ratio }: TestedUpdate, row = 0): void {
    if (!innovation.length) return;
    (used ? this.used : this.rejected).add(time, nis, ratio);
    const place = this.sensor.fix?.(row).value;
    if (place) this.places[used ? 0 : 1].add(time, place[0], place[1]);
    if (!used) return;
    const { batch } = this;
    if (!batch.count++) batch.from = time;
    batch.time += time;
    batch.nis += nis;
    if (batch.count < FEWEST_IN_MEAN || time - batch.from < this.meanSeconds) return;
    this.means.add(batch.time / batch.count, batch.nis / batch.count);
    this.batch = { from: NaN, count: 0, time: 0, nis: 0 };
  }

  history(): SensorHistory {
    const { sensor, places } = this;
    return {
      name: sensor.model.name,
      size: sensor.model.size,
      isAssumption: sensor.pseudo !== undefined,
      used: this.used.curve(),
      rejected: this.rejected.curve(),
      mean: this.means.curve(),
      ...(sensor.fix && { fixes: { used: places[0].curve(), rejected: places[1].curve() } }),
    };
  }
}

/** Finds the longest stretches without a used fix. */
export class OutageFinder {
  private outages: [from: number, to: number][] = [];
  /** Infinite if no sensor gives fixes. */
  private readonly shortest: number;

  constructor(
    sensors: readonly SensorFeed[],
    private lastFix: number,
  ) {
    const intervals = sensors.flatMap(({ fix, log }) => (fix ? [usualInterval(log.time) || 0] : []));
    this.shortest = Math.max(OUTAGE_SECONDS, OUTAGE_INTERVALS * Math.min(...intervals));
  }

  addFix(time: number): void {
    if (time - this.lastFix > this.shortest) this.outages.push([this.lastFix, time]);
    if (this.outages.length > MOST_OUTAGES)
      this.outages = this.outages.sort((a, b) => b[1] - b[0] - (a[1] - a[0])).slice(0, MOST_OUTAGES);
    this.lastFix = time;
  }

  /** In time order. */
  until(end: number): [from: number, to: number][] {
    this.addFix(end);
    return this.outages.toSorted((a, b) => a[0] - b[0]);
  }
}
