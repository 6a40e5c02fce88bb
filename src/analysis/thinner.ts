/** A quantity over time, with few enough points to draw. */
export interface Curve {
  time: Float64Array;
  value: Float64Array;
  /** A second number for each point, such as its sigma. */
  companion: Float64Array;
}

/** For each bucket: the points of least and greatest value, and of least and greatest companion. */
const PICKS = 4;
/** A point's time, value and companion. */
const POINT = 3;
const BUCKET = PICKS * POINT;
/** Seconds by which a sum of steps may pass the end. */
const SLACK = 1e-3;

/** Thins a stream of points in fixed memory. It keeps the extremes of each stretch of time, so that spikes survive. */
export class Thinner {
  private readonly kept: Float64Array;
  private perSecond: number;

  /** A point after `end` makes the buckets twice as long, as often as it takes. */
  constructor(
    private readonly start: number,
    private end: number,
    private readonly buckets: number,
  ) {
    this.kept = new Float64Array(buckets * BUCKET).fill(NaN);
    this.perSecond = end > start ? buckets / (end - start) : 0;
  }

  /** A point whose value is not finite is dropped. */
  add(time: number, value: number, companion = 0): void {
    if (!Number.isFinite(value)) return;
    while (time > this.end + SLACK && this.perSecond) this.lengthen();
    const { kept } = this;
    const at = BUCKET * Math.max(0, Math.min(this.buckets - 1, Math.floor((time - this.start) * this.perSecond)));
    // Negated, so that the NaN of an empty bucket gives way.
    if (!(value >= kept[at + 1])) this.keep(at, time, value, companion);
    if (!(value <= kept[at + POINT + 1])) this.keep(at + POINT, time, value, companion);
    if (!(companion >= kept[at + 2 * POINT + 2])) this.keep(at + 2 * POINT, time, value, companion);
    if (!(companion <= kept[at + 3 * POINT + 2])) this.keep(at + 3 * POINT, time, value, companion);
  }

  /** The first `time.length` rows of these columns. */
  addAll(time: Float64Array, value: Float64Array, companion?: Float64Array): void {
    for (let row = 0; row < time.length; row++) this.add(time[row], value[row], companion ? companion[row] : 0);
  }

  /** The kept points in time order. */
  curve(): Curve {
    const { kept } = this;
    const size = this.buckets * PICKS;
    const [time, value, companion] = [new Float64Array(size), new Float64Array(size), new Float64Array(size)];
    let length = 0;
    for (let bucket = 0; bucket < kept.length; bucket += BUCKET) {
      for (let at = this.next(bucket, -1); at >= 0; at = this.next(bucket, at)) {
        time[length] = kept[at];
        value[length] = kept[at + 1];
        companion[length++] = kept[at + 2];
      }
    }
    return { time: time.slice(0, length), value: value.slice(0, length), companion: companion.slice(0, length) };
  }

  private lengthen(): void {
    const { time, value, companion } = this.curve();
    [this.end, this.perSecond] = [2 * this.end - this.start, this.perSecond / 2];
    this.kept.fill(NaN);
    this.addAll(time, value, companion);
  }

  private keep(at: number, time: number, value: number, companion: number): void {
    this.kept[at] = time;
    this.kept[at + 1] = value;
    this.kept[at + 2] = companion;
  }

  /** Where the bucket's next point after the one at `previous` is, or its first for -1; -1 if there is none. */
  private next(bucket: number, previous: number): number {
    let first = -1;
    for (let at = bucket; at < bucket + BUCKET; at += POINT) {
      const isLater = previous < 0 ? !Number.isNaN(this.kept[at]) : this.precedes(previous, at);
      if (isLater && (first < 0 || this.precedes(at, first))) first = at;
    }
    return first;
  }

  /** By time, and then by value: several sightings may share a stamp. */
  private precedes(a: number, b: number): boolean {
    const { kept } = this;
    return kept[a] < kept[b] || (kept[a] === kept[b] && kept[a + 1] < kept[b + 1]);
  }
}

/** Thins columns that are in memory to at most four points a bucket. */
export function thin(buckets: number, time: Float64Array, value: Float64Array, companion?: Float64Array): Curve {
  const thinner = new Thinner(time[0], time[time.length - 1], buckets);
  thinner.addAll(time, value, companion);
  return thinner.curve();
}
