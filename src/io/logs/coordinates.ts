// Latitudes and longitudes that a table does not give in degrees.
import { InputError } from "../../core/errors.js";
import { rounded } from "../../core/findings.js";
import { median } from "../../core/statistics.js";
import type { TableLog } from "../table/read.js";
import { DEGREES_AND_MINUTES, spelling } from "../table/units.js";

/** The Earth's mean radius, in metres (IUGG). */
const EARTH_RADIUS = 6_371_009;
/** In m/s: about the fastest on a road, and the speed of sound. */
const [ROAD_SPEED, AIR_SPEED] = [60, 340];
/** Up to this far from (0, 0) radians too are at sea, and made-up tracks in degrees often begin there. */
const NEAR_ORIGIN = 0.08;

function fromMinutes(packed: number): number {
  const minutes = packed % 100;
  return Math.abs(minutes) < 60 ? (packed - minutes) / 100 + minutes / 60 : NaN;
}

/** The highest mean speed over a tenth of the rows, if the coordinates are radians. */
function speedAsRadians({ time, columns: { lat, lon } }: TableLog, rows: number[]): number {
  const stride = Math.ceil(rows.length / 10);
  let fastest = 0;
  for (let i = stride; i < rows.length; i += stride) {
    const [from, to] = [rows[i - stride], rows[i]];
    const angle = Math.hypot(lat[to] - lat[from], Math.sin(lon[to] - lon[from]) * Math.cos(lat[to]));
    fastest = Math.max(fastest, (EARTH_RADIUS * angle) / (time[to] - time[from]));
  }
  return fastest;
}

/** What the sizes of coordinates without a unit show. As degrees, every pair of radians lies in the Gulf of Guinea. */
function unitBySize(log: TableLog): "ddmm.mmmm" | "radians" | undefined {
  const { lat, lon } = log.columns;
  const rows = Array.from(lat.keys()).filter((row) => lat[row] || lon[row]);
  const [north, east] = [lat, lon].map((column) => median(rows.map((row) => Math.abs(column[row]))));
  if (north > 90 || east > 360) {
    const fitting = rows.filter(
      (row) => Math.abs(fromMinutes(lat[row])) <= 90 && Math.abs(fromMinutes(lon[row])) <= 180,
    );
    return fitting.length > 0.9 * rows.length ? "ddmm.mmmm" : undefined;
  }
  if (!(north <= Math.PI / 2 && east <= 2 * Math.PI && Math.max(north, east) > NEAR_ORIGIN)) return undefined;
  const speed = speedAsRadians(log, rows);
  if (speed > AIR_SPEED) return undefined;
  if (speed < ROAD_SPEED) return "radians";
  const found = `${log.source}: latitude ${rounded(north)} and longitude ${rounded(east)} may be degrees or radians.`;
  throw new InputError("file", `${found} Name the unit in the header, as in "lat [rad]", or under "units".`);
}

export function inDegrees(log: TableLog): TableLog {
  if (!log.columns.lat) return log;
  const keys = ["lat", "lon"];
  const guessed = keys.every((key) => log.unstatedUnits.includes(key)) ? unitBySize(log) : undefined;
  const columns = { ...log.columns };
  for (const key of keys) {
    if (guessed === "radians") columns[key] = columns[key].map((angle) => (angle * 180) / Math.PI);
    else if (DEGREES_AND_MINUTES.test(spelling(guessed ?? log.units[key])))
      columns[key] = columns[key].map(fromMinutes);
  }
  if (!guessed) return { ...log, columns };
  const message = `${log.source} states no unit for latitude and longitude; by their size they were read as ${guessed}.`;
  const unstatedUnits = log.unstatedUnits.filter((key) => !keys.includes(key));
  return { ...log, columns, unstatedUnits, findings: [...log.findings, { code: "units", message }] };
}
