import type { ByteSink } from "../file.js";
import { POWERS_OF_TEN } from "./number.js";

const [MINUS, POINT, ZERO] = [..."-.0"].map((character) => character.charCodeAt(0));
const BUFFER_BYTES = 1 << 18;
const LONGEST_NUMBER = 40;

/** Writes text and numbers as UTF-8 in large pieces. Call `flush` at the end. */
export class TextWriter {
  private readonly buffer = new Uint8Array(BUFFER_BYTES + LONGEST_NUMBER);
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
    let width = 1;
    while (whole >= POWERS_OF_TEN[width]) width++;
    this.digits(whole, width);
    if (fraction > 0) {
      this.buffer[this.length++] = POINT;
      this.digits(fraction, decimals);
      while (this.buffer[this.length - 1] === ZERO) this.length--;
    }
    if (this.length >= BUFFER_BYTES) this.flush();
  }

  flush(): void {
    if (this.length) this.sink(this.buffer.subarray(0, this.length));
    this.length = 0;
  }

  /** Nine digits at a time, so that the divisions are on 32-bit integers. */
  private digits(value: number, width: number): void {
    if (width > 9) {
      const high = Math.floor(value / 1e9);
      this.smallDigits(high | 0, width - 9);
      this.smallDigits((value - high * 1e9) | 0, 9);
    } else this.smallDigits(value | 0, width);
  }

  private smallDigits(value: number, width: number): void {
    const { buffer, length } = this;
    for (let at = length + width - 1; at >= length; at--) {
      const tenth = (value / 10) | 0;
      buffer[at] = ZERO + value - 10 * tenth;
      value = tenth;
    }
    this.length += width;
  }
}
