// Exports of the Sensor Logger app: a table for each sensor. Android's conventions are ours. Unless the export is
// "standardised", iOS gives accelerations the other sign, and the uncalibrated ones in g.
import { InputError } from "../../core/errors.js";
import { median } from "../../core/statistics.js";
import type { InputFile } from "../file.js";
import { GEODETIC_FORM, fixesOfTable } from "../logs/gnss.js";
import { HALF_FORMS, joinOnStamps } from "../logs/imu.js";
import type { FormatInput, StreamCandidate, Reading } from "../logs/stream.js";
import type { Log } from "../../core/series.js";
import { Cells } from "../table/cells.js";
import { readTable } from "../table/read.js";
import { STANDARD_GRAVITY } from "../../geodesy/wgs84.js";
import { textHead } from "../text/decode.js";
import { forEachLine } from "../text/lines.js";

/** One export's table for a sensor, if it has rows. */
type Lookup = (sensor: string) => InputFile | undefined;

function readAxes(file: InputFile, half: "gyro" | "accel"): Reading {
  return { ...readTable(file, HALF_FORMS[half], { units: { t: "ns" } }), unstatedUnits: [] };
}

/** Whether Metadata.csv says that this is an iOS export that is not standardised; undefined if it does not say. */
function isPlainIos(metadata: InputFile | undefined): boolean | undefined {
  if (!metadata) return undefined;
  const cells = new Cells((/[,;\t]/.exec(textHead(metadata))?.[0] ?? ",").charCodeAt(0));
  const lines: string[][] = [];
  forEachLine(metadata, (bytes, start, end) => {
    cells.split(bytes, start, end);
    return lines.push(cells.texts(bytes).map((cell) => cell.toLowerCase())) < 2;
  });
  const value = (name: string): string | undefined => lines[1]?.[lines[0].indexOf(name)];
  return value("platform") ? value("platform") === "ios" && value("standardisation") !== "true" : undefined;
}

function scaled(log: Log, factor: number): Log {
  const columns = Object.entries(log.columns).map(
    ([key, column]) => [key, column.map((value) => factor * value)] as const,
  );
  return { ...log, columns: Object.fromEntries(columns) };
}

/** The app's "Accelerometer" has gravity taken out, and "Gravity" is what was taken. */
function withGravity(linear: InputFile, gravityFile: InputFile): Log {
  const gravity = readAxes(gravityFile, "accel");
  const { ax: x, ay: y, az: z } = gravity.columns;
  const both = joinOnStamps(readAxes(linear, "accel"), { ...gravity, columns: { x, y, z } });
  const sum = (axis: string): Float64Array =>
    both.columns[axis].map((value, row) => value + both.columns[`a${axis}`][row]);
  return { ...both, columns: { ax: sum("x"), ay: sum("y"), az: sum("z") } };
}

function specificForce(gyro: InputFile, find: Lookup): Log {
  const stated = isPlainIos(find("Metadata"));
  const raw = find("AccelerometerUncalibrated") ?? find("TotalAcceleration");
  if (raw) {
    const log = readAxes(raw, "accel");
    const { ax, ay, az } = log.columns;
    const isInG = stated ?? median(ax.subarray(0, 1000).map((x, row) => Math.hypot(x, ay[row], az[row]))) < 3;
    return isInG ? scaled(log, -STANDARD_GRAVITY) : log;
  }
  const [linear, gravity] = [find("Accelerometer"), find("Gravity")];
  if (!linear || !gravity) {
    const advice = 'Record "Gravity" as well as "Accelerometer", or turn on "Log Uncalibrated Data".';
    throw new InputError("file", `${gyro.name} comes without an accelerometer log that includes gravity. ${advice}`);
  }
  if (stated === undefined) {
    throw new InputError(
      "file",
      `${linear.name} has opposite signs on iOS and Android. Add the export's Metadata.csv, which says which it is.`,
    );
  }
  return scaled(withGravity(linear, gravity), stated ? -1 : 1);
}

function readLocation(file: InputFile, find: Lookup): Reading {
  const table = readTable(file, [GEODETIC_FORM], { units: { t: "ns", speed: "m/s" } });
  // Older exports from iOS have one altitude, and do not say which.
  const isEllipsoidal =
    /altitudeAboveMeanSeaLevel/.test(textHead(file)) || /android/i.test(textHead(find("Metadata") ?? file));
  return { ...fixesOfTable(table), heightAbove: isEllipsoidal ? "ellipsoid" : "unstated", unstatedUnits: [] };
}

/** Each folder with tables that have the app's header is one export. */
export function findStreams({ files: tables, folder: files = tables }: FormatInput): StreamCandidate[] {
  const folders = new Set(tables.map(({ name }) => name.slice(0, name.lastIndexOf("/") + 1)));
  return [...folders].flatMap((folder) => {
    const find: Lookup = (sensor) =>
      files.find(
        (file) => file.name.replace(/\.gz$/, "") === `${folder}${sensor}.csv` && /[\r\n]\s*\S/.test(textHead(file)),
      );
    const candidate = (
      kind: StreamCandidate["kind"],
      file: InputFile | undefined,
      read: (file: InputFile) => Reading,
    ): StreamCandidate[] =>
      file ? [{ kind, format: "sensor-logger", topic: file.name, rank: file.size, read: () => read(file) }] : [];
    const gyro = find("GyroscopeUncalibrated") ?? find("Gyroscope");
    return [
      ...candidate("imu", gyro, (file) => joinOnStamps(readAxes(file, "gyro"), specificForce(file, find))),
      ...candidate("gnss", find("Location"), (file) => readLocation(file, find)),
      // Android can also log its receiver alone, without the network's positions.
      ...candidate("gnss", find("LocationGps"), (file) => readLocation(file, find)).map((gps) => ({ ...gps, rank: 1 })),
    ];
  });
}
