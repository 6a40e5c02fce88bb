// What a table's stamps mean: their unit, their time system, and a second column that completes them.
import { InputError } from "../../core/errors.js";
import { type Finding, rounded } from "../../core/findings.js";
import { median } from "../../core/statistics.js";
import { DAY, GPS_EPOCH, WEEK, leapSeconds, unwrapClock } from "../clocks.js";
import type { InputFile } from "../file.js";
import { decimalText, parseNumber } from "../text/number.js";
import { MINUTES_AND_SECONDS, StampParser, parseClock, parseDate } from "../text/stamp.js";
import type { Cells } from "./cells.js";
import { type Selection, TIME_OF_WEEK } from "./columns.js";
import { CounterWraps } from "./counter.js";
import type { Layout } from "./layout.js";
import { isPackedTime, unpackTime } from "./packed-time.js";
import { roundedStamps } from "./packets.js";
import { PACKED_TIME, spelling } from "./units.js";

const HOUR = 3600;
const SMALL_UNITS = ["ms", "µs", "ns"];

/** Decimal places from the unit to a second, for stamps that show by their size that they are Unix time; else 0. */
function unixShift(source: string, stamps: string[]): number {
  const values = stamps.map((text) => Number(decimalText(text))).filter(Number.isFinite);
  const size = median(values);
  const step = median(values.slice(1).map((value, i) => Math.abs(value - values[i])));
  // Days since 1900, as a spreadsheet keeps dates. As seconds, they would come faster than any sensor's.
  if (size > 30_000 && size < 60_000 && step > 0 && step < 1.2e-4) {
    const advice = 'Save them as ISO 8601 dates, or, if they are seconds, name the column "t [s]".';
    throw new InputError("file", `${source}: stamps such as ${size} seem to be a spreadsheet's days. ${advice}`);
  }
  // Nanoseconds since power-on pass through the same sizes, but in steps that would then be hours.
  const fits = (perSecond: number): boolean =>
    size > 1e9 * perSecond && size < 4e9 * perSecond && !(step > 300 * perSecond);
  return [3, 6, 9].find((shift) => fits(10 ** shift)) ?? 0;
}

/** A spreadsheet shows a long number as 1.75200E+12, and saves it so. */
function refuseRounded(source: string, stamps: string[], shift: number): void {
  const isRounded = (text: string, row: number): boolean => {
    const [, decimals = "", exponent] = /^\d(?:[.,](\d+))?e\+?(\d+)$/i.exec(text) ?? [];
    return text === stamps[row - 1] && Number(exponent) - decimals.length > shift;
  };
  const repeats = stamps.filter(isRounded);
  if (2 * repeats.length >= stamps.length)
    throw roundedStamps(source, `stamps such as ${repeats[0]} have too few digits`);
}

export class TableClock {
  /** Whether the table says what its stamps count, by a unit or by their form. */
  readonly isStated: boolean;
  readonly parser: StampParser;
  /** For each row of the layout's sample, its stamp in seconds from some start. */
  readonly sampleStamps: number[];
  private readonly index: number;
  /** The columns that complete the stamp, or -1. */
  private readonly week: number;
  private readonly date: number;
  private readonly nanoseconds: number;
  /** Seconds after which the clock starts again. */
  private readonly period: number;
  private readonly wraps = { turns: 0, previous: NaN };
  private readonly counter: CounterWraps | undefined;
  /** For stamps in GPS time, the calendar time at which they are 0. */
  private readonly gpsStart: number | undefined;

