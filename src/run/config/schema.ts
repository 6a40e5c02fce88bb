import { z } from "zod";
import { TRACK_FORMATS } from "../../io/export/tracks.js";
import { checkDimensions, motionSchema, sensorSchema } from "../kinds/index.js";
import { perAxis, perBodyAxis, quantity, tableFields, vector } from "./fields.js";

export const CONFIG_VERSION = 1;

const error = z.enum(["left-invariant", "right-invariant"]).optional();
const representation = z.enum(["SE23", "decoupled"]).optional();
const filterFields = {
  error,
  representation,
  reset: z.boolean().optional(),
  iterations: z.int().min(1).max(100).optional(),
};

export const estimatorSchema = z.discriminatedUnion("type", [
  z.strictObject({ type: z.literal("inekf").default("inekf"), ...filterFields }),
  z.strictObject({ type: z.literal("ukf"), error, representation, reset: filterFields.reset }),
  z.strictObject({ type: z.literal("smoother"), ...filterFields }),
  z.strictObject({
    type: z.literal("window"),
    error,
    representation,
    size: z.int().min(2).optional(),
    seconds: quantity("s", "positive").optional(),
    firstEstimateJacobians: z.boolean().optional(),
  }),
  z.strictObject({ type: z.literal("batch"), error, representation }),
]);

const startSigmas = z.strictObject({
  position: perBodyAxis(quantity("m", "positive")).optional(),
  velocity: perAxis(quantity("m/s", "positive"), 3).optional(),
  attitude: perAxis(quantity("rad", "positive"), 3).optional(),
});

const initialSchema = z.discriminatedUnion("from", [
  z.strictObject({ from: z.literal("truth"), sigma: startSigmas.optional() }),
  z.strictObject({
    from: z.literal("values").default("values"),
    position: z.array(quantity("m")).optional(),
    velocity: vector(quantity("m/s"), 3).optional(),
    attitude: z
      .strictObject({
        wxyz: z
          .array(z.number())
          .length(4)
          .refine((q) => Math.abs(Math.hypot(...q) - 1) < 0.05, "expected a quaternion of length 1")
          .optional(),
        yaw: quantity("rad").optional(),
      })
      .refine(({ wxyz, yaw }) => (wxyz === undefined) !== (yaw === undefined), 'expected either "wxyz" or "yaw"'),
    sigma: startSigmas.optional(),
  }),
]);

const originSchema = z.strictObject({
  lat: z.number().min(-90).max(90),
  lon: z.number().min(-360).max(360),
  height: quantity("m"),
});

export const configSchema = z
  .strictObject({
    $schema: z.string().optional(),
    version: z.literal(CONFIG_VERSION),
    motion: motionSchema,
    sensors: z.array(sensorSchema),
    estimator: estimatorSchema.prefault({}),
    initial: initialSchema.optional(),
    earth: z
      .strictObject({
        gravity: quantity("m/s^2", "non-negative").optional(),
        origin: originSchema.optional(),
        rotation: z.boolean().optional(),
      })
      .prefault({}),
    truth: z.strictObject(tableFields).optional(),
    output: z
      .strictObject({
        rate: quantity("Hz", "positive").optional(),
        covariance: z.boolean().default(false),
        report: z.boolean().default(true),
        formats: z.array(z.enum(TRACK_FORMATS)).default([]),
      })
      .prefault({}),
  })
  .superRefine(checkDimensions)
  .refine(({ initial, truth }) => initial?.from !== "truth" || truth, {
    path: ["initial", "from"],
    message: 'found "truth", but the configuration has no truth.file',
  });

/** A configuration as it is written: numbers may be strings with units, and most keys may be left out. */
export type RunConfig = z.input<typeof configSchema>;
/** A configuration that has been checked, with every number in SI units. */
export type CheckedConfig = z.output<typeof configSchema>;
