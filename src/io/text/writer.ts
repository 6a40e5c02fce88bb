import type { ByteSink } from "../file.js";
import { POWERS_OF_TEN } from "./number.js";

const [MINUS, POINT, ZERO, LETTER_E] = [..."-.0e"].map((character) => character.charCodeAt(0));
const BUFFER_BYTES = 1 << 18;
const LONGEST_NUMBER = 40;

/** The numbers below 10 000 as four ASCII digits, the first in the lowest byte. */
const QUADS = new Int32Array(10_000);
for (let i = 0; i < QUADS.length; i++)
  QUADS[i] = (i < 10 ? 0x303030 : QUADS[(i / 10) | 0] >> 8) | ((ZERO + (i % 10)) << 24);

/** `scientific` takes numbers from 10^−REACH to 10^REACH. TENS[REACH + i] is 10^i. */
const REACH = 60;
const TENS = Float64Array.from({ length: 2 * REACH + 16 }, (_, i) => Number(`1e${i - REACH}`));

/** Writes text and numbers as UTF-8 in large pieces. Call `flush` at the end. */
export class TextWriter {
  private readonly buffer = new Uint8Array(BUFFER_BYTES + LONGEST_NUMBER);
  private readonly view = new DataView(this.buffer.buffer);
  private length = 0;

  constructor(private readonly sink: ByteSink) {}

  text(text: string): void {
    for (let i = 0; i < text.length; i++) {
      if (text.charCodeAt(i) < 128) this.byte(text.charCodeAt(i));
      else return new TextEncoder().encode(text.slice(i)).forEach((code) => this.byte(code));
    }
  }

  /** One ASCII character, by its code. */
  byte(code: number): void {
    this.buffer[this.length++] = code;
    if (this.length >= BUFFER_BYTES) this.flush();
  }

  /** The shortest text that reads back as the same double. */
  exact(value: number): void {
    this.text(String(value));
  }

  /** Rounded to at most 12 decimals, without trailing zeros. `offset`, a whole number, is added without rounding. */
  fixed(value: number, decimals: number, offset = 0): void {
    if (!(Math.abs(value + offset) < 1e15)) return this.exact(value + offset);
    const sign = value + offset < 0 ? -1 : 1;
    const floor = Math.floor(sign * value);
    let whole = floor + sign * offset;
    let fraction = Math.floor((sign * value - floor) * POWERS_OF_TEN[decimals] + 0.5);
    if (fraction >= POWERS_OF_TEN[decimals]) {
      whole++;
      fraction = 0;
    }
    if (sign < 0 && (whole > 0 || fraction > 0)) this.buffer[this.length++] = MINUS;
    if (whole < 10) this.buffer[this.length++] = ZERO + whole;
    else this.wholeDigits(whole);
    if (fraction > 0) {
      this.buffer[this.length++] = POINT;
      this.twelveDigits(fraction * POWERS_OF_TEN[12 - decimals]);
    }
    if (this.length >= BUFFER_BYTES) this.flush();
  }

  /** With 15 significant digits and an exponent, which takes a fraction of the time of `exact`. */
  scientific(value: number): void {
    const size = Math.abs(value);
    if (!(size >= TENS[0] && size < TENS[2 * REACH])) return this.exact(value);
    const { buffer, view } = this;
    // The binary exponent gives the decimal one, or one less.
    view.setFloat64(this.length, size);
    let exponent = Math.floor(((view.getUint16(this.length) >> 4) - 1023) * Math.LOG10E * Math.LN2);
    if (size >= TENS[REACH + exponent + 1]) exponent++;
    const digits = Math.min(1e15 - 1, Math.floor(size * TENS[REACH + 14 - exponent] + 0.5));
    const head = (digits / 1e12) | 0;
    if (value < 0) buffer[this.length++] = MINUS;
    // Of the head's "0abc", "a.bc".
    view.setInt32(this.length, (QUADS[head] & ~0xffff) | (POINT << 8) | ((QUADS[head] >> 8) & 0xff), true);
    this.length += 4;
    if (digits > head * 1e12) this.twelveDigits(digits - head * 1e12);
    buffer[this.length++] = LETTER_E;
    if (exponent < 0) buffer[this.length++] = MINUS;
    this.wholeDigits(Math.abs(exponent));
    if (this.length >= BUFFER_BYTES) this.flush();
  }

  flush(): void {
    if (this.length) this.sink(this.buffer.subarray(0, this.length));
    this.length = 0;
  }

  private wholeDigits(value: number): void {
    let width = 4;
    if (value < 1e4) width = value < 100 ? (value < 10 ? 1 : 2) : value < 1000 ? 3 : 4;
    else {
      const high = Math.floor(value / 1e4);
      this.wholeDigits(high);
      value -= high * 1e4;
    }
    this.view.setInt32(this.length, QUADS[value | 0] >> (32 - 8 * width), true);
    this.length += width;
  }

  /** With leading zeros, and without those at the end. `value` is not 0. */
  private twelveDigits(value: number): void {
    const { view, length } = this;
    const high = (value / 1e8) | 0;
    const rest = (value - high * 1e8) | 0;
    const middle = (rest / 1e4) | 0;
    const low = rest - middle * 1e4;
    view.setInt32(length, QUADS[high], true);
    view.setInt32(length + 4, QUADS[middle], true);
    view.setInt32(length + 8, QUADS[low], true);
    // The last digit is the highest byte, so zeros at the end are leading zeros once the ASCII offset is taken off.
    const last = QUADS[low || middle || high] ^ QUADS[0];
    this.length = length + (low ? 12 : middle ? 8 : 4) - (Math.clz32(last) >> 3);
  }
}
