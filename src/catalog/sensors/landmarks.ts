// Sensors of points in the world. A row's `id` says which point: one of the known `landmarks`, or else one to be mapped.
import * as z from "zod";
import { SENSOR_KEYS } from "../../models/sensors/options.js";
import { checkVector, onlyKeys } from "../../core/checks.js";
import { InputError } from "../../core/errors.js";
import { simulateLandmarks } from "../../models/simulated/sightings.js";
import { checkRadians, dropRows } from "./checks.js";
import type { ColumnSpec, TableForm } from "../../io/table/columns.js";
import type { SensorModel } from "../../models/model.js";
import type { Measurement } from "../../models/noise.js";
import { type Numbers, perComponent } from "../../models/parameter.js";
import { landmarkSensor } from "../../models/sensors/landmark.js";
import { rangeBearingSensor } from "../../models/sensors/range-bearing.js";
import { RANGE_KEYS, rangeSensor } from "../../models/sensors/range.js";
import {
  kind,
  leverArm,
  mounting,
  optional,
  parameter,
  perBodyAxis,
  positive,
  quantity,
  sensorFields,
  simulatedRate,
} from "../fields.js";
import { sensor, simulator, type SensorContext } from "../descriptor.js";
import type { Sensor } from "../../navigation/sources.js";
import { columnsOf, plainForm, openPlain } from "../../io/logs/plain.js";

const ID: ColumnSpec = { key: "id", aliases: "(landmark|beacon|anchor|tag)(id)?", quantity: "number", optional: true };
const RANGE: ColumnSpec = { key: "range", aliases: "dist(ance)?", quantity: "length" };

const landmarks = z.record(
  z.string().regex(/^(0|[1-9]\d*)$/, "expected a whole number as the id"),
  z.array(quantity("m")),
);
const length = quantity("m", "positive");
const KNOWN = 'The known points in the world, in metres, by id: { "1": [2, 0, 1] }.';
const fields = {
  ...sensorFields,
  landmarks: optional(landmarks, `${KNOWN} Others are mapped.`, {}),
  leverArm,
  mounting,
};

const rangeSchema = z.strictObject({
  type: kind("range", "The distance to known beacons: t,range,id."),
  ...sensorFields,
  landmarks: landmarks.describe(KNOWN),
  leverArm,
  sigma: length.describe("The standard deviation, in metres."),
  bias: optional(parameter("m", 1), "Measured = true + bias, in metres.", 0),
});

const rangeBearingSchema = z.strictObject({
  type: kind("range-bearing", "Points in polar form: t,range,bearing,elevation,id, with no elevation in the plane."),
  ...fields,
  sigma: z
    .strictObject({
      range: length.describe("Of the range, in metres."),
      bearing: quantity("rad", "positive").describe("Of the bearing and the elevation, in radians."),
    })
    .describe("The standard deviations."),
});

const landmarkSchema = z.strictObject({
  type: kind("landmark", "Points in the sensor's frame: t,x,y,z,id."),
  ...fields,
  sigma: perBodyAxis(length).describe("The standard deviation, in metres."),
});

const sightings = (...columns: ColumnSpec[]): TableForm[] => [{ ...plainForm(...columns, ID), sharedStamps: true }];
const bearingKeys = (dimension: number): string[] => ["bearing", "elevation"].slice(0, dimension - 1);
const pointKeys = (dimension: number): string[] => [..."xyz".slice(0, dimension)];

function sightingSensor(
  model: SensorModel,
  keys: string[],
  sigmas: Numbers,
  landmarks: Record<string, number[]> = {},
  { dimension, path }: SensorContext,
): Sensor {
  const sigma = perComponent(sigmas, keys.length, `${path}.sigma`);
  const known = new Map(Object.entries(landmarks));
  for (const [id, position] of known) checkVector(position, dimension, `${path}.landmarks.${id}`);
  const landmarkOf = (id: number): Measurement["landmark"] => {
    const hasId = Number.isFinite(id);
    const position = hasId ? known.get(String(id)) : known.size === 1 ? [...known.values()][0] : undefined;
    if (position) return position;
    if (model.landmark?.locate && (hasId || !known.size)) return hasId ? id : undefined;
    const seen = hasId ? `is of landmark ${id}, whose position is not given` : "has no id to say which it is of";
    throw new InputError("configuration", `${path}.landmarks: a measurement of "${model.name}" ${seen}.`);
  };
  return {
    model,
    keys,
    optionalKeys: ["id"],
    measurement: (row) => ({ value: keys.map((key) => row[key]), sigma, landmark: landmarkOf(row.id) }),
    observes: known.size ? ["position", "height"] : [],
  };
}

export const range = sensor({
  schema: rangeSchema,
  factory: rangeSensor,
  read: (source, config) => openPlain(source, sightings(RANGE), config),
  make(config, context) {
    const model = rangeSensor(onlyKeys({ ...config, dimension: context.dimension }, RANGE_KEYS));
    return sightingSensor(model, ["range"], config.sigma, config.landmarks, context);
  },
});

export const rangeBearing = sensor({
  schema: rangeBearingSchema,
  factory: rangeBearingSensor,
  read(source, config, dimension) {
    return checkRadians(
      openPlain(source, sightings(RANGE, ...columnsOf(bearingKeys(dimension), "angle")), config),
      "bearing",
    );
  },
  // A scanner writes a range of 0 or less where nothing came back.
  check: () => dropRows("with a range of 0 or less", ({ range }) => !(range > 0)),
  make(config, context) {
    const angles = bearingKeys(context.dimension);
    const model = rangeBearingSensor(onlyKeys({ ...config, dimension: context.dimension }, SENSOR_KEYS));
    const sigma = [config.sigma.range, ...angles.map(() => config.sigma.bearing)];
    const sighting = sightingSensor(model, ["range", ...angles], sigma, config.landmarks, context);
    const measurement: Sensor["measurement"] = (row) => {
      if (row.range > 0) return sighting.measurement(row);
      throw new InputError("out-of-range", "A range must be more than 0.");
    };
    return { ...sighting, measurement };
  },
});

export const landmark = sensor({
  schema: landmarkSchema,
  factory: landmarkSensor,
  read: (source, config, dimension) =>
    openPlain(source, sightings(...columnsOf(pointKeys(dimension), "length")), config),
  make(config, context) {
    const model = landmarkSensor(onlyKeys({ ...config, dimension: context.dimension }, SENSOR_KEYS));
    return sightingSensor(model, pointKeys(context.dimension), config.sigma, config.landmarks, context);
  },
  simulator: simulator({
    key: "landmarks",
    file: "landmarks.csv",
    order: 3,
    schema: z
      .strictObject({
        rate: simulatedRate,
        sigma: positive("m", 0.1, "The standard deviation, in metres."),
        range: positive("m", 8, "How far a landmark is seen, in metres."),
        count: z.int().min(1).default(12).describe("How many there are."),
      })
      .describe("Sightings of points that must be mapped."),
    simulate: (path, options, random) => [simulateLandmarks(path, options, random), { sigma: options.sigma }],
  }),
});
