// The pieces that the configuration's schema is made of. Editors show the descriptions, through the JSON Schema.
import * as z from "zod";
import { SAMPLINGS } from "../navigation/sources.js";
import { cauchyLoss, huberLoss, softL1Loss, tukeyLoss } from "../solver/model/loss.js";
import { QUANTITY_START, convertQuantity } from "./units.js";

type Range = "any" | "non-negative" | "positive";
type Written = number | string;
type Quantity = z.ZodType<number, Written>;
type NumbersSchema = z.ZodType<number | number[], Written | Written[]>;

/**
 * A key that may be left out. `fallback` is for editors only: it is what the model or the estimator then takes.
 * Where no one value says that, the description does.
 */
export function optional<Schema extends z.ZodType>(
  schema: Schema,
  description: string,
  fallback?: z.input<Schema>,
): z.ZodOptional<Schema> {
  const key = schema.optional();
  z.globalRegistry.add(key, { description, fallback });
  return key;
}

/** The `type` of one of several kinds of object. */
export function kind<Type extends string>(type: Type, description: string): z.ZodLiteral<Type> {
  return z.literal(type).describe(description);
}

const LIMITS = { any: {}, "non-negative": { minimum: 0 }, positive: { exclusiveMinimum: 0 } };
const quantities = new Map<string, Quantity>();

/** A number in `unit`, or a string with any unit of the same kind. With no unit, only a number. */
export function quantity(unit: string, range: Range = "any"): Quantity {
  const id = `${range} ${unit}`;
  // Making a schema is slow enough to show in the start-up, so equal ones are shared.
  if (!quantities.has(id)) quantities.set(id, newQuantity(unit, range));
  return quantities.get(id)!;
}

const NUMBER_OR_STRING = [z.number(), z.string()] as const;

function newQuantity(unit: string, range: Range): Quantity {
  const input = unit ? z.union(NUMBER_OR_STRING) : z.number();
  z.globalRegistry.add(input, { ...LIMITS[range], ...(unit && { pattern: QUANTITY_START.source }) });
  return input.transform(async (written, context) => {
    const value = typeof written === "number" ? written : await convertQuantity(written, unit);
    const refuse = (expected: string): never => {
      context.issues.push({
        code: "custom",
        input: written,
        message: `found ${JSON.stringify(written)}, expected ${expected}`,
      });
      return z.NEVER;
    };
    if (value === undefined || !Number.isFinite(value))
      return refuse(`a number in ${unit}, or a string such as "0.1 ${unit}"`);
    if (range === "positive" && value <= 0) return refuse("more than 0");
    if (range === "non-negative" && value < 0) return refuse("0 or more");
    return value;
  });
}

/** A positive quantity with a default, as a scenario's keys are. */
export function positive(unit: string, fallback: number, description: string): z.ZodPrefault<Quantity> {
  return quantity(unit, "positive").prefault(fallback).describe(description);
}

export function vector(item: Quantity, size: number): z.ZodType<number[], Written[]> {
  return z.array(item).length(size);
}

/** One number for all components, or one for each. */
export function perAxis(item: Quantity, size: number): NumbersSchema {
  return size === 1 ? item : z.union([item, vector(item, size)]);
}

/** As `perAxis`, for two or three axes: the motion decides, and a wrong count is refused when the model is made. */
export function perBodyAxis(item: Quantity): NumbersSchema {
  return z.union([item, z.array(item)]);
}

type ParameterOf<Value> = Value | Value[] | { value: Value | Value[]; sigma: Value | Value[]; walk?: Value | Value[] };

type ParameterSchema = z.ZodType<ParameterOf<number>, ParameterOf<Written>>;

/** A model's parameter: its value, or `{ value, sigma, walk }` to have it estimated. */
export function parameter(unit: string, size: number, range: Range = "any"): ParameterSchema {
  const value = size === 1 ? quantity(unit, range) : vector(quantity(unit, range), size);
  return orEstimated(value, unit, (item) => perAxis(item, size));
}

/** As `parameter`, for one whose size follows the motion's dimension, such as a lever arm or a mounting. */
export function bodyParameter(unit: string): ParameterSchema {
  return orEstimated(perBodyAxis(quantity(unit)), unit, perBodyAxis);
}

function orEstimated(value: NumbersSchema, unit: string, perAxes: (item: Quantity) => NumbersSchema): ParameterSchema {
  const walk = quantity(unit && `${unit}/sqrt(s)`, "non-negative");
  const estimated = z.strictObject({
    value: value.describe("The first guess. Written in this form, the parameter is estimated."),
    sigma: perAxes(quantity(unit, "positive")).describe("The first guess's standard deviation."),
    walk: optional(perAxes(walk), "How fast it drifts, in its own unit per √s.", 0),
  });
  return z.union([value, estimated]);
}

export const $schema = optional(z.string(), "The JSON Schema's path, for editors. Default: none.");

export const text = z.string().min(1);

/** The keys of anything that is read from a log. */
export const logFields = {
  file: text.describe("The log, in any supported format. A path is relative to the configuration."),
  topic: optional(text, "Which stream, where the log has several of this kind. Default: the only one."),
  columns: optional(
    z.record(z.string(), z.union([z.string(), z.int().min(1)])),
    'For each plain column, its name in the table or its position from 1: { "t": "clock", "x": 2 }. Default: found from the header.',
  ),
  units: optional(
    z.record(z.string(), z.string()),
    'For each plain column, the unit of its numbers: { "gx": "deg/s" }. Default: what the log says, or else SI.',
  ),
};

export const LOSSES = { huber: huberLoss, "soft-l1": softL1Loss, cauchy: cauchyLoss, tukey: tukeyLoss };

/** The keys of every sensor that has a log. */
export const sensorFields = {
  ...logFields,
  name: optional(text, "Its name in the results. Default: its type."),
  delay: optional(parameter("s", 1), "Seconds by which its stamps are later than the motion's clock.", 0),
  gate: optional(
    z.union([z.boolean(), z.number().positive()]),
    "The largest normalised innovation squared that is used; true for a limit that follows the noise, false for none.",
    true,
  ),
  loss: optional(
    z.strictObject({
      type: z.enum(Object.keys(LOSSES) as [keyof typeof LOSSES]).describe("Its shape."),
      scale: z.number().positive().describe("The length of the residual, in sigmas, from which the weight falls."),
    }),
    "A robust loss, which lowers the weight of a measurement that fits badly. Default: none.",
  ),
};

export const leverArm = optional(
  bodyParameter("m"),
  "The sensor's position in the body frame, in metres; two numbers if the motion is planar. Default: the origin.",
);

export const mounting = optional(
  bodyParameter("rad"),
  "The rotation from the sensor's axes to the body's, in radians: a rotation vector, or one angle if the motion is planar. Default: none.",
);

export const sampling = z
  .enum(SAMPLINGS)
  .default("instant")
  .describe(
    "What a row is: the value at its stamp, the mean over the interval ending or starting there, or the integral since the last row.",
  );

export const simulatedRate = positive("Hz", 5, "Measurements a second.");
