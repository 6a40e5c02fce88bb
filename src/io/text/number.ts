// Decimal numbers straight from bytes: making a string of every cell would take most of a reader's time.
import { decodeBytes } from "./decode.js";

const [PLUS, COMMA, MINUS, POINT, ZERO] = [..."+,-.0"].map((character) => character.charCodeAt(0));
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
  const plain = text.trim().replace("\u2212", "-").replace(",", ".");
  return DECIMAL.test(plain) ? plain : undefined;
}

/** The number in bytes[start, end), with a decimal point or comma; NaN for anything else, an empty cell too. */
export function parseNumber(bytes: Uint8Array, start: number, end: number): number {
  const negative = bytes[start] === MINUS;
  let high = 0;
  let low = 0;
  let lowDigits = 0;
  let digits = 0;
  let digitsBeforePoint = -1;
  let at = negative || bytes[start] === PLUS ? start + 1 : start;
  for (; at < end; at++) {
    const digit = bytes[at] - ZERO;
    if (digit >= 0 && digit <= 9) {
      digits++;
      if (high < 1e14) high = high * 10 + digit;
      else {
        low = low * 10 + digit;
        lowDigits++;
      }
    } else if ((bytes[at] === POINT || bytes[at] === COMMA) && digitsBeforePoint < 0) digitsBeforePoint = digits;
    else break;
  }
  const decimals = digitsBeforePoint < 0 ? 0 : digits - digitsBeforePoint;
  if (at !== end || digits === 0 || decimals > 22 || lowDigits > 8) {
    return start === end ? NaN : Number(decimalText(decodeBytes(bytes.subarray(start, end))));
  }
  const divisor = POWERS_OF_TEN[decimals];
  const value = lowDigits ? longQuotient(high, POWERS_OF_TEN[lowDigits], low, divisor) : high / divisor;
  return negative ? -value : value;
}