  constructor(file: InputFile, layout: Layout, { columns: [column], header }: Selection, findings: Finding[]) {
    const [source, { sample }] = [file.name, layout];
    const { index, factor, unit } = column;
    const stamps = sample.map((cells) => cells[index] ?? "");
    const reading = parseClock(stamps[stamps.length >> 1]);
    const name = header[index]?.bare ?? "";
    const beside = (wanted: boolean, names: RegExp): number =>
      wanted ? header.findIndex(({ bare }, i) => i !== index && names.test(bare)) : -1;
    const isGps = name === "gpst" || spelling(unit) === "gpst";
    const isCount =
      reading || (factor !== undefined && spelling(unit) !== "utc") || isGps || RegExp(`^(${TIME_OF_WEEK})`).test(name);
    const looksPacked = /utc/.test(name + spelling(unit)) ? /^\d{6}\b/ : /^0\d{5}\./;
    const isGuessedPacked =
      !isCount &&
      isPackedTime(
        file,
        layout,
        index,
        stamps.every((text) => looksPacked.test(text)),
      );
    const isPacked = isGuessedPacked || (!reading && PACKED_TIME.test(spelling(unit)));
    const isTimeOfDay = isPacked || reading?.hasDate === false;
    const lacksHours = MINUTES_AND_SECONDS.test(stamps[stamps.length >> 1]);
    this.index = index;
    this.week = beside(!reading && (isGps || RegExp(`^(${TIME_OF_WEEK})`).test(name)), /^(gps|gnss)?week(num(ber)?)?$/);
    this.date = beside(isTimeOfDay && !lacksHours, /^(utc|gps)?date(utc)?$/);
    // Beside hhmmss often stands ddmmyy, which cannot be told from yymmdd.
    if (isPacked && Number.isNaN(parseDate(sample[sample.length >> 1][this.date] ?? ""))) this.date = -1;
    this.nanoseconds = beside(/sec(ond)?s?$/.test(name), /^((field)?headerstamp)?n(ano)?sec(ond)?s?$/);
    this.period = lacksHours ? HOUR : isTimeOfDay ? DAY : WEEK;

    const guessed = factor === undefined && !reading ? unixShift(source, stamps) : 0;
    const shift = factor === undefined ? guessed : Math.round(-Math.log10(factor));
    refuseRounded(source, stamps, shift);
    const unpack = isPacked ? unpackTime : undefined;
    this.parser = new StampParser(shift, unpack);
    const [sampler, encoder] = [new StampParser(shift, unpack), new TextEncoder()];
    this.sampleStamps = stamps.map((text, row) => {
      const bytes = encoder.encode(text);
      const fraction = this.nanoseconds < 0 ? 0 : Number(sample[row][this.nanoseconds]) / 1e9;
      return sampler.parse(bytes, 0, bytes.length) + fraction;
    });
    this.counter = reading || isPacked || this.hasParts ? undefined : new CounterWraps(this.sampleStamps);
    this.isStated =
      isPacked || factor !== undefined || guessed > 0 || Boolean(reading) || this.week >= 0 || this.nanoseconds >= 0;
    const hasDate = reading?.hasDate === true || this.date >= 0;
    const usual = median(stamps.map((text) => Number(decimalText(text)) / 10 ** shift).filter(Number.isFinite));
    if (this.week >= 0 || (isGps && usual > 2 * WEEK)) this.gpsStart = GPS_EPOCH;
    else if (isGps && hasDate) this.gpsStart = 0;
    // A wild first stamp, taken as the epoch, would cost all the others their last digits.
    const first = Number(decimalText(stamps[0])) / 10 ** shift;
    if (Math.abs(first - usual) > 2 * WEEK && this.week < 0) this.parser.epoch = Math.floor(usual);

    if (guessed) {
      const message = `${source} does not state its time unit; the stamps were read as Unix time in ${SMALL_UNITS[guessed / 3 - 1]}.`;
      findings.push({ code: "units", message });
    }
    if (isGuessedPacked) {
      findings.push({ code: "units", message: `${source}: stamps such as ${stamps[0]} were read as hhmmss.` });
    }
    if (hasDate && !reading?.hasZone && !isGps && !/utc/i.test(header[index]?.written ?? unit)) {
      findings.push({ code: "assumed", message: `${source} gives dates without a time zone; they were read as UTC.` });
    }
  }

  /** Whether a stamp takes more than its own cell. */
  get hasParts(): boolean {
    return this.week >= 0 || this.date >= 0 || this.nanoseconds >= 0;
  }

  /** The stamp of a row that has been split into `cells`, in seconds since the parser's epoch. */
  read(bytes: Uint8Array, cells: Cells): number {
    const { index, week, date, nanoseconds } = this;
    const { starts, ends, count } = cells;
    if (Math.max(index, week, date, nanoseconds) >= count) return NaN;
    let offset = 0;
    if (week >= 0) offset = WEEK * parseNumber(bytes, starts[week], ends[week]);
    if (date >= 0) offset = parseDate(cells.text(bytes, date));
    const stamp = this.parser.parse(bytes, starts[index], ends[index], offset);
    return nanoseconds < 0 ? stamp : stamp + parseNumber(bytes, starts[nanoseconds], ends[nanoseconds]) / 1e9;
  }

  /** Removes rollovers, in place, from the stamps that were read since the last call. */
  unwrap(time: Float64Array): void {
    unwrapClock({ epoch: this.parser.epoch, time }, this.period, this.wraps);
    this.counter?.unwrap(this.parser.epoch, time);
  }

  /** About all the stamps that have been unwrapped. */
  findings(source: string): Finding[] {
    if (!this.counter?.turns) return [];
    const message = `${source}: the clock is a counter that wraps every ${rounded(this.counter.period, 10)} s; the stamps were continued across.`;
    return [{ code: "assumed", message }];
  }

  /** In UTC where the stamps are known to be GPS time. It is set once a row has been read. */
  get epoch(): number {
    const { epoch } = this.parser;
    return this.gpsStart === undefined ? epoch : epoch + this.gpsStart - leapSeconds(epoch + this.gpsStart);
  }
}
