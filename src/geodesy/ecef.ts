// Geodetic points are (latitude °, longitude °, height above the ellipsoid in m); ECEF points are (x, y, z) in m.
import { checkVector } from "../core/checks.js";
import { InputError } from "../core/errors.js";
import type { Vector } from "../linalg/plain.js";
import { WGS84 } from "./wgs84.js";

const RADIANS_PER_DEGREE = Math.PI / 180;

/** Within 43 km of the centre a point has several latitudes, and near there the iteration is slow. */
const INNERMOST_RADIUS = 100e3;

function squaredEccentricity(): number {
  return WGS84.flattening * (2 - WGS84.flattening);
}

/** The radius of curvature from east to west, N. */
function primeVerticalRadius(sinLatitude: number): number {
  return WGS84.semiMajorAxis / Math.sqrt(1 - squaredEccentricity() * sinLatitude * sinLatitude);
}

function checkGeodetic(geodetic: ArrayLike<number>): void {
  checkVector(geodetic, 3, "A geodetic point (latitude, longitude, height)");
  if (Math.abs(geodetic[0]) > 90) {
    throw new InputError("out-of-range", `The latitude is ${geodetic[0]}; it must be from −90 to 90 degrees.`);
  }
}

/**
 * Earth-centred, Earth-fixed metres from (latitude °, longitude °, height above the WGS84 ellipsoid in m).
 * Given `out`, which may be the input, it allocates nothing.
 */
export function geodeticToEcef<Out extends Vector = number[]>(geodetic: ArrayLike<number>, out?: Out): Out;
export function geodeticToEcef(geodetic: ArrayLike<number>, out: Vector = [0, 0, 0]): Vector {
  checkGeodetic(geodetic);
  const latitude = geodetic[0] * RADIANS_PER_DEGREE;
  const longitude = geodetic[1] * RADIANS_PER_DEGREE;
  const height = geodetic[2];
  const sinLatitude = Math.sin(latitude);
  const radius = primeVerticalRadius(sinLatitude);
  const fromAxis = (radius + height) * Math.cos(latitude);
  out[0] = fromAxis * Math.cos(longitude);
  out[1] = fromAxis * Math.sin(longitude);
  out[2] = (radius * (1 - squaredEccentricity()) + height) * sinLatitude;
  return out;
}

/**
 * The inverse of `geodeticToEcef`, with longitudes from −180° to 180°, and 0 on the axis. Points within 100 km of the
 * Earth's centre are refused. Given `out`, which may be the input, it allocates nothing.
 */
export function ecefToGeodetic<Out extends Vector = number[]>(ecef: ArrayLike<number>, out?: Out): Out;
export function ecefToGeodetic(ecef: ArrayLike<number>, out: Vector = [0, 0, 0]): Vector {
  checkVector(ecef, 3, "An ECEF point");
  const x = ecef[0];
  const y = ecef[1];
  const z = ecef[2];
  const fromAxis = Math.sqrt(x * x + y * y);
  const squaredRadius = fromAxis * fromAxis + z * z;
  if (squaredRadius < INNERMOST_RADIUS ** 2 || squaredRadius === Infinity) {
    const where = squaredRadius === Infinity ? "too far from the Earth" : "within 100 km of the Earth's centre";
    throw new InputError("out-of-range", `The ECEF point (${x}, ${y}, ${z}) is ${where}; ECEF is in metres.`);
  }
  // Bowring's iteration: the normal passes through the centre of curvature at the reduced latitude β.
  // (cos, sin) is the latitude's direction, not yet of unit length.
  const axisRatio = 1 - WGS84.flattening;
  const evolute = squaredEccentricity() * WGS84.semiMajorAxis;
  let cos = axisRatio * axisRatio * fromAxis;
  let sin = z;
  for (let step = 0, change = 1; step < 20 && change > 1e-10; step++) {
    const scale = 1 / Math.sqrt(cos * cos + axisRatio * axisRatio * sin * sin);
    const cosBeta = scale * cos;
    const sinBeta = scale * axisRatio * sin;
    cos = fromAxis - evolute * cosBeta * cosBeta * cosBeta;
    sin = z + (evolute / axisRatio) * sinBeta * sinBeta * sinBeta;
    change = Math.abs(axisRatio * sin * cosBeta - cos * sinBeta) / (Math.abs(cos) + Math.abs(sin));
  }
  const length = Math.sqrt(cos * cos + sin * sin);
  out[0] = Math.atan2(sin, cos) / RADIANS_PER_DEGREE;
  out[1] = fromAxis === 0 ? 0 : Math.atan2(y, x) / RADIANS_PER_DEGREE;
  out[2] = (fromAxis * cos + z * sin) / length - WGS84.semiMajorAxis ** 2 / primeVerticalRadius(sin / length);
  return out;
}

/** The unit vectors east, north and up at a geodetic point, in ECEF. */
export function enuAxes(geodetic: ArrayLike<number>): number[][] {
  checkGeodetic(geodetic);
  const [latitude, longitude] = [geodetic[0] * RADIANS_PER_DEGREE, geodetic[1] * RADIANS_PER_DEGREE];
  const [sinLatitude, cosLatitude] = [Math.sin(latitude), Math.cos(latitude)];
  const [sinLongitude, cosLongitude] = [Math.sin(longitude), Math.cos(longitude)];
  return [
    [-sinLongitude, cosLongitude, 0],
    [-sinLatitude * cosLongitude, -sinLatitude * sinLongitude, cosLatitude],
    [cosLatitude * cosLongitude, cosLatitude * sinLongitude, sinLatitude],
  ];
}

/** For latitude, longitude and height: the direction in which it moves the point, and the metres for each unit. */
function coordinateLines(geodetic: ArrayLike<number>): { direction: number[]; metres: number }[] {
  const [east, north, up] = enuAxes(geodetic);
  const radius = primeVerticalRadius(up[2]);
  const meridianRadius = ((1 - squaredEccentricity()) * radius ** 3) / WGS84.semiMajorAxis ** 2;
  return [
    { direction: north, metres: (meridianRadius + geodetic[2]) * RADIANS_PER_DEGREE },
    { direction: east, metres: (radius + geodetic[2]) * north[2] * RADIANS_PER_DEGREE },
    { direction: up, metres: 1 },
  ];
}

/** ∂ECEF/∂(latitude, longitude, height), as rows, in metres per degree and per metre. */
export function geodeticToEcefJacobian(geodetic: ArrayLike<number>): number[][] {
  const lines = coordinateLines(geodetic);
  return [0, 1, 2].map((axis) => lines.map(({ direction, metres }) => metres * direction[axis]));
}

/**
 * ∂(latitude, longitude, height)/∂ECEF, as rows: the inverse of `geodeticToEcefJacobian` at the same place.
 * The poles are refused, since the longitude has no derivative there.
 */
export function ecefToGeodeticJacobian(ecef: ArrayLike<number>): number[][] {
  const geodetic = ecefToGeodetic(ecef);
  if (Math.abs(geodetic[0]) === 90) throw new InputError("out-of-range", "The longitude has no derivative at a pole.");
  // The directions are orthonormal, so inverting is transposing and dividing.
  return coordinateLines(geodetic).map(({ direction, metres }) => direction.map((value) => value / metres));
}
