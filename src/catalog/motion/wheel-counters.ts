// Wheel encoders that were logged as the readings of their counters.
import { InputError } from "../../core/errors.js";
import { type Finding, rounded } from "../../core/findings.js";
import { type LogReader, stampText } from "../../core/series.js";

const WHEELS = ["left", "right"];
const CHUNK_ROWS = 1 << 14;
/** In m/s, above any road's limit. */
const TOP_SPEED = 70;
/** Seconds. A wheel is judged over at least this long, since two rows may be stamped closely. */
const SHORTEST_INTERVAL = 0.02;
/** Fewer changes of the count show no trend. */
const FEWEST_CHANGES = 20;
/** Of changes that go the way of the one before. Totals give nearly 1; ticks per row dither, and give about 1/3. */
const STEADY = 0.9;
/** A counter of fewer than four bits cannot be told from dither. */
const LEAST_RANGE = 15;

export interface CounterOptions {
  totals: boolean | undefined;
  modulus: number | undefined;
  metresPerTick: number;
}

/** Calls `visit` with each wheel's count, its change since the previous row, and the mean interval so far. Gives the log's name. */
function forEachStep(
  reader: LogReader,
  visit: (wheel: number, count: number, step: number, dt: number) => void,
): string {
  const previous = [NaN, NaN];
  let [start, rows, name] = [NaN, 0, ""];
  for (const { source, time, columns } of reader.chunks(CHUNK_ROWS)) {
    const counts = WHEELS.map((key) => columns[key]);
    for (let row = 0; row < time.length; row++, rows++) {
      if (!rows) start = time[row];
      for (let wheel = 0; wheel < 2; wheel++) {
        const count = counts[wheel][row];
        visit(wheel, count, count - previous[wheel] || 0, (time[row] - start) / rows);
        previous[wheel] = count;
      }
    }
    name = source;
  }
  return name;
}

/** How the counts of both wheels change. */
class Trend {
  changes = 0;
  /** Changes that go the way of the wheel's previous one. */
  continued = 0;
  readonly lastChange = [0, 0];

  add(wheel: number, step: number): void {
    if (!step) return;
    if (step * this.lastChange[wheel] > 0) this.continued++;
    this.changes++;
    this.lastChange[wheel] = step;
  }

  /** The first change of each wheel has none before it. */
  exceeds(share: number): boolean {
    return this.changes >= FEWEST_CHANGES && this.continued > share * (this.changes - 2);
  }
}

function survey(reader: LogReader, metresPerTick: number): Survey {
  const found = { low: Infinity, high: -Infinity, rows: 0, tooFast: 0, isWhole: true, growth: 0, travel: 0 };
  const trend = new Trend();
  const source = forEachStep(reader, (wheel, count, step, dt) => {
    found.low = Math.min(found.low, count);
    found.high = Math.max(found.high, count);
    found.rows++;
    if (Math.abs(count) * metresPerTick > TOP_SPEED * dt) found.tooFast++;
    found.isWhole &&= Number.isInteger(count);
    found.growth += Math.abs(count) - Math.abs(count - step);
    found.travel += Math.abs(step);
    trend.add(wheel, step);
  });
  return { ...found, source, trend };
}

interface Survey {
  source: string;
  low: number;
  high: number;
  /** Each wheel's row counts as one. */
  rows: number;
  /** Rows that no wheel could turn, if they were ticks since the previous row. */
  tooFast: number;
  isWhole: boolean;
  /** The net growth of the counts' sizes, and the sum of the sizes of their changes. */
  growth: number;
  travel: number;
  trend: Trend;
}

/** A wrap crosses most of the counts' range, against the wheel's direction. The step before it stands in for its own. */
function findWraps(
  reader: LogReader,
  { low, high }: Survey,
): { wraps: number; modulus: number | undefined; trend: Trend } {
  const [range, trend, lastStep] = [high - low, new Trend(), [0, 0]];
  let [wraps, sum, speed] = [0, 0, 0];
  forEachStep(reader, (wheel, _, step) => {
    const share = step * trend.lastChange[wheel] < 0 ? 0.5 : 0.9;
    if (range < LEAST_RANGE || Math.abs(step) <= share * range) return trend.add(wheel, (lastStep[wheel] = step));
    wraps++;
    sum += Math.abs(step - lastStep[wheel]);
    speed += Math.abs(lastStep[wheel]);
  });
  if (!wraps) return { wraps, modulus: undefined, trend };
  const estimate = Math.max(range + 1, Math.round(sum / wraps));
  const usual = [
    2 ** Math.round(Math.log2(estimate)),
    ...[1000, 100, 10].map((unit) => unit * Math.round(estimate / unit)),
  ];
  const isClose = (modulus: number): boolean =>
    modulus > range && Math.abs(modulus - estimate) <= 1 + (0.2 * speed) / wraps;
  // A counter that goes back from rest at 0 wraps with no step before, so a power of two is given more room.
  const isBinary = !speed && usual[0] > range && usual[0] < 1.01 * estimate;
  return { wraps, modulus: isBinary ? usual[0] : (usual.find(isClose) ?? estimate), trend };
}

