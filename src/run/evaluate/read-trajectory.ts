import { InputError } from "../../core/errors.js";
import type { InputSource } from "../../io/file.js";
import { POSITION_COLUMNS } from "../../io/logs/axes.js";
import { readLog } from "../../io/logs/read.js";
import type { LogOptions } from "../../io/logs/stream.js";
import { type Log, rowsBefore, selectRows } from "../../io/series.js";
import { columnsOf, readPlain } from "../kinds/tables.js";

const PARTIAL_FORMS = [
  { columns: columnsOf(["qw", "qx", "qy", "qz"], "number") },
  { columns: POSITION_COLUMNS.slice(0, 2) },
];

/** The log, or the refusal of it. */
async function attempt(read: () => Log | Promise<Log>): Promise<Log | InputError> {
  try {
    return await read();
  } catch (error) {
    if (error instanceof InputError) return error;
    throw error;
  }
}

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
  const poses = await attempt(() => readLog(source, "poses", options));
  const fixes = await attempt(() => readLog(source, "gnss", options));
  if (!(poses instanceof InputError)) return fixes instanceof InputError ? poses : withPlaces(poses, fixes);
  if (!(fixes instanceof InputError)) return fixes;
  const partial = await attempt(() => readPlain(source, PARTIAL_FORMS, options));
  if (!(partial instanceof InputError)) return partial;
  throw new InputError(poses.code, `No poses or fixes to compare. ${poses.message}`);
}
