import { InputError } from "../core/errors.js";
import { geodeticToEcef } from "./ecef.js";
import { WGS84 } from "./wgs84.js";

const point = /* @__PURE__ */ new Float64Array(3);

/** Heights in metres. The field is that outside the ellipsoid, and far out its terms cancel. */
const LOWEST = -100e3;
const HIGHEST = 100e6;

/** The Legendre function of the second kind that carries the flattening outward, at u/E. */
function legendreQ(ratio: number): number {
  return 0.5 * ((1 + 3 * ratio * ratio) * Math.atan(1 / ratio) - 3 * ratio);
}

/**
 * The size of WGS84 normal gravity (attraction and centrifugal force), in m/s², at a latitude in degrees and a height
 * above the ellipsoid in metres, from −100 km to 100 000 km.
 */
export function normalGravity(latitude: number, height = 0): number {
  point[0] = latitude;
  point[1] = 0;
  point[2] = height;
  geodeticToEcef(point, point);
  if (height < LOWEST || height > HIGHEST) {
    throw new InputError("out-of-range", `The height is ${height} m; gravity is known from −100 km to 100 000 km.`);
  }
  // The closed form, in ellipsoidal coordinates: the point is at reduced latitude β on the ellipsoid that has the
  // polar radius u and the same foci as WGS84, at the distance E from the centre.
  const { semiMajorAxis: a, flattening, rotationRate, gravitationalParameter } = WGS84;
  const focus = a * Math.sqrt(flattening * (2 - flattening));
  const half = 0.5 * (point[0] ** 2 + point[2] ** 2 - focus ** 2);
  const u = Math.sqrt(half + Math.sqrt(half ** 2 + (focus * point[2]) ** 2));
  const equatorial = Math.sqrt(u * u + focus * focus);
  const sinBeta = point[2] / u;
  const cosBeta = point[0] / equatorial;
  const ratio = u / focus;
  const spin = rotationRate ** 2;
  const bulge = (spin * a * a) / legendreQ((a * (1 - flattening)) / focus);
  const slopeOfQ = 3 * (1 + ratio * ratio) * (1 - ratio * Math.atan(1 / ratio)) - 1;
  const attraction = gravitationalParameter + bulge * focus * slopeOfQ * (sinBeta ** 2 / 2 - 1 / 6);
  const alongU = attraction / equatorial ** 2 - spin * u * cosBeta ** 2;
  const alongBeta = ((bulge * legendreQ(ratio)) / equatorial - spin * equatorial) * sinBeta * cosBeta;
  return equatorial * Math.sqrt((alongU ** 2 + alongBeta ** 2) / (u * u + (focus * sinBeta) ** 2));
}
