import { z } from "zod";
import { gnssSchema } from "../kinds/gnss.js";
import { imuSchema } from "../kinds/imu.js";
import { perAxis, quantity, tableFields, vector } from "./fields.js";

export const CONFIG_VERSION = 1;

const error = z.enum(["left-invariant", "right-invariant"]).optional();
const filterFields = { error, reset: z.boolean().optional(), iterations: z.int().min(1).max(100).optional() };

const estimatorSchema = z.discriminatedUnion("type", [
  z.strictObject({ type: z.literal("inekf").default("inekf"), ...filterFields }),
  z.strictObject({ type: z.literal("smoother"), ...filterFields }),
]);

const startSigmas = z.strictObject({
  position: perAxis(quantity("m", "positive"), 3).optional(),
  velocity: perAxis(quantity("m/s", "positive"), 3).optional(),
  attitude: perAxis(quantity("rad", "positive"), 3).optional(),
});

const initialSchema = z.discriminatedUnion("from", [
  z.strictObject({ from: z.literal("truth"), sigma: startSigmas.optional() }),
  z.strictObject({
    from: z.literal("values").default("values"),
    position: vector(quantity("m"), 3),
    velocity: vector(quantity("m/s"), 3).optional(),
    attitude: z.strictObject({
      wxyz: z
        .array(z.number())
        .length(4)
        .refine((q) => Math.abs(Math.hypot(...q) - 1) < 0.05, "expected a quaternion of length 1"),
    }),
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
    motion: z.discriminatedUnion("type", [imuSchema]),
    sensors: z.array(z.discriminatedUnion("type", [gnssSchema])),
    estimator: estimatorSchema.prefault({}),
    initial: initialSchema.optional(),
    earth: z
      .strictObject({ gravity: quantity("m/s^2", "non-negative").optional(), origin: originSchema.optional() })
      .prefault({}),
    truth: z.strictObject(tableFields).optional(),
    output: z
      .strictObject({ rate: quantity("Hz", "positive").optional(), covariance: z.boolean().default(false) })
      .prefault({}),
  })
  .refine(({ initial, truth }) => initial?.from !== "truth" || truth, {
    path: ["initial", "from"],
    message: 'found "truth", but the configuration has no truth.file',
  });

/** A configuration as it is written: numbers may be strings with units, and most keys may be left out. */
export type RunConfig = z.input<typeof configSchema>;
/** A configuration that has been checked, with every number in SI units. */
export type CheckedConfig = z.output<typeof configSchema>;
