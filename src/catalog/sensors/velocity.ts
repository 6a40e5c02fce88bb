import * as z from "zod";
import { onlyKeys } from "../../core/checks.js";
import { dropRows } from "./checks.js";
import { perComponent } from "../../models/parameter.js";
import { BODY_VELOCITY_KEYS, bodyVelocitySensor } from "../../models/sensors/body-velocity.js";
import { GNSS_VELOCITY_KEYS, gnssVelocitySensor } from "../../models/sensors/gnss-velocity.js";
import { AXES } from "../../models/sensors/options.js";
import { kind, optional, parameter, perBodyAxis, quantity, sensorFields } from "../fields.js";
import { vectorInWorld } from "../../navigation/local-level-frame.js";
import { sensor } from "../descriptor.js";
import { columnsOf, plainForm, openLogOrPlain } from "../../io/logs/plain.js";

const fields = {
  ...sensorFields,
  sigma: perBodyAxis(quantity("m/s", "positive")).describe("The standard deviation, in m/s."),
  leverArm: optional(parameter("m", 3), "The sensor's position in the body frame, in metres.", [0, 0, 0]),
};

const gnssVelocitySchema = z.strictObject({
  type: kind("gnss-velocity", "Velocity in the world: t,v_east,v_north,v_up, or a receiver's log."),
  ...fields,
  axes: z.enum(["xy", "xyz"]).default("xyz").describe('"xy" for a receiver that gives no climb rate.'),
});

const bodyVelocitySchema = z.strictObject({
  type: kind("body-velocity", "Velocity in the sensor's axes, as from a wheel or a Doppler log: t,vx,vy,vz."),
  ...fields,
  axes: z.enum(AXES).default("xyz").describe('The axes that it measures, such as "x" for the speed of a wheel.'),
  mounting: optional(
    parameter("rad", 3),
    "The rotation vector from the sensor's axes to the body's, in radians.",
    [0, 0, 0],
  ),
  scale: optional(parameter("", 1, "positive"), "Measured = scale × true.", 1),
});

const worldKeys = (axes: string): string[] => ["v_east", "v_north", "v_up"].slice(0, axes.length);
const bodyKeys = (axes: string): string[] => [...axes].map((axis) => `v${axis}`);

export const gnssVelocity = sensor({
  schema: gnssVelocitySchema,
  factory: gnssVelocitySensor,
  read: (source, config) =>
    openLogOrPlain(source, "gnss", [plainForm(...columnsOf(worldKeys(config.axes), "speed"))], config),
  check({ axes }) {
    const keys = worldKeys(axes);
    const advice = keys.length === 3 ? ' (set "axes": "xy" if there is no v_up)' : "";
    return dropRows(`without ${keys.join(", ")}${advice}`, (row) => !keys.every((key) => Number.isFinite(row[key])));
  },
  make(config, { path, world: { frame } }) {
    const keys = worldKeys(config.axes);
    const sigma = perComponent(config.sigma, keys.length, `${path}.sigma`);
    return {
      model: gnssVelocitySensor(onlyKeys(config, GNSS_VELOCITY_KEYS)),
      keys,
      optionalKeys: ["lat", "lon"],
      observes: ["velocity"],
      measurement(row) {
        const value = keys.map((key) => row[key]);
        // A receiver's east and north are those of the place where it is.
        const isPlaced = frame && Number.isFinite(row.lat + row.lon);
        return { value: isPlaced ? vectorInWorld(frame, [row.lat, row.lon, 0], value) : value, sigma };
      },
    };
  },
});

export const bodyVelocity = sensor({
  schema: bodyVelocitySchema,
  factory: bodyVelocitySensor,
  read(source, config) {
    const columns = columnsOf(bodyKeys(config.axes), "speed");
    if (columns.length === 1) columns[0].aliases = "speed";
    return openLogOrPlain(source, "odometry", [plainForm(...columns)], config);
  },
  make(config, { path }) {
    const keys = bodyKeys(config.axes);
    const sigma = perComponent(config.sigma, keys.length, `${path}.sigma`);
    return {
      model: bodyVelocitySensor(onlyKeys(config, BODY_VELOCITY_KEYS)),
      keys,
      observes: ["body-velocity"],
      measurement: (row) => ({ value: keys.map((key) => row[key]), sigma }),
    };
  },
});
