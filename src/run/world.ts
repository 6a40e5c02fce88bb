import { InputError } from "../core/errors.js";
import { LocalFrame, normalGravity } from "../geodesy/index.js";
import { type Log, rowsBefore } from "../io/series.js";
import { STANDARD_GRAVITY } from "../io/table/units.js";
import type { CheckedConfig } from "./config/schema.js";

/** Degrees, and metres above the ellipsoid. */
export interface Origin {
  lat: number;
  lon: number;
  height: number;
}

/** The frame that a run works in: east, north, up. It has an origin on the Earth if anything says where that is. */
export interface World {
  gravity: number;
  origin?: Origin;
  frame?: LocalFrame;
}

/** Unless it is given, the origin is the first geodetic fix from `start` on: an earlier one may be stale. */
export function chooseWorld(earth: CheckedConfig["earth"], logs: readonly Log[], start: number): World {
  const geodetic = logs.find(({ columns }) => columns.lat);
  const local = logs.find(({ columns }) => columns.x);
  let { origin } = earth;
  if (geodetic && !origin) {
    if (local) {
      const advice = "Give earth.origin, the place at which x, y and z are 0.";
      throw new InputError("configuration", `${geodetic.source} is geodetic, but ${local.source} is local. ${advice}`);
    }
    const row = Math.min(rowsBefore(geodetic.time, start), geodetic.time.length - 1);
    const { lat, lon, height } = geodetic.columns;
    origin = { lat: lat[row], lon: lon[row], height: height[row] };
  }
  if (!origin) return { gravity: earth.gravity ?? STANDARD_GRAVITY };
  const frame = new LocalFrame([origin.lat, origin.lon, origin.height]);
  return { gravity: earth.gravity ?? normalGravity(origin.lat, origin.height), origin, frame };
}
