import * as z from "zod";
import { TRACK_FORMATS } from "../io/export/tracks.js";
import { checkDimensions, motionSchema, sensorSchema } from "../catalog/index.js";
import { $schema, kind, logFields, optional, perAxis, perBodyAxis, quantity, vector } from "../catalog/fields.js";

export const CONFIG_VERSION = 1;

const error = optional(
  z.enum(["left-invariant", "right-invariant"]),
  "The error that is linearised: in body axes (left-invariant) or in world axes (right-invariant).",
  "right-invariant",
);
const representation = optional(
  z.enum(["SE23", "decoupled"]),
  "The motion's own group (SE23), or its rotation and vectors as separate groups (decoupled).",
  "SE23",
);
const reset = optional(z.boolean(), "Whether the covariance is carried to the corrected state after an update.", true);
const maxIterations = optional(
  z.int().min(1).max(100),
  "The most linearisations of one update; 1 gives the textbook filter.",
  5,
);
const filterFields = { error, representation, reset, maxIterations };

export const estimatorSchema = z.discriminatedUnion("type", [
  z.strictObject({
    type: kind("inekf", "The invariant extended Kalman filter; causal.").default("inekf"),
    ...filterFields,
  }),
  z.strictObject({ type: kind("ukf", "The unscented filter; causal."), error, representation, reset }),
  z.strictObject({ type: kind("smoother", "The invariant filter, then a backward pass."), ...filterFields }),
  z.strictObject({
    type: kind("window", "A sliding window of states; causal."),
    error,
    representation,
    size: optional(z.int().min(2), "The most states that it keeps. Default: 10, unless seconds is given."),
    seconds: optional(quantity("s", "positive"), "The longest span that it keeps. Default: no limit."),
    firstEstimateJacobians: optional(
      z.boolean(),
      "Whether the Jacobians of a state in the prior stay at its first estimate, which keeps the covariance honest.",
      true,
    ),
  }),
  z.strictObject({ type: kind("batch", "All states at once, started from the filter."), error, representation }),
]);

/** The start's standard deviations where they are left out, by `initial.from`. */
export const INITIAL_SIGMAS = {
  values: { position: 1, velocity: 1, attitude: 0.1 },
  truth: { position: 0.01, velocity: 0.01, attitude: 1e-3 },
};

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
