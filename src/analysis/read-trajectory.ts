import { checkOptions } from "../core/checks.js";
import { InputError } from "../core/errors.js";
import type { InputSource } from "../io/file.js";
import { POSITION_COLUMNS } from "../io/logs/axes.js";
import { LOG_KEYS, readLog } from "../io/logs/read.js";
import { attempt } from "../io/logs/scan.js";
import { scannedOnce } from "../io/logs/scan-cache.js";
import type { LogOptions } from "../io/logs/stream.js";
import { type Log, readAll, rowsBefore, selectRows } from "../core/series.js";
import { columnsOf, openPlain } from "../io/logs/plain.js";

const PARTIAL_FORMS = [
  { columns: columnsOf(["qw", "qx", "qy", "qz"], "number") },
  { columns: POSITION_COLUMNS.slice(0, 2) },
];

/** The poses with their latitudes and longitudes, where the fixes were read from the same rows. */
function withPlaces(poses: Log, fixes: Log): Log {
  const rows = poses.time.map((t) => rowsBefore(fixes.time, t));
  if (!fixes.columns.lat || poses.epoch !== fixes.epoch || poses.time.some((t, i) => fixes.time[rows[i]] !== t))
    return poses;
  const { lat, lon, height } = selectRows(fixes, rows).columns;
  return { ...poses, columns: { ...poses.columns, lat, lon, height } };
}

/**
 * Reads a trajectory from any supported format: its poses if it has some, and else its fixes, attitudes or planar
 * positions. A table that also has latitudes and longitudes, as trajectory.csv may, keeps them.
 */
export async function readTrajectory(source: InputSource, options: LogOptions = {}): Promise<Log> {
  checkOptions(options, LOG_KEYS, "readTrajectory");
  const failures: InputError[] = [];
  const scanned = scannedOnce(source);
  const poses = await attempt(failures, () => readLog(scanned, "poses", options));
  const fixes = await attempt(failures, () => readLog(scanned, "gnss", options));
  if (poses && fixes) return withPlaces(poses, fixes);
  const log = poses ?? fixes ?? (await attempt(failures, () => readAll(openPlain(source, PARTIAL_FORMS, options))));
  if (log) return log;
  throw new InputError(failures[0].code, `No poses or fixes to compare. ${failures[0].message}`);
}
