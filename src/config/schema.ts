import * as z from "zod";
import { TRACK_FORMATS } from "../io/export/tracks.js";
import { type CheckedMotion, type CheckedSensor, MOTIONS } from "../catalog/index.js";
import { estimatorSchema, motionSchema, sensorSchema } from "../catalog/index.js";
import { counted } from "../core/findings.js";
import { geometryOf } from "../models/geometry.js";
import { nominalValue } from "../models/parameter.js";
import type { SensorOptions } from "../models/sensors/options.js";
import { INITIAL_SIGMAS } from "../navigation/initializers/stated.js";
import { $schema, kind, logFields, optional, perAxis, perBodyAxis, quantity, vector } from "../catalog/fields.js";

export const CONFIG_VERSION = 1;

const [sigmaOfValues, sigmaOfTruth] = [INITIAL_SIGMAS.values, INITIAL_SIGMAS.truth].map((usual) =>
  optional(
    z.strictObject({
      position: optional(perBodyAxis(quantity("m", "positive")), "Of the position, in metres.", usual.position),
      velocity: optional(perAxis(quantity("m/s", "positive"), 3), "Of the velocity, in m/s.", usual.velocity),
      attitude: optional(perAxis(quantity("rad", "positive"), 3), "Of the attitude, in radians.", usual.attitude),
    }),
    "The start's standard deviations in world axes: one, or one for each axis.",
    {},
  ),
);

const attitudeSchema = z
  .strictObject({
    wxyz: optional(
      z
        .array(z.number())
        .length(4)
        .refine((q) => Math.abs(Math.hypot(...q) - 1) < 0.05, "expected a quaternion of length 1"),
      "A Hamilton quaternion, w first. Default: level, at yaw.",
    ),
    yaw: optional(quantity("rad"), "For a level body: radians counter-clockwise from east. Default: as wxyz says."),
  })
  .refine(({ wxyz, yaw }) => (wxyz === undefined) !== (yaw === undefined), 'expected either "wxyz" or "yaw"')
  .meta({ description: "Body to world: either wxyz or yaw.", minProperties: 1, maxProperties: 1 });

const initialSchema = z.discriminatedUnion("from", [
  z.strictObject({ from: kind("truth", "Start where the truth file does."), sigma: sigmaOfTruth }),
  z.strictObject({
    from: kind("values", "Start from the values that are given here.").default("values"),
    position: optional(z.array(quantity("m")), "In the world, in metres. Default: none, which only a gyro allows."),
    velocity: optional(vector(quantity("m/s"), 3), "In the world, in m/s; for an IMU.", [0, 0, 0]),
    attitude: attitudeSchema,
    sigma: sigmaOfValues,
  }),
]);

const earthSchema = z.strictObject({
  gravity: optional(
    quantity("m/s^2", "non-negative"),
    "In m/s². Default: WGS84 normal gravity at the origin, or with no origin 9.80665.",
  ),
  origin: optional(
    z.strictObject({
      lat: z.number().min(-90).max(90).describe("Degrees north."),
      lon: z.number().min(-360).max(360).describe("Degrees east."),
      height: quantity("m").describe("In metres, measured as the fixes' heights are."),
    }),
    "Where x, y and z are 0. Default: the first geodetic fix in the run.",
  ),
  rotation: optional(z.boolean(), "Whether the Earth is round and turns. It needs an IMU and an origin.", false),
});

const outputSchema = z.strictObject({
  rate: optional(quantity("Hz", "positive"), "Keeps the first row of each 1/rate interval. Default: every motion row."),
  covariance: z.boolean().default(false).describe("Whether covariance.csv is written."),
  report: z.boolean().default(true).describe("Whether report.html is written."),
  formats: z.array(z.enum(TRACK_FORMATS)).default([]).describe("Further formats in which the trajectory is written."),
});

/** The schema's check of what depends on the motion: the length of each sensor's lever arm and mounting. */
function checkDimensions(config: { motion: CheckedMotion; sensors: CheckedSensor[] }, context: z.RefinementCtx): void {
  const { dimension } = MOTIONS[config.motion.type];
  if (!dimension) return;
  const { angles } = geometryOf(dimension);
  config.sensors.forEach((sensor: { type: string } & SensorOptions, i) => {
    for (const [key, size] of [
      ["leverArm", dimension],
      ["mounting", angles],
    ] as const) {
      const value = sensor[key] === undefined ? undefined : Array.from(nominalValue(sensor[key]));
      if (!value || value.length === size) continue;
      const message = `found ${JSON.stringify(value)}, expected ${counted(size, "number")}, as the motion is ${dimension}-D`;
      context.addIssue({ code: "custom", path: ["sensors", i, key], message });
    }
  });
}

export const configSchema = z
  .strictObject({
    $schema,
    version: z.literal(CONFIG_VERSION).describe("The version of this format."),
    motion: motionSchema.describe("What carries the state forward: an IMU, wheels or odometry."),
    sensors: z.array(sensorSchema).describe("What corrects the state."),
    estimator: estimatorSchema.prefault({}).describe("How the motion and the sensors are combined."),
    initial: optional(initialSchema, "The state at the first motion row. Default: found from the data."),
    earth: earthSchema.prefault({}).describe("The world frame, which is east, north, up, and its gravity."),
    truth: optional(
      z.strictObject(logFields),
      "Poses in the run's frame, against which the errors are reported. Default: none.",
    ),
    output: outputSchema.prefault({}).describe("What is written."),
  })
  .superRefine(checkDimensions)
  .refine(({ initial, truth }) => initial?.from !== "truth" || truth, {
    path: ["initial", "from"],
    message: 'found "truth", but the configuration has no truth.file',
  })
  .meta({
    title: "lienav configuration",
    description:
      'One motion model and any number of sensors. Numbers are SI and radians; a string with a unit, such as "80 ms", may stand for one.',
  });

/** A configuration that has been checked, with every number in SI units. */
export type CheckedConfig = z.output<typeof configSchema>;
