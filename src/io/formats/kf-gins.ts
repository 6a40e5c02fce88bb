// The two tables of KF-GINS. Each has seven columns and no header, and begins with the seconds of the GPS week.
import { type Log, usualInterval } from "../../core/series.js";
import { median } from "../../core/statistics.js";
import { WEEK, unwrapClock } from "../clocks.js";
import type { InputFile } from "../file.js";
import { usableFixes } from "../logs/fixes.js";
import { IMU_KEYS, LogRows, wholeRows } from "../logs/rows.js";
import type { FormatInput, StreamCandidate } from "../logs/stream.js";
import { detectLayout } from "../table/layout.js";
import { Skipped } from "../table/rows.js";
import { decimalText } from "../text/number.js";
import { forEachNumberRow } from "./number-rows.js";

const FIX_KEYS = ["lat", "lon", "height", "sigma_north", "sigma_east", "sigma_up"];
/** An interval of more than this many usual ones has lost a row. */
const LONGEST_INTERVAL = 1.5;

function readRows(file: InputFile, separator: number, keys: string[], meaning: string): Log {
  const [rows, skipped] = [new LogRows(keys), new Skipped()];
  forEachNumberRow(file, separator, ([t, ...values], line) => {
    if (values.length === keys.length && t >= 0 && t < 2 * WEEK) rows.add(Math.floor(t), t % 1, values);
    else skipped.add(line, "not a stamp and six numbers");
  });
  const message = `${file.name} has no header. By its numbers it was read as KF-GINS's ${meaning}; if it is something else, name its columns.`;
  const log = rows.log(file.name, [...skipped.findings(file.name), { code: "assumed", message }]);
  unwrapClock(log, WEEK);
  return log;
}

/** Each increment covers the interval that ends at its stamp, but not the rows that are missing before it. */
function ratesOf(increments: Log): Log {
  const { time } = increments;
  const usual = usualInterval(time);
  const intervals = time.map((t, row) => (t - time[row - 1] < LONGEST_INTERVAL * usual ? t - time[row - 1] : usual));
  const rates = IMU_KEYS.map(
    (key) => [key, increments.columns[key].map((value, row) => value / intervals[row])] as const,
  );
  return wholeRows({ ...increments, columns: Object.fromEntries(rates) });
}

export function findStreams({ files: [file] }: FormatInput): StreamCandidate[] {
  const { separator, sample } = detectLayout(file);
  const about = { format: "kf-gins", rank: file.size } as const;
  // Degrees of latitude and longitude, or radians turned in one interval.
  const size = median(
    sample.map((cells) => Math.hypot(...cells.slice(1, 3).map((cell) => Number(decimalText(cell)) || 0))),
  );
  if (size > 1) {
    const meaning = "fixes: seconds of the week, latitude, longitude, height, and sigmas north, east and down";
    return [{ ...about, kind: "gnss", read: () => usableFixes(readRows(file, separator, FIX_KEYS, meaning)) }];
  }
  const meaning = "IMU increments: seconds of the week, then angles in rad and velocities in m/s";
  return [{ ...about, kind: "imu", read: () => ratesOf(wholeRows(readRows(file, separator, IMU_KEYS, meaning))) }];
}
