// Android's GnssLogger. Comments at the top name the columns of each kind of line.
import type { Log } from "../../core/series.js";
import { median } from "../../core/statistics.js";
import { isCalendarTime } from "../clocks.js";
import { noData } from "../findings.js";
import { usableFixes } from "../logs/fixes.js";
import { joinOnStamps } from "../logs/imu.js";
import { IMU_KEYS, LogRows, wholeRows } from "../logs/rows.js";
import type { FormatInput, StreamCandidate } from "../logs/stream.js";
import { Skipped } from "../table/rows.js";
import { findStreams as findNmeaStreams } from "./nmea.js";
import { type TaggedLine, forEachTaggedLine } from "./tagged-lines.js";

/** The stamp in Unix milliseconds comes first. Version 3 added units to the names. */
const FIX_COLUMNS = {
  stamp: /^(UnixTimeMillis|\(UTC\)TimeInMs)$/i,
  lat: /^Latitude/,
  lon: /^Longitude/,
  height: /^Altitude(Meters)?$/,
  horizontal_accuracy: /^Accuracy/,
  vertical_accuracy: /^VerticalAccuracy/,
  speed: /^Speed(Mps)?$/,
  course: /^Bearing(Degrees)?$/,
};

function sensorColumns(tag: string, keys: string[]): Record<string, RegExp> {
  const axes = keys.map((key) => [key, RegExp(`^${tag}${key[1]}`, "i")] as const);
  return { stamp: /^utcTimeMillis$/i, elapsed: /^elapsedRealtimeNanos$/i, ...Object.fromEntries(axes) };
}

const COLUMNS = new Map<string, Record<string, RegExp>>([
  ["Fix", FIX_COLUMNS],
  ...["UncalGyro", "Gyro"].map((tag) => [tag, sensorColumns(tag, IMU_KEYS.slice(0, 3))] as const),
  ...["UncalAccel", "Accel"].map((tag) => [tag, sensorColumns(tag, IMU_KEYS.slice(3))] as const),
]);

/** The wall clock has only milliseconds, and may be set while logging; the clock since boot is brought to it instead. */
function sensorLog(log: Log): Log {
  const { elapsed, ...columns } = log.columns;
  const offsets = log.time.map((t, row) => t - elapsed[row] / 1e9);
  if (!offsets.every(Number.isFinite)) return wholeRows({ ...log, columns });
  const offset = median(offsets);
  return wholeRows({ ...log, columns, time: elapsed.map((nanoseconds) => nanoseconds / 1e9 + offset) });
}

const PROVIDERS = /^(gps|flp|fused|nlp|network)$/i;

/** The fused and network providers mix in Wi-Fi and the phone's own filter, and a mock location is typed in. */
const isFromReceiver = (line: TaggedLine, names: string[]): boolean =>
  /^gps$/i.test(line.text(0)) &&
  !(names.includes("MockLocation") && /^(1|true)$/i.test(line.text(names.indexOf("MockLocation"))));

export function findStreams(input: FormatInput): StreamCandidate[] {
  const [file] = input.files;
  const headers = new Map<string, { names: string[]; cells: number[] }>();
  const tables = new Map([...COLUMNS].map(([tag, columns]) => [tag, new LogRows(Object.keys(columns).slice(1))]));
  const skipped = new Skipped();
  let hasNmea = false;
  forEachTaggedLine(file, /^"?# *(?:Fix|Raw)"? *([,;\t|])/m, (line) => {
    const tag = line.tag.replace(/^#\s*/, "");
    const [columns, header] = [COLUMNS.get(tag), headers.get(tag)];
    hasNmea ||= tag === "NMEA";
    if (!columns) return;
    if (tag !== line.tag) {
      const names = Array.from({ length: line.count }, (_, cell) => line.text(cell));
      const cells = Object.values(columns).map((pattern) => names.findIndex((name) => pattern.test(name)));
      if (cells[0] >= 0) headers.set(tag, { names, cells });
    } else if (!header) skipped.add(line.number, `no comment names the columns of ${tag}`);
    else if (tag === "Fix" && !PROVIDERS.test(line.text(0))) skipped.add(line.number, "an unknown provider");
    else if (tag !== "Fix" || isFromReceiver(line, header.names)) {
      const [stamp, ...values] = header.cells.map((cell) => line.value(cell));
      if (isCalendarTime(stamp / 1000)) tables.get(tag)?.add(Math.floor(stamp / 1000), (stamp % 1000) / 1000, values);
      else skipped.add(line.number, "no valid stamp");
    }
  });
  const findings = skipped.findings(file.name, "line");
  const [fixes, gyro, accel] = [["Fix"], ["UncalGyro", "Gyro"], ["UncalAccel", "Accel"]].map((tags) => {
    const tag = tags.find((each) => tables.get(each)?.count);
    return tag ? tables.get(tag)?.log(`${file.name} ${tag}`) : undefined;
  });
  const about = { format: "gnss-logger", rank: file.size } as const;
  const candidates: StreamCandidate[] = !fixes && hasNmea ? findNmeaStreams(input) : [];
  if (fixes) candidates.push({ ...about, kind: "gnss", read: () => usableFixes({ ...fixes, findings }) });
  if (gyro && accel) {
    const read = (): Log => joinOnStamps(sensorLog({ ...gyro, findings }), sensorLog(accel));
    candidates.push({ ...about, kind: "imu", read });
  }
  if (candidates.length) return candidates;
  const lacking = `${file.name} is a GnssLogger file without fixes of the GPS provider, or a gyro and an accelerometer.`;
  throw noData(lacking, findings);
}
