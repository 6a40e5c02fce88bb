// The pieces that the configuration's schema is made of.
import { z } from "zod";
import { convertQuantity } from "./units.js";

type Range = "any" | "non-negative" | "positive";
type Written = number | string;
export type Quantity = z.ZodType<number, Written>;
type NumbersSchema = z.ZodType<number | number[], Written | Written[]>;

/** A number in `unit`, or a string with any unit of the same kind. With no unit, only a number. */
export function quantity(unit: string, range: Range = "any"): Quantity {
  return z.union([z.number(), z.string()]).transform(async (written, context) => {
    const value = typeof written === "number" ? written : unit ? await convertQuantity(written, unit) : undefined;
    const refuse = (expected: string): never => {
      context.issues.push({
        code: "custom",
        input: written,
        message: `found ${JSON.stringify(written)}, expected ${expected}`,
      });
      return z.NEVER;
    };
    if (value === undefined || !Number.isFinite(value))
      return refuse(unit ? `a number in ${unit}, or a string such as "0.1 ${unit}"` : "a number");
    if (range === "positive" && value <= 0) return refuse("more than 0");
    if (range === "non-negative" && value < 0) return refuse("0 or more");
    return value;
  });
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
  const sigma = perAxes(quantity(unit, "positive"));
  const walk = perAxes(quantity(unit && `${unit}/sqrt(s)`, "non-negative")).optional();
  return z.union([value, z.strictObject({ value, sigma, walk })]);
}

/** The keys of anything that is read from a table. */
export const tableFields = {
  file: z.string().min(1),
  topic: z.string().min(1).optional(),
  columns: z.record(z.string(), z.union([z.string(), z.int().min(1)])).optional(),
  units: z.record(z.string(), z.string()).optional(),
};

/** The keys of every sensor. */
export const sensorFields = {
  ...tableFields,
  name: z.string().min(1).optional(),
  delay: parameter("s", 1).optional(),
  gate: z.union([z.boolean(), z.number().positive()]).optional(),
};

export const SAMPLINGS = ["instant", "ending", "starting", "increments"] as const;
export type Sampling = (typeof SAMPLINGS)[number];
