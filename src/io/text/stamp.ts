import { startOfDay } from "../clocks.js";
import { decodeBytes } from "./decode.js";
import { POWERS_OF_TEN, decimalText } from "./number.js";

const [COMMA, POINT, ZERO] = [...",.0"].map((character) => character.charCodeAt(0));
const DATE = /^(\d{4})[-/](\d\d?)[-/](\d\d?)(?:$|[T _])/i;
const TIME_OF_DAY =
  /^(\d\d?):([0-5]\d):([0-5]\d|60)(?:[.,](\d+))?\s?(?:([AP])\.?M\.? ?)?(?:(Z|UTC)|([+-])(\d\d):?(\d\d)?)?$/i;
/** As a spreadsheet shows a time with a fraction. Without the fraction it could be hours and minutes. */
export const MINUTES_AND_SECONDS = /^(\d{1,4}):([0-5]\d)[.,](\d+)$/;

/** A stamp that is written as a time of day, with or without a date before it. */
export interface ClockReading {
  /** Unix time, or seconds since midnight if there is no date. */
  whole: number;
  fraction: number;
  hasDate: boolean;
  hasZone: boolean;
}

/** Unix time at the start of the ISO 8601 date that `text` begins with; NaN if there is none. */
export function parseDate(text: string): number {
  const date = DATE.exec(text);
  return date ? startOfDay(Number(date[1]), Number(date[2]), Number(date[3])) : NaN;
}

export function parseClock(text: string): ClockReading | undefined {
  const short = MINUTES_AND_SECONDS.exec(text);
  if (short) {
    const whole = 60 * Number(short[1]) + Number(short[2]);
    return { whole, fraction: Number(`0.${short[3]}`), hasDate: false, hasZone: false };
  }
  const date = DATE.exec(text)?.[0] ?? "";
  const time = TIME_OF_DAY.exec(text.slice(date.length));
  if (!time) return undefined;
  const [, written, minute, second, fraction = "0", half, utc, sign, zoneHours, zoneMinutes = "0"] = time;
  const hour = half ? (Number(written) % 12) + (/p/i.test(half) ? 12 : 0) : Number(written);
  const zone = sign ? Number(`${sign}1`) * (3600 * Number(zoneHours) + 60 * Number(zoneMinutes)) : 0;
  const whole = (date ? parseDate(date) : 0) + 3600 * hour + 60 * Number(minute) + Number(second) - zone;
  if (Number.isNaN(whole) || (date && hour > 24)) return undefined;
  return { whole, fraction: Number(`0.${fraction}`), hasDate: date !== "", hasZone: Boolean(utc ?? sign) };
}

/**
 * Reads stamps as seconds since `epoch`, the whole seconds of the first one. The epoch is taken out while the stamp
 * is still text, because nanoseconds since 1970 do not fit a double.
 */
export class StampParser {
  epoch = NaN;

  /**
   * @param shift Decimal places between the unit and a second: 0 for s, 3 for ms, 6 for µs, 9 for ns.
   * @param unpack Gives the seconds of a whole number that is not a plain count.
   */
  constructor(
    private readonly shift: number,
    private readonly unpack?: (whole: number) => number,
  ) {}

  /** NaN if bytes[start, end) is neither a number nor a clock reading. `offset`, in whole seconds, is added. */
  parse(bytes: Uint8Array, start: number, end: number, offset = 0): number {
    let point = start;
    while (point < end && bytes[point] !== POINT && bytes[point] !== COMMA) point++;
    const firstOfFraction = point - this.shift;
    let whole = 0;
    let fraction = 0;
    let decimals = Math.max(0, start - firstOfFraction);
    for (let at = start; at < end; at++) {
      if (at === point) continue;
      const digit = bytes[at] - ZERO;
      if (digit < 0 || digit > 9) return this.parseText(decodeBytes(bytes.subarray(start, end)).trim(), offset);
      if (at < firstOfFraction) whole = whole * 10 + digit;
      else if (decimals < 15) {
        fraction = fraction * 10 + digit;
        decimals++;
      }
    }
    const hasDigits = end - start > (point < end ? 1 : 0);
    if (this.unpack) whole = this.unpack(whole);
    return hasDigits ? this.sinceEpoch(whole + offset, fraction / POWERS_OF_TEN[decimals]) : NaN;
  }

  private sinceEpoch(whole: number, fraction: number): number {
    if (!Number.isSafeInteger(whole)) return NaN;
    if (Number.isNaN(this.epoch)) this.epoch = whole;
    return whole - this.epoch + fraction;
  }

  private parseText(text: string, offset: number): number {
    const clock = parseClock(text);
    if (clock) return this.sinceEpoch(clock.whole + offset, clock.fraction);
    const parts = /^([+-]?)(\d*)(?:\.(\d*))?(?:e([+-]?0*\d{1,2}))?$/i.exec(decimalText(text) ?? "?");
    if (!parts) return NaN;
    const [, sign, before, after = "", exponent = "0"] = parts;
    const point = before.length + Number(exponent) - this.shift;
    const digits = "0".repeat(Math.max(0, -point)) + (before + after).padEnd(point, "0");
    const cut = Math.max(0, point);
    const whole = Number(`${sign}0${digits.slice(0, cut)}`);
    return this.sinceEpoch((this.unpack?.(whole) ?? whole) + offset, Number(`${sign}0.${digits.slice(cut)}`));
  }
}
