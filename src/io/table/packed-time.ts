// Times of day written as one number, hhmmss.sss, as in NMEA.
import type { InputFile } from "../file.js";
import { forEachLine } from "../text/lines.js";
import { parseNumber } from "../text/number.js";
import { Cells } from "./cells.js";
import type { Layout } from "./layout.js";

/** Seconds. With longer steps, a change of minute cannot be told from an ordinary step. */
const LONGEST_STEP = 20;
/** A minute at 1 kHz. */
const MOST_ROWS = 60_000;

/** Seconds since midnight; NaN if the number is no time of day. */
export function unpackTime(packed: number): number {
  const [hours, minutes, seconds] = [Math.floor(packed / 1e4), Math.floor(packed / 100) % 100, packed % 100];
  return packed >= 0 && hours < 24 && minutes < 60 && seconds < 60 ? 3600 * hours + 60 * minutes + seconds : NaN;
}

/**
 * Whether the numbers in a column are hhmmss. Plain seconds look the same until a minute ends, so the file is read that
 * far: hhmmss then skips from 59 to 100. `isLikely` decides a log that ends before.
 */
export function isPackedTime(file: InputFile, layout: Layout, index: number, isLikely: boolean): boolean {
  const stamps = layout.sample.map((cells) => cells[index] ?? "").filter(Boolean);
  const fitting = stamps.filter((text) => /^\d{1,6}([.,]\d*)?$/.test(text) && (isLikely || /^\d{3}/.test(text)));
  if (2 * fitting.length <= stamps.length) return false;
  const cells = new Cells(layout.separator, layout.prefix);
  let [previous, longest, rows, verdict] = [NaN, 0, 0, isLikely];
  forEachLine(file, (bytes, start, end) => {
    cells.split(bytes, start, end);
    const packed = index < cells.count ? parseNumber(bytes, cells.starts[index], cells.ends[index]) : NaN;
    if (Number.isNaN(packed)) return true;
    const [step, unpackedStep] = [packed - previous, unpackTime(packed) - unpackTime(previous)];
    // A gap in plain seconds can skip as much, so the step must be like those before it.
    const isUsual = unpackedStep > 0 && unpackedStep <= Math.min(LONGEST_STEP, 2 * longest || 1);
    const isNewMinute = isUsual && step > unpackedStep + 1;
    const isMidnight = unpackedStep < LONGEST_STEP - 86_400;
    const isPlain = step >= 0 && step <= LONGEST_STEP && Number.isNaN(unpackedStep);
    previous = packed;
    if (step > longest && step <= LONGEST_STEP) longest = step;
    if (step > LONGEST_STEP && rows === 1 && !isLikely && !isNewMinute) return (verdict = false);
    if (isPlain) return (verdict = false);
    if (isNewMinute || isMidnight) return !(verdict = true);
    return ++rows < MOST_ROWS;
  });
  return verdict;
}
