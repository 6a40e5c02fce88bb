// Sensors of points in the world. A row's `id` says which point: one of the known `landmarks`, or else one to be mapped.
import * as z from "zod";
import { SENSOR_KEYS } from "../../models/sensors/options.js";
import { checkVector, onlyKeys } from "../../core/checks.js";
import { InputError } from "../../core/errors.js";
import { counted } from "../../core/findings.js";
import { type Log, selectRows } from "../../core/series.js";
import type { ColumnSpec, TableForm } from "../../io/table/columns.js";
import type { SensorModel } from "../../models/model.js";
import type { Measurement } from "../../models/noise.js";
import { type Numbers, perComponent } from "../../models/parameter.js";
import { landmarkSensor } from "../../models/sensors/landmark.js";
import { rangeBearingSensor } from "../../models/sensors/range-bearing.js";
import { RANGE_KEYS, rangeSensor } from "../../models/sensors/range.js";
import { kind, leverArm, mounting, optional, parameter, perBodyAxis, quantity, sensorFields } from "../fields.js";
import type { Sensor, SensorContext, SensorKind } from "../descriptor.js";
import { checkRadians, columnsOf, plainForm, readPlain } from "../../io/logs/plain.js";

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

export const rangeSchema = z.strictObject({
  type: kind("range", "The distance to known beacons: t,range,id."),
  ...sensorFields,
  landmarks: landmarks.describe(KNOWN),
  leverArm,
  sigma: length.describe("The standard deviation, in metres."),
  bias: optional(parameter("m", 1), "Measured = true + bias, in metres.", 0),
});

export const rangeBearingSchema = z.strictObject({
  type: kind("range-bearing", "Points in polar form: t,range,bearing,elevation,id, with no elevation in the plane."),
  ...fields,
  sigma: z
    .strictObject({
      range: length.describe("Of the range, in metres."),
      bearing: quantity("rad", "positive").describe("Of the bearing and the elevation, in radians."),
    })
    .describe("The standard deviations."),
});

export const landmarkSchema = z.strictObject({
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
    measurement: (row) => ({ value: keys.map((key) => row[key]), sigma, landmark: landmarkOf(row.id) }),
    anchors: known.size > 0,
  };
}

export const rangeKind: SensorKind<z.output<typeof rangeSchema>> = {
  read: (source, config) => readPlain(source, sightings(RANGE), config),
  make(config, context) {
    const model = rangeSensor(onlyKeys({ ...config, dimension: context.dimension }, RANGE_KEYS));
    return sightingSensor(model, ["range"], config.sigma, config.landmarks, context);
  },
};

/** A scanner writes a range of 0 or less where nothing came back. */
function withReturnsOnly(log: Log): Log {
  const rows = [...log.time.keys()].filter((row) => log.columns.range[row] > 0);
  if (rows.length === log.time.length) return log;
  if (!rows.length) throw new InputError("file", `${log.source} has no range of more than 0.`);
  const message = `${log.source}: skipped ${counted(log.time.length - rows.length, "row")} with a range of 0 or less.`;
  return { ...selectRows(log, rows), findings: [...log.findings, { code: "bad-rows", message }] };
}

export const rangeBearingKind: SensorKind<z.output<typeof rangeBearingSchema>> = {
  read(source, config, dimension) {
    const log = readPlain(source, sightings(RANGE, ...columnsOf(bearingKeys(dimension), "angle")), config);
    return withReturnsOnly(checkRadians(log, "bearing"));
  },
  make(config, context) {
    const angles = bearingKeys(context.dimension);
    const model = rangeBearingSensor(onlyKeys({ ...config, dimension: context.dimension }, SENSOR_KEYS));
    const sigma = [config.sigma.range, ...angles.map(() => config.sigma.bearing)];
    const sensor = sightingSensor(model, ["range", ...angles], sigma, config.landmarks, context);
    const measurement: Sensor["measurement"] = (row) => {
      if (row.range > 0) return sensor.measurement(row);
      throw new InputError("out-of-range", "A range must be more than 0.");
    };
    return { ...sensor, measurement };
  },
};

export const landmarkKind: SensorKind<z.output<typeof landmarkSchema>> = {
  read: (source, config, dimension) =>
    readPlain(source, sightings(...columnsOf(pointKeys(dimension), "length")), config),
  make(config, context) {
    const model = landmarkSensor(onlyKeys({ ...config, dimension: context.dimension }, SENSOR_KEYS));
    return sightingSensor(model, pointKeys(context.dimension), config.sigma, config.landmarks, context);
  },
};
