// The units that a table's header may state. A fixed list, so that reading a log does not have to load mathjs.
import { STANDARD_GRAVITY } from "../../geodesy/wgs84.js";

const DEGREE = Math.PI / 180;

/** ddmm.mmmm and hhmmss.sss are no multiples of a unit. They have the factor 1, and their readers unpack them. */
export const DEGREES_AND_MINUTES = /^(d{2,3}m{2,}|nmea)$/;
export const PACKED_TIME = /^hhmmss+$/;

/** For each quantity, spellings (as `spelling` leaves them) and the factor to SI. Latitudes stay in degrees. */
const UNITS = {
  time: [
    [/^(s|secs?|seconds?|utc|gpst|iso(8601)?)$/, 1],
    [/^(ms|msecs?|millis(econds?)?)$/, 1e-3],
    [/^(us|usecs?|micros(econds?)?)$/, 1e-6],
    [/^(ns|nsecs?|nanos(econds?)?)$/, 1e-9],
    [PACKED_TIME, 1],
  ],
  // Plain angles and speeds are for logs of increments.
  angularRate: [
    [/^(rad(ians?)?((per|p)?s(ec(ond)?)?1?)?|rps)$/, 1],
    [/^(deg(rees?)?((per|p)?s(ec(ond)?)?1?)?|dps)$/, DEGREE],
    [/^mrads$/, 1e-3],
    [/^(mdps|mdegs)$/, 1e-3 * DEGREE],
    [/^deghr?$/, DEGREE / 3600],
  ],
  acceleration: [
    [/^m(per|p)?s(ec)?(2|s)?$/, 1],
    [/^gs?$/, STANDARD_GRAVITY],
    [/^mg$/, 1e-3 * STANDARD_GRAVITY],
    [/^fts2$/, 0.3048],
  ],
  length: [
    [/^(m|met(er|re)s?)$/, 1],
    [/^cm$/, 1e-2],
    [/^mm$/, 1e-3],
    [/^km$/, 1e3],
    [/^(ft|feet)$/, 0.3048],
  ],
  speed: [
    [/^m(per|p)?s(ec)?1?$/, 1],
    [/^cms$/, 1e-2],
    [/^mms$/, 1e-3],
    [/^(kmh|kph)$/, 1 / 3.6],
    [/^mph$/, 0.44704],
    [/^(kn|kts?|knots?)$/, 1852 / 3600],
  ],
  angle: [
    [/^rad(ians?)?$/, 1],
    [/^deg(rees?)?$/, DEGREE],
  ],
  degrees: [
    [/^((dec(imal)?)?deg(rees?)?(n|e|north|east)?|dd)$/, 1],
    [/^rad(ians?)?$/, 1 / DEGREE],
    [/^(deg)?e7$/, 1e-7],
    [DEGREES_AND_MINUTES, 1],
  ],
  magneticField: [
    [/^(t|teslas?)$/, 1],
    [/^(ut|microteslas?)$/, 1e-6],
    [/^(nt|nanoteslas?)$/, 1e-9],
    [/^(g|ga|gauss)$/, 1e-4],
    [/^(mg|mgauss|milligauss)$/, 1e-7],
  ],
  pressure: [
    [/^(pa|pascals?)$/, 1],
    [/^(hpa|mbar|millibars?)$/, 100],
    [/^kpa$/, 1e3],
  ],
  number: [],
} satisfies Record<string, [RegExp, number][]>;

export type Quantity = keyof typeof UNITS;

export const EXAMPLE_UNITS: Record<Quantity, string> = {
  time: "s, ms, us or ns",
  angularRate: "rad/s or deg/s",
  acceleration: "m/s^2, g or mg",
  length: "m, cm, mm, km or ft",
  speed: "m/s, km/h or kn",
  angle: "rad or deg",
  degrees: "deg, rad, degE7 or ddmm.mmmm",
  magneticField: "T, uT, nT or gauss",
  pressure: "Pa, hPa or kPa",
  number: "none",
};

/** Lower-case letters and digits only, so that "Gyro_X" and "gyro x", or "m/s²" and "m s^-2", are the same. */
export function spelling(text: string): string {
  return text
    .replace(/[°º]/g, "deg")
    .normalize("NFKC")
    .replace(/\u03bc/g, "u")
    .toLowerCase()
    .replace(/[^a-z0-9]/g, "");
}

/** The factor to SI, or undefined if `unit` is not one of this quantity. */
export function unitFactor(quantity: Quantity, unit: string): number | undefined {
  const known: [RegExp, number][] = UNITS[quantity];
  const spelled = spelling(unit);
  return known.find(([pattern]) => pattern.test(spelled))?.[1];
}
