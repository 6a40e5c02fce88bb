import { decodeBytes } from "./decode.js";
import { POWERS_OF_TEN, decimalText } from "./number.js";

const [COMMA, POINT, ZERO] = [...",.0"].map((character) => character.charCodeAt(0));
const ISO_DATE =
  /^(\d{4})[-/](\d\d)[-/](\d\d)[T ](\d\d):(\d\d):(\d\d)(?:[.,](\d+))? ?(?:Z|UTC|([+-])(\d\d):?(\d\d)?)?$/i;

export function isIsoDate(text: string): boolean {
  return ISO_DATE.test(text);
}

/**
 * Reads stamps as seconds since `epoch`, the whole seconds of the first one. The epoch is taken out while the stamp
 * is still text, because nanoseconds since 1970 do not fit a double.
 */
export class StampParser {
  epoch = NaN;

  /** @param shift Decimal places between the unit and a second: 0 for s, 3 for ms, 6 for µs, 9 for ns. */
  constructor(private readonly shift: number) {}

  /** NaN if bytes[start, end) is neither a number nor an ISO 8601 date. */
  parse(bytes: Uint8Array, start: number, end: number): number {
    let point = start;
    while (point < end && bytes[point] !== POINT && bytes[point] !== COMMA) point++;
    const firstOfFraction = point - this.shift;
    let whole = 0;
    let fraction = 0;
    let decimals = Math.max(0, start - firstOfFraction);
    for (let at = start; at < end; at++) {
      if (at === point) continue;
      const digit = bytes[at] - ZERO;
      if (digit < 0 || digit > 9) return this.parseText(decodeBytes(bytes.subarray(start, end)));
      if (at < firstOfFraction) whole = whole * 10 + digit;
      else if (decimals < 15) {
        fraction = fraction * 10 + digit;
        decimals++;
      }
    }
    const hasDigits = end - start > (point < end ? 1 : 0);
    return hasDigits ? this.sinceEpoch(whole, fraction / POWERS_OF_TEN[decimals]) : NaN;
  }

  private sinceEpoch(whole: number, fraction: number): number {
    if (!Number.isSafeInteger(whole)) return NaN;
    if (Number.isNaN(this.epoch)) this.epoch = whole;
    return whole - this.epoch + fraction;
  }

  private parseText(text: string): number {
    const date = ISO_DATE.exec(text);
    if (date) {
      const [, year, month, day, hour, minute, second, fraction = "0", sign, zoneHours, zoneMinutes = "00"] = date;
      const zone = sign ? `${sign}${zoneHours}:${zoneMinutes}` : "Z";
      const whole = Date.parse(`${year}-${month}-${day}T${hour}:${minute}:${second}${zone}`) / 1000;
      return this.sinceEpoch(whole, Number(`0.${fraction}`));
    }
    const parts = /^([+-]?)(\d*)\.?(\d*)(?:e([+-]?\d{1,2}))?$/i.exec(decimalText(text) ?? "?");
    if (!parts) return NaN;
    const [, sign, before, after, exponent = "0"] = parts;
    const point = before.length + Number(exponent) - this.shift;
    const digits = "0".repeat(Math.max(0, -point)) + (before + after).padEnd(point, "0");
    const cut = Math.max(0, point);
    return this.sinceEpoch(Number(`${sign}0${digits.slice(0, cut)}`), Number(`${sign}0.${digits.slice(cut)}`));
  }
}
