import { InputError } from "../core/errors.js";
import { checkLatitude } from "./ecef.js";
import { RADIANS_PER_DEGREE, WGS84 } from "./wgs84.js";

// Normal gravity on the WGS84 ellipsoid, in m/s².
const AT_EQUATOR = 9.7803253359;
const AT_POLE = 9.8321849379;

/** The expansion in height is of second order, and is off by 1.5e-4 m/s² here. */
const HIGHEST = 100e3;

/**
 * The size of WGS84 normal gravity (attraction and centrifugal force), in m/s², at a latitude in degrees and a height
 * in metres within 100 km of the ellipsoid.
 */
export function normalGravity(latitude: number, height = 0): number {
  checkLatitude(latitude);
  if (!(Math.abs(height) <= HIGHEST)) {
    const code = Number.isFinite(height) ? "out-of-range" : "not-finite";
    throw new InputError(code, `The height is ${height} m; normal gravity is known within 100 km of the ellipsoid.`);
  }
  const { semiMajorAxis: a, flattening: f, rotationRate, gravitationalParameter } = WGS84;
  const b = a * (1 - f);
  const sin2 = Math.sin(latitude * RADIANS_PER_DEGREE) ** 2;
  const cos2 = 1 - sin2;
  // Somigliana's formula.
  const onEllipsoid = (a * AT_EQUATOR * cos2 + b * AT_POLE * sin2) / Math.sqrt(a * a * cos2 + b * b * sin2);
  const m = (rotationRate * rotationRate * a * a * b) / gravitationalParameter;
  const h = height / a;
  return onEllipsoid * (1 - 2 * (1 + f + m - 2 * f * sin2) * h + 3 * h * h);
}
