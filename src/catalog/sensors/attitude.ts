// Sensors of a part of the attitude.
import * as z from "zod";
import { onlyKeys } from "../../core/checks.js";
import { checkRadians } from "./checks.js";
import { axisColumns } from "../../io/logs/axes.js";
import { nominalValue, perComponent } from "../../models/parameter.js";
import { DIRECTION_KEYS, directionSensor } from "../../models/sensors/direction.js";
import { HEADING_KEYS, headingSensor } from "../../models/sensors/heading.js";
import { bodyParameter, kind, mounting, optional, parameter, perBodyAxis, quantity, sensorFields } from "../fields.js";
import { sensor } from "../descriptor.js";
import { columnsOf, plainForm, openPlain } from "../../io/logs/plain.js";

const directionSchema = z.strictObject({
  type: kind("direction", "A known vector in the sensor's axes, as from a magnetometer: t,x,y,z, in any one unit."),
  ...sensorFields,
  reference: bodyParameter("").describe("The vector in world axes, in the log's unit."),
  sigma: perBodyAxis(quantity("", "positive")).describe("The standard deviation, in the log's unit."),
  bias: optional(
    bodyParameter(""),
    "Added to every measurement, in the sensor's axes, as by hard iron. Default: none.",
  ),
  mounting,
});

const headingSchema = z.strictObject({
  type: kind(
    "heading",
    "Where the sensor's x axis points: t,yaw (counter-clockwise from east) or t,heading (clockwise from north).",
  ),
  ...sensorFields,
  sigma: quantity("rad", "positive").describe("The standard deviation, in radians."),
  bias: optional(parameter("rad", 1), "Measured yaw = true + bias, in radians.", 0),
  mounting,
});

const VECTOR = axisColumns("", "m|mag(netic)?(field)?|a|acc(el)?", "number");

export const direction = sensor({
  schema: directionSchema,
  factory: directionSensor,
  read: (source, config, dimension) => openPlain(source, [plainForm(...VECTOR.slice(0, dimension))], config),
  make(config, { dimension, path }) {
    const keys = [..."xyz".slice(0, dimension)];
    const sigma = perComponent(config.sigma, dimension, `${path}.sigma`);
    return {
      model: directionSensor(onlyKeys({ ...config, dimension }, DIRECTION_KEYS)),
      keys,
      measurement: (row) => ({ value: keys.map((key) => row[key]), sigma }),
      // One vector leaves the turn about it open. A vertical one is gravity, and any other is there for the heading.
      observes: [nominalValue(config.reference).subarray(0, 2).some(Boolean) ? "heading" : "tilt"],
    };
  },
});

/** A yaw is counter-clockwise from east, and a heading clockwise from north. */
const ANGLES = ["yaw", "heading"].map((key) => ({ columns: columnsOf([key], "angle") }));

export const heading = sensor({
  schema: headingSchema,
  factory: headingSensor,
  read: (source, config) => checkRadians(openPlain(source, ANGLES, config), "yaw", "heading"),
  make: (config, { dimension }) => ({
    model: headingSensor(onlyKeys({ ...config, dimension }, HEADING_KEYS)),
    keys: [],
    optionalKeys: ["yaw", "heading"],
    measurement: ({ heading, yaw = Math.PI / 2 - heading }) => ({ value: [yaw], sigma: config.sigma }),
    observes: ["heading"],
  }),
});
