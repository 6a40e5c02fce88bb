import { InputError } from "../core/errors.js";
import { LocalFrame, geodeticToEcef, normalGravity } from "../geodesy/index.js";
import { type HeightReference, type Log, rowsBefore } from "../core/series.js";
import { STANDARD_GRAVITY } from "../geodesy/wgs84.js";
import { earthRateAt } from "../models/motion/earth-step.js";
import { SCREENED, withoutOutliers } from "./detectors/stray-fixes.js";

/** In metres. This far from the origin, the vertical has turned by 0.1°. */
export const FLAT_REACH = 11e3;

/** The place on the WGS84 ellipsoid at which x, y and z are 0. */
export interface Origin {
  /** Degrees north. */
  lat: number;
  /** Degrees east. */
  lon: number;
  /** In metres, measured as the fixes' heights are. */
  height: number;
}

/** What is known of the world beforehand. `rotation` makes the Earth round and turning. */
export interface Earth {
  gravity?: number;
  origin?: Origin;
  rotation?: boolean;
}

/** The frame that a run works in: east, north, up. It has an origin on the Earth if anything says where that is. */
export interface World {
  gravity: number;
  origin?: Origin;
  frame?: LocalFrame;
  /** In world axes and rad/s. Set if the Earth is taken to be round and to turn. */
  earthRate?: number[];
  /** That of the fixes, which the origin and the results share. */
  heightAbove?: HeightReference;
}

/** In metres: the sigma of a fix, for the test of the first ones. A false one that passes it does no harm as an origin. */
const ORIGIN_SIGMA = [10, 10, 10];

/** The first fix from `start` on, since an earlier one may be stale, that lies on the line of those that follow it. */
function firstSoundFix({ time, columns: { lat, lon, height } }: Log, start: number): Origin {
  const first = Math.min(rowsBefore(time, start), time.length - 1);
  const originAt = (row: number): Origin => ({ lat: lat[row], lon: lon[row], height: height?.[row] || 0 });
  const fixes = Array.from(time.subarray(first, first + SCREENED), (stamp, i) => {
    const place = originAt(first + i);
    return { time: stamp, value: geodeticToEcef([place.lat, place.lon, place.height]), sigma: ORIGIN_SIGMA };
  });
  return originAt(first + Math.max(0, fixes.indexOf(withoutOutliers(fixes)[0])));
}

/** Unless it is given, the origin is the first sound geodetic fix. */
export function chooseWorld(earth: Earth, logs: readonly Log[], start: number): World {
  const geodetic = logs.find(({ columns }) => columns.lat);
  const local = logs.find(({ columns }) => columns.x);
  let { origin } = earth;
  if (geodetic && !origin) {
    if (local) {
      const advice = "Give earth.origin, the place at which x, y and z are 0.";
      throw new InputError("configuration", `${geodetic.source} is geodetic, but ${local.source} is local. ${advice}`);
    }
    origin = firstSoundFix(geodetic, start);
  }
  if (!origin) return { gravity: earth.gravity ?? STANDARD_GRAVITY };
  const frame = new LocalFrame([origin.lat, origin.lon, origin.height]);
  return {
    gravity: earth.gravity ?? normalGravity(origin.lat, origin.height),
    origin,
    frame,
    earthRate: earth.rotation ? earthRateAt(origin.lat) : undefined,
    heightAbove: geodetic?.heightAbove ?? "ellipsoid",
  };
}
