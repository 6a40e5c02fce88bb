// Decimal numbers straight from bytes: making a string of every cell would take most of a reader's time.
import { decodeBytes } from "./decode.js";

const [PLUS, COMMA, MINUS, POINT, ZERO, LETTER_E] = [..."+,-.0e"].map((character) => character.charCodeAt(0));
const DECIMAL = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i;

/** The powers of ten that a double holds exactly. */
export const POWERS_OF_TEN = Float64Array.from({ length: 23 }, (_, i) => Number(`1e${i}`));

/** a·b − product, exactly, where product is the rounded a·b (Dekker). */
function productError(a: number, b: number, product: number): number {
  const aHigh = a * 134217729 - (a * 134217729 - a);
  const bHigh = b * 134217729 - (b * 134217729 - b);
  return aHigh * bHigh - product + aHigh * (b - bHigh) + (a - aHigh) * bHigh + (a - aHigh) * (b - bHigh);
}

/** (high·shift + low) / divisor, in twice the precision of a double. */
function longQuotient(high: number, shift: number, low: number, divisor: number): number {
  const head = high * shift;
  const quotient = head / divisor;
  const back = quotient * divisor;
  const remainder = head - back - productError(quotient, divisor, back) + (productError(high, shift, head) + low);
  return quotient + remainder / divisor;
}

/** A cell's text in the form that `Number` reads, or undefined if it is no decimal number. */
export function decimalText(text: string): string | undefined {
  const plain = text.trim().replaceAll("\u2212", "-").replace(",", ".");
  return DECIMAL.test(plain) ? plain : undefined;
}

/** Reads numbers whose ends are not known beforehand. */
export class NumberScanner {
  /** The first byte after the last number. */
  stop = 0;
  private readonly comma: number;

  constructor(takesDecimalComma: boolean) {
    this.comma = takesDecimalComma ? COMMA : POINT;
  }

  /** The number that begins at `start`; NaN if there is none, or if its digits or its exponent are out of the usual. */
  scan(bytes: Uint8Array, start: number, end: number): number {
    const negative = bytes[start] === MINUS;
    const first = negative || bytes[start] === PLUS ? start + 1 : start;
    let high = 0;
    let low = 0;
    let lowDigits = 0;
    let point = -1;
    let at = first;
    for (; at < end; at++) {
      const digit = bytes[at] - ZERO;
      if (digit >= 0 && digit <= 9) {
        if (high < 1e14) high = high * 10 + digit;
        else {
          low = low * 10 + digit;
          lowDigits++;
        }
      } else if ((bytes[at] === POINT || bytes[at] === this.comma) && point < 0) point = at;
      else break;
    }
    this.stop = at;
    if (at - first <= (point < 0 ? 0 : 1) || lowDigits > 8) return NaN;
    let decimals = point < 0 ? 0 : at - point - 1;
    if (at < end && (bytes[at] | 32) === LETTER_E) decimals -= this.exponent(bytes, at + 1, end);
    if (!(decimals <= 22 && decimals >= (lowDigits ? 0 : -22))) return NaN;
    let value: number;
    if (lowDigits) value = longQuotient(high, POWERS_OF_TEN[lowDigits], low, POWERS_OF_TEN[decimals]);
    else value = decimals >= 0 ? high / POWERS_OF_TEN[decimals] : high * POWERS_OF_TEN[-decimals];
    return negative ? -value : value;
  }

  /** One without digits counts as out of range. */
  private exponent(bytes: Uint8Array, start: number, end: number): number {
    const first = bytes[start] === MINUS || bytes[start] === PLUS ? start + 1 : start;
    let size = 0;
    let at = first;
    while (at < end && bytes[at] >= ZERO && bytes[at] <= ZERO + 9) size = size * 10 + bytes[at++] - ZERO;
    this.stop = at;
    if (at === first) return 1e9;
    return bytes[start] === MINUS ? -size : size;
  }
}

const scanner = new NumberScanner(true);

/** The number in bytes[start, end), with a decimal point or comma; NaN for anything else, an empty cell too. */
export function parseNumber(bytes: Uint8Array, start: number, end: number): number {
  if (start >= end) return NaN;
  const value = scanner.scan(bytes, start, end);
  if (scanner.stop === end && !Number.isNaN(value)) return value;
  return Number(decimalText(decodeBytes(bytes.subarray(start, end))));
}
