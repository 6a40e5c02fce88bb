// Tables of fixes: their columns, and what the columns' names and values say about them.
import { counted, rounded } from "../../core/findings.js";
import { badRows } from "../findings.js";
import { median } from "../../core/statistics.js";
import { type HeightReference, type Log, type Series, filterRows, usualInterval } from "../../core/series.js";
import type { ColumnSpec, TableForm } from "../table/columns.js";
import type { TableLog } from "../table/read.js";
import { type Quantity, spelling } from "../table/units.js";
import { POSITION_COLUMNS } from "./axes.js";
import { inDegrees } from "./coordinates.js";
import { FIX, fixOfGgaQuality, fixOfMavlinkType, usableFixes } from "./fixes.js";
import type { Reading } from "./stream.js";

const optional = (key: string, aliases: string | string[], quantity: Quantity): ColumnSpec => ({
  key,
  aliases,
  quantity,
  optional: true,
});

const OF = "(field|gps|gnss|location)?";
const SIGMA = "(sigma|std|stddev|sd)";
const VELOCITY = `${OF}(v|vel|velocity)`;
const HEIGHT = "(h|height|alt(itude)?|ele(vation)?)";
const SEA = "(a?msl|(above)?(mean)?sealevel|ortho(metric)?)";
const ELLIPSOID = "(ell(ips(oid(al)?)?)?|wgs84)";

const DETAILS = [
  optional("sigma_east", [`${SIGMA}(e|east|lon)|(east|lon)${SIGMA}`, `${SIGMA}x`], "length"),
  optional("sigma_north", [`${SIGMA}(n|north|lat)|(north|lat)${SIGMA}`, `${SIGMA}y`], "length"),
  optional(
    "sigma_up",
    [`${SIGMA}(u|up|d|down|height|alt)|(up|alt|height)${SIGMA}`, `${SIGMA}z`, `${SIGMA}h`],
    "length",
  ),
  optional("v_east", `${VELOCITY}(e|east)`, "speed"),
  optional("v_north", `${VELOCITY}(n|north)`, "speed"),
  optional("v_up", `${VELOCITY}(u|up)`, "speed"),
  optional("v_down", `${VELOCITY}(d|down)`, "speed"),
  optional("speed", `${OF}((ground)?speed|velocity|spd)`, "speed"),
  optional("course", [`${OF}(course|bearing|cog|gcrs)`, "direction|track"], "degrees"),
  optional("horizontal_accuracy", [`${OF}((h|hor(iz(ontal)?)?)acc(uracy)?|eph)`, `${OF}accuracy`], "length"),
  optional("vertical_accuracy", `${OF}((v|vert(ical)?)acc(uracy)?|epv)`, "length"),
  optional("hdop", `${OF}hdop`, "number"),
  optional("fix_type", `${OF}fix(type|mode)`, "number"),
  optional("quality", `${OF}(fix)?qual(ity)?|${OF}fix`, "number"),
  optional("status", `${OF}(fix)?(status)+`, "number"),
];

export const GEODETIC_FORM: TableForm = {
  columns: [
    { key: "lat", aliases: `${OF}lat(itude)?`, quantity: "degrees" },
    { key: "lon", aliases: `${OF}(lng|lon|long|longitude)`, quantity: "degrees" },
    {
      key: "height",
      aliases: [
        `${OF}(${ELLIPSOID}${HEIGHT}|${HEIGHT}${ELLIPSOID}|hae)`,
        OF + HEIGHT,
        `${OF}(${SEA}${HEIGHT}|${HEIGHT}${SEA})`,
      ],
      quantity: "length",
    },
    optional("separation", "geoid(al)?(sep(aration)?|height|undulation)|undulation", "length"),
    ...DETAILS,
  ],
};
// With no header, degrees cannot be told from metres, so neither form is read by position.
export const LOCAL_FORM: TableForm = { columns: [...POSITION_COLUMNS, ...DETAILS] };

/** Fix types come in three numberings. A 3 identifies MAVLink's, where it means "3-D"; the others do not use it. */
function fixKinds({ fix_type, quality, status }: TableLog["columns"]): Float64Array | undefined {
  if (fix_type) return fix_type.map(fixOfMavlinkType);
  const codes = quality ?? status;
  if (codes?.includes(3)) return codes.map(fixOfMavlinkType);
  if (quality) return quality.map(fixOfGgaQuality);
  return status?.map((code) => (code < 0 ? FIX.none : NaN));
}

function heightReference(name: string): HeightReference {
  const spelled = spelling(name);
  if (RegExp(SEA).test(spelled)) return "sea-level";
  return /^(height|fieldaltitude)|ell|wgs84|hae/.test(spelled) ? "ellipsoid" : "unstated";
}

function isSamePlace({ columns }: Series, a: number, b: number): boolean {
  const { lat, lon, height, x = lat, y = lon, z = height } = columns;
  return x[a] === x[b] && y[a] === y[b] && z[a] === z[b];
}

/** A phone begins with its cached last fix, and may then repeat it with a new stamp. */
function withoutStaleStart(log: Log): Log {
  const { time, source } = log;
  const age = time[1] - time[0];
  if (time.length < 4 || age <= Math.max(5, 10 * usualInterval(time.subarray(1)))) return log;
  let stale = 1;
  while (stale < 3 && isSamePlace(log, 0, stale)) stale++;
  if (stale === 3) stale = 1;
  const copy = stale > 1 ? ", with its copy" : "";
  const message = `${source}: the first fix is ${rounded(age)} s older than the next, and was left out as stale${copy}.`;
  return { ...filterRows(log, (row) => row >= stale), findings: [...log.findings, badRows(message)] };
}

/** A logger that writes at the IMU's rate repeats the last fix until the next comes. */
function withoutHeldFixes(log: TableLog): TableLog {
  const interval = usualInterval(log.time);
  if (!(interval < 0.15)) return log;
  const fresh = filterRows(log, (row) => row === 0 || !isSamePlace(log, row, row - 1));
  const dropped = log.time.length - fresh.time.length;
  // A receiver at rest repeats itself too, but then gives a new fix in every row while it moves.
  const held = median(fresh.time.subarray(1).map((t, i) => t - fresh.time[i])) / interval;
  if (!dropped || !(fresh.time.length < 3 ? interval < 0.04 : held > 1.5)) return log;
  const message = `${log.source} repeats each fix until the next; ${counted(dropped, "repeat")} left out.`;
  return { ...fresh, findings: [...log.findings, badRows(message)] };
}

/** The plain columns from a table that was read in one of the two forms. */
export function fixesOfTable(table: TableLog): Reading {
  const log = withoutHeldFixes(inDegrees(table));
  const columns = { ...log.columns };
  const fix = fixKinds(columns);
  if (fix) columns.fix = fix;
  // A bare "speed" is as often in km/h or knots.
  if (log.unstatedUnits.includes("speed")) delete columns.speed;
  let heightAbove = columns.lat && heightReference(log.names.height);
  const { height, separation } = columns;
  if (separation?.every(Number.isFinite) && heightAbove !== "ellipsoid") {
    columns.height = height.map((value, row) => value + separation[row]);
    heightAbove = "ellipsoid";
  }
  const fixes = withoutStaleStart(usableFixes({ ...log, columns, heightAbove }));
  return { ...fixes, unstatedUnits: log.unstatedUnits.filter((key) => key === "t" || key in fixes.columns) };
}
