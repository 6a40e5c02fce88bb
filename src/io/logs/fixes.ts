// From what any format says about its fixes to the plain columns. Besides those, a reader may supply `fix` (a value of
// FIX), `hdop`, `horizontal_accuracy`, `vertical_accuracy`, `v_down`, `speed` and `course` (degrees from north).
import { InputError } from "../../core/errors.js";
import { type Finding, counted } from "../../core/findings.js";
import { inTimeOrder } from "../order.js";
import { type Log, type Series, stampText } from "../../core/series.js";
import { keepRows } from "./rows.js";

type Columns = Series["columns"];

export const FIX = { none: 0, single: 1, differential: 2, float: 3, fixed: 4 } as const;

/** For each value of FIX, the usual sigma along a horizontal axis at an HDOP of 1, in metres. */
const SIGMA_AT_UNIT_HDOP = [NaN, 2, 0.8, 0.4, 0.02];
const VERTICAL_OVER_HORIZONTAL = 2;
/** Metres, for a height that is not known at all. */
export const UNKNOWN_HEIGHT_SIGMA = 100;

/** NMEA's quality indicator. Dead reckoning (6) and a typed-in position (7) are not measurements. */
export function fixOfGgaQuality(quality: number): number {
  const { none, single, differential, float, fixed } = FIX;
  return [none, single, differential, single, fixed, float, none, none, single, differential][quality] ?? NaN;
}

/** MAVLink's GPS_FIX_TYPE. A 2-D fix has no height. */
export function fixOfMavlinkType(type: number): number {
  const { none, single, differential, float, fixed } = FIX;
  return [none, none, none, single, differential, float, fixed][type] ?? NaN;
}

/** Brings heights above sea level to the ellipsoid, in place, by the last `separation` that a valid row gave. */
export function addGeoidSeparation(log: Log, isValid: (row: number) => boolean = () => true): Log {
  const { height, separation } = log.columns;
  const isGiven = (row: number): boolean => Number.isFinite(separation[row]) && isValid(row);
  let last = separation.find((_, row) => isGiven(row));
  if (last === undefined) return { ...log, heightAbove: "sea-level" };
  for (let row = 0; row < height.length; row++) height[row] += last = isGiven(row) ? separation[row] : last;
  return log;
}

/** iOS marks an altitude as invalid by a negative vertical accuracy. */
function withoutInvalidHeights(log: Log): Log {
  const { height, vertical_accuracy } = log.columns;
  if (!height || !vertical_accuracy) return log;
  const valid = height.map((value, row) => (vertical_accuracy[row] < 0 ? NaN : value));
  return { ...log, columns: { ...log.columns, height: valid } };
}

function withFix(raw: Log): Log {
  const log = withoutInvalidHeights(raw);
  const { lat, lon, height, x = lat, y = lon, z = height, fix, horizontal_accuracy } = log.columns;
  const hasHeights = z.some((value, row) => Number.isFinite(value) && fix?.[row] !== FIX.none);
  const valid = keepRows(log, "without a 3-D fix", (row) => {
    if (fix?.[row] === FIX.none || horizontal_accuracy?.[row] < 0 || (lat && lat[row] === 0 && lon[row] === 0))
      return false;
    return Number.isFinite(x[row] + y[row] + (hasHeights || !lat ? z[row] : 0));
  });
  if (!lat) return valid;
  const { columns, source, epoch, time } = valid;
  const isOnEarth = (row: number): boolean => Math.abs(columns.lat[row]) <= 90 && Math.abs(columns.lon[row]) <= 360;
  const wrong = Array.from(time.keys()).filter((row) => !isOnEarth(row));
  if (2 * wrong.length <= time.length) return keepRows(valid, "with an impossible latitude or longitude", isOnEarth);
  const [row] = wrong;
  const found = `latitude ${columns.lat[row]} and longitude ${columns.lon[row]} are not in degrees`;
  const advice = 'For whole numbers of 1e-7 degrees, give the unit "degE7".';
  throw new InputError("file", `${source}, at t = ${stampText(epoch, time[row])}: ${found}. ${advice}`);
}

/** A receiver writes 0 for a sigma that it does not know. */
const known = (sigma: number | undefined): number | undefined =>
  sigma && sigma > 0 && sigma < Infinity ? sigma : undefined;

function sigmas({ time, columns, source }: Log, findings: Finding[]): Columns {
  const { sigma_east, sigma_north, sigma_up, horizontal_accuracy, vertical_accuracy, hdop, fix } = columns;
  const [east, north, up] = [0, 1, 2].map(() => new Float64Array(time.length));
  let modelled = 0;
  for (let row = 0; row < time.length; row++) {
    const accuracy = known(horizontal_accuracy?.[row]);
    const kind = fix?.[row] || FIX.single;
    const dilution = known(hdop?.[row]) ?? (kind === FIX.single ? NaN : 1);
    const horizontal = accuracy ?? dilution * SIGMA_AT_UNIT_HDOP[kind];
    if (!accuracy && horizontal && !known(sigma_east?.[row])) modelled++;
    east[row] = known(sigma_east?.[row]) ?? horizontal;
    north[row] = known(sigma_north?.[row]) ?? horizontal;
    const vertical = VERTICAL_OVER_HORIZONTAL * Math.max(east[row], north[row]);
    up[row] = known(sigma_up?.[row]) ?? known(vertical_accuracy?.[row]) ?? vertical;
  }
  if (modelled) {
    const message = `${source} gives no sigmas for ${counted(modelled, "fix", "fixes")}; they were estimated from the HDOP and the kind of fix.`;
    findings.push({ code: "assumed", message });
  }
  return east.some(Number.isFinite) ? { sigma_east: east, sigma_north: north, sigma_up: up } : {};
}

function velocities({ time, columns }: Log): Columns {
  const { v_east, v_north, v_up, v_down, speed, course } = columns;
  // Phones write -1 for a speed or a course that they do not know.
  const along = (project: (angle: number) => number): Float64Array | undefined =>
    course &&
    speed?.map((value, row) =>
      value >= 0 && course[row] !== -1 ? value * project((course[row] * Math.PI) / 180) : NaN,
    );
  const [east, north] = v_east && v_north ? [v_east, v_north] : [along(Math.sin), along(Math.cos)];
  if (!east?.some(Number.isFinite) || !north) return {};
  return { v_east: east, v_north: north, v_up: v_up ?? time.map((_, row) => 0 - v_down?.[row]) };
}

/** The valid fixes in time order, in the plain columns. */
export function usableFixes(raw: Log): Log {
  const log = inTimeOrder(withFix(raw), (row) => `fix ${row + 1}`);
  const { source, epoch, time } = log;
  const { lat, lon, x, y, z } = log.columns;
  const findings = [...log.findings];
  const details = { ...sigmas(log, findings), ...velocities(log) };
  if (!lat) return { source, epoch, time, findings, columns: { x, y, z, ...details } };

  let { height } = log.columns;
  let { heightAbove = "ellipsoid" } = log;
  if (!Number.isFinite(height[0])) {
    height = new Float64Array(time.length);
    details.sigma_up?.fill(UNKNOWN_HEIGHT_SIGMA);
    heightAbove = "unstated";
    findings.push({ code: "assumed", message: `${source} has no heights; 0 was assumed.` });
  } else if (heightAbove === "sea-level") {
    const message = `${source} gives heights above sea level and no geoid separation, so heights in the results are above sea level too.`;
    findings.push({ code: "assumed", message });
  }
  return { source, epoch, time, findings, heightAbove, columns: { lat, lon, height, ...details } };
}