/** What the options leave open, from the whole log. It is read once for that, and twice if it may hold totals. */
function infer(reader: LogReader, options: CounterOptions): { totals: boolean; modulus?: number; findings: Finding[] } {
  if (options.totals === false && options.modulus) {
    throw new InputError("configuration", "motion.modulus is for running totals, but motion.totals is false.");
  }
  if (options.totals === false || options.modulus)
    return { totals: Boolean(options.modulus), modulus: options.modulus, findings: [] };
  const counts = survey(reader, options.metresPerTick);
  const { source, isWhole } = counts;
  const isTooFast = counts.tooFast > 0.05 * counts.rows;
  if (!options.totals && !isTooFast && !counts.trend.exceeds(0.5)) return { totals: false, findings: [] };

  const { wraps, modulus, trend } = findWraps(reader, counts);
  if (!options.totals && isTooFast && trend.changes >= FEWEST_CHANGES && !trend.exceeds(0.5)) {
    const found = `${source}: as ticks since the previous row, the counts are faster than ${TOP_SPEED} m/s.`;
    throw new InputError(
      "file",
      `${found} Check motion.ticksPerTurn, or set motion.totals if they are running totals.`,
    );
  }
  // Ticks per row may rise steadily and drop to 0 at a stop, but hardly again and again.
  const isSawtooth = wraps > 4 && isWhole && trend.exceeds(STEADY);
  if (options.totals || isTooFast || isSawtooth) {
    const message = `${source} was read as running totals of ticks${modulus ? ` that wrap at ${modulus}` : ""}. Set motion.totals and motion.modulus to state it.`;
    return { totals: true, modulus, findings: options.totals && !modulus ? [] : [{ code: "assumed", message }] };
  }
  const advice =
    "Set motion.totals to true if they are, or to false if each row holds the ticks since the previous row.";
  const message = `${source}: the counts change as steadily as running totals do. ${advice}`;
  const onlyGrows = counts.growth > STEADY * counts.travel && (isWhole || trend.changes > 1000);
  if (trend.exceeds(STEADY) && onlyGrows) throw new InputError("file", message);
  return { totals: false, findings: isWhole && trend.exceeds(STEADY) ? [{ code: "assumed", message }] : [] };
}

/** The log with each row as the ticks since the previous one, whether it holds those or running totals. */
export function ticksSincePreviousRow(reader: LogReader, options: CounterOptions): LogReader {
  const { totals, modulus, findings } = infer(reader, options);
  return {
    *chunks(rows) {
      const [previous, earlier] = [[NaN, NaN], [...findings]];
      let last = NaN;
      for (const chunk of reader.chunks(rows)) {
        const { source, epoch, time, columns } = chunk;
        for (let row = 0; totals && row < time.length; last = time[row++]) {
          for (const [wheel, key] of WHEELS.entries()) {
            let step = columns[key][row] - previous[wheel] || 0;
            if (modulus) step -= modulus * Math.round(step / modulus);
            const metres = Math.abs(step) * options.metresPerTick;
            if (metres > TOP_SPEED * Math.max(time[row] - last, SHORTEST_INTERVAL)) {
              const found = `${source}, at t = ${stampText(epoch, time[row])}: as a running total, ${key} jumps by ${rounded(metres)} m.`;
              const advice =
                "If the counter wraps, set motion.modulus; if it was reset, split the file there; and check motion.ticksPerTurn.";
              throw new InputError("file", `${found} ${advice}`);
            }
            previous[wheel] = columns[key][row];
            columns[key][row] = step;
          }
        }
        yield { ...chunk, findings: [...earlier.splice(0), ...chunk.findings] };
      }
    },
  };
}
