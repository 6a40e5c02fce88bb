/** The WGS84 ellipsoid and its rotation. */
export const WGS84 = {
  /** The equatorial radius, in metres. */
  semiMajorAxis: 6378137,
  /** (a − b)/a, for the equatorial radius a and the polar radius b. */
  flattening: 1 / 298.257223563,
  /** In rad/s. */
  rotationRate: 7.292115e-5,
  /** GM, in m³/s². */
  gravitationalParameter: 3.986004418e14,
} as const;

/** In m/s², by definition. */
export const STANDARD_GRAVITY = 9.80665;
