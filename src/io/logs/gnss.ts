import { InputError } from "../../core/errors.js";
import { counted } from "../../core/findings.js";
import type { InputFile } from "../file.js";
import { type Log, filterRows, stampText } from "../series.js";
import type { ColumnSpec, TableForm, TableOptions } from "../table/columns.js";
import { readTable } from "../table/read.js";
import { POSITION_COLUMNS } from "./axes.js";

const SIGMA = "(sigma|std|stddev|sd)";
const QUALITY: ColumnSpec[] = [
  { key: "sigma_east", aliases: `${SIGMA}(e|east|x|lon)`, quantity: "length", optional: true },
  { key: "sigma_north", aliases: `${SIGMA}(n|north|y|lat)`, quantity: "length", optional: true },
  { key: "sigma_up", aliases: `${SIGMA}(u|up|z|h|height|alt)`, quantity: "length", optional: true },
];
const FORMS: TableForm[] = [
  {
    columns: [
      { key: "lat", aliases: "(field)?latitude", quantity: "degrees" },
      { key: "lon", aliases: "lng|long|(field)?longitude", quantity: "degrees" },
      { key: "height", aliases: "h|(field)?alt(itude)?|ele(vation)?|ellipsoid(al)?height", quantity: "length" },
      ...QUALITY,
    ],
  },
  // With no header, degrees cannot be told from metres, so neither form is read by position.
  { columns: [...POSITION_COLUMNS, ...QUALITY] },
];

/**
 * Reads fixes as `lat, lon, height` (degrees, metres) or `x, y, z` (metres, z up), with `sigma_east, sigma_north,
 * sigma_up` if the file has them. A row at latitude and longitude 0 is a receiver without a fix, and is left out.
 */
export function readGnss(file: InputFile, options?: TableOptions): Log {
  const log = readTable(file, FORMS, options);
  const { lat, lon } = log.columns;
  if (!lat) return log;
  const wrong = lat.findIndex((latitude, row) => Math.abs(latitude) > 90 || Math.abs(lon[row]) > 360);
  if (wrong >= 0) {
    const where = `${file.name}, at t = ${stampText(log.epoch, log.time[wrong])}`;
    throw new InputError("file", `${where}: latitude ${lat[wrong]} and longitude ${lon[wrong]} are not in degrees.`);
  }
  const valid = filterRows(log, (row) => lat[row] !== 0 || lon[row] !== 0);
  const skipped = log.time.length - valid.time.length;
  if (!valid.time.length)
    throw new InputError("file", `${file.name} has no fix: every row is at latitude and longitude 0.`);
  if (skipped)
    valid.findings.push({
      code: "bad-rows",
      message: `${file.name}: ${counted(skipped, "row")} without a fix left out.`,
    });
  return valid;
}
