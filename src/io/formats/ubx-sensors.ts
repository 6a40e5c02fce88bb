// The inertial samples of u-blox's dead-reckoning receivers: ESF-MEAS and ESF-RAW.
import type { Finding } from "../../core/findings.js";
import { type Log, usualInterval } from "../../core/series.js";
import { median } from "../../core/statistics.js";
import { joinOnStamps } from "../logs/imu.js";
import { IMU_KEYS, LogRows, wholeRows } from "../logs/rows.js";

/** ESF's data types, in the order of IMU_KEYS. */
const DATA_TYPES = [14, 13, 5, 16, 17, 18];
/** One count of a gyro and of an accelerometer: 2⁻¹² deg/s and 2⁻¹⁰ m/s². */
const COUNTS = [(2 ** -12 * Math.PI) / 180, 2 ** -10];
/** Seconds. ESF-RAW passes on the sensor's own tags, whose unit depends on the module. */
const [MILLISECOND, SENSOR_TICK] = [1e-3, 1 / 25_600];
/** Seconds by which the arrival of a fix among the samples varies: the samples are sent ten times a second. */
const ARRIVAL_JITTER = 0.2;

/** The samples of one kind of message, by their time tags. */
export class EsfSamples {
  private readonly halves = [0, 3].map((first) => ({
    rows: new LogRows(IMU_KEYS.slice(first, first + 3)),
    tag: NaN,
    values: [NaN, NaN, NaN],
  }));
  private lastTag = NaN;
  /** The last tag, counted on through its rollovers. */
  private ticks = NaN;
  /** For each fix, its time and the last tag before it. */
  private readonly arrivals: { seconds: number; ticks: number }[] = [];

  constructor(private readonly hasSensorTags: boolean) {}

  get count(): number {
    return Math.min(...this.halves.map(({ rows }) => rows.count));
  }

  /** A word has its data type in the top byte, and a signed value below. */
  add(word: number, tag: number): void {
    const column = DATA_TYPES.indexOf((word >>> 24) & 63);
    if (column < 0) return;
    const step = (tag - this.lastTag) | 0;
    const has24Bits = this.hasSensorTags && Math.max(tag, this.lastTag) < 2 ** 24;
    this.ticks = Number.isNaN(this.ticks) ? tag : this.ticks + (has24Bits ? (step << 8) >> 8 : step);
    this.lastTag = tag;
    const sensor = Math.floor(column / 3);
    const half = this.halves[sensor];
    if (half.tag !== tag) half.values.fill(NaN);
    half.tag = tag;
    half.values[column % 3] = ((word << 8) >> 8) * COUNTS[sensor];
    if (half.values.some(Number.isNaN)) return;
    half.rows.add(0, this.ticks, half.values);
    half.tag = NaN;
  }

  /** Notes that the fix of this time has arrived. */
  addFix(seconds: number): void {
    if (this.ticks >= 0 && this.ticks !== this.arrivals.at(-1)?.ticks)
      this.arrivals.push({ seconds, ticks: this.ticks });
  }

  /** On the clock of the fixes, if there are any. */
  log(source: string, damage: Finding[]): Log {
    const { arrivals } = this;
    const [gyro, accel] = this.halves.map(({ rows }) => rows.log(source));
    const tick = this.tickOf(gyro);
    const start = arrivals.length ? median(arrivals.map(({ seconds, ticks }) => seconds - tick * ticks)) : 0;
    const epoch = Math.floor(start + tick * gyro.time[0]);
    const stamped = (log: Log): Log =>
      wholeRows({ ...log, epoch, time: log.time.map((t) => start - epoch + tick * t) });
    const message = arrivals.length
      ? `${source} is stamped by the receiver's own clock, which was set by the arrival of the fixes. The fixes are therefore late by their latency; estimate their delay.`
      : `${source} comes without fixes, so its stamps count from power-on, in ticks of ${1000 * tick} ms.`;
    const joined = joinOnStamps(stamped(gyro), stamped(accel));
    return { ...joined, findings: [...damage, ...joined.findings, { code: "assumed", message }] };
  }

  /** The nominal tick, unless the fixes show another: a sensor's oscillator may be off by a percent. */
  private tickOf({ time }: Log): number {
    // ESF-RAW has 50 to 200 samples a second: at most 20 ms, or at least 128 sensor ticks.
    const nominal = this.hasSensorTags && usualInterval(time) > 50 ? SENSOR_TICK : MILLISECOND;
    const { arrivals } = this;
    const half = arrivals.length >> 1;
    if (!half) return nominal;
    const slopes = arrivals
      .slice(half)
      .map(({ seconds, ticks }, i) => (seconds - arrivals[i].seconds) / (ticks - arrivals[i].ticks));
    const [measured, span] = [median(slopes), arrivals[half].seconds - arrivals[0].seconds];
    return measured > 0 && measured < 1 && Math.abs(measured / nominal - 1) * span > ARRIVAL_JITTER
      ? measured
      : nominal;
  }
}
