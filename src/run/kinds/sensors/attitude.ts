// Sensors of a part of the attitude.
import { z } from "zod";
import { axisColumns } from "../../../io/logs/axes.js";
import { perComponent } from "../../../models/parameter.js";
import { directionSensor } from "../../../models/sensors/direction.js";
import { headingSensor } from "../../../models/sensors/heading.js";
import { bodyParameter, parameter, perBodyAxis, quantity, sensorFields } from "../../config/fields.js";
import type { SensorKind } from "../kind.js";
import { checkRadians, columnsOf, plainForm, readPlain } from "../tables.js";

const mounting = bodyParameter("rad").optional();

export const directionSchema = z.strictObject({
  type: z.literal("direction"),
  ...sensorFields,
  reference: bodyParameter(""),
  sigma: perBodyAxis(quantity("", "positive")),
  bias: bodyParameter("").optional(),
  mounting,
});

export const headingSchema = z.strictObject({
  type: z.literal("heading"),
  ...sensorFields,
  sigma: quantity("rad", "positive"),
  bias: parameter("rad", 1).optional(),
  mounting,
});

const VECTOR = axisColumns("", "m|mag(netic)?(field)?|a|acc(el)?", "number");

export const directionKind: SensorKind<z.output<typeof directionSchema>> = {
  read: (source, config, dimension) => readPlain(source, [plainForm(...VECTOR.slice(0, dimension))], config),
  make(config, { dimension, path }) {
    const keys = [..."xyz".slice(0, dimension)];
    const sigma = perComponent(config.sigma, dimension, `${path}.sigma`);
    return {
      model: directionSensor({ ...config, dimension }),
      keys,
      measurement: (row) => ({ value: keys.map((key) => row[key]), sigma }),
      anchors: true,
    };
  },
};

/** A yaw is counter-clockwise from east, and a heading clockwise from north. */
const ANGLES = ["yaw", "heading"].map((key) => ({ columns: columnsOf([key], "angle") }));

export const headingKind: SensorKind<z.output<typeof headingSchema>> = {
  read(source, config) {
    const log = readPlain(source, ANGLES, config);
    return checkRadians(log, log.columns.yaw ? "yaw" : "heading");
  },
  make: (config, { dimension }) => ({
    model: headingSensor({ ...config, dimension }),
    keys: [],
    measurement: ({ heading, yaw = Math.PI / 2 - heading }) => ({ value: [yaw], sigma: config.sigma }),
    anchors: true,
  }),
};
