// A motion or a sensor whose model comes from the caller's program.
import * as z from "zod";
import { InputError } from "../core/errors.js";
import { columnsOf, openPlain, plainForm } from "../io/logs/plain.js";
import type { MotionModel, SensorModel } from "../models/model.js";
import { perComponent } from "../models/parameter.js";
import type { Observable } from "../navigation/sources.js";
import { type Context, motion, sensor } from "./descriptor.js";
import { kind, logFields, perBodyAxis, quantity, sampling, sensorFields, text } from "./fields.js";

/** The states that results can be given for: the parts of SO(2), SO(3), SE(2), SE(3) and SE_2(3). */
const STATES = /^(attitude(,position)?:rotation[23]|attitude,velocity,position:rotation3)$/;

const model = text.describe('Its name among the "models" that the program gives.');

function refuse({ path }: Context, message: string): never {
  throw new InputError("configuration", `${path}: ${message}.`);
}

function modelOf(name: string, context: Context): MotionModel | SensorModel {
  if (Object.hasOwn(context.models, name)) return context.models[name];
  const given = Object.keys(context.models).join(", ");
  const advice = `Pass it from a program, as { models: { ${JSON.stringify(name)}: ... } }${given && `; those given are ${given}`}`;
  return refuse(context, `the model "${name}" is missing. ${advice}`);
}

function checkCount(key: string, names: readonly string[], size: number, context: Context): void {
  if (names.length !== size) refuse(context, `"${key}" has ${names.length} names, but the model takes ${size} numbers`);
}

export const customMotion = motion({
  schema: z.strictObject({
    type: kind("custom", "A motion model of your own: t, then its inputs."),
    model,
    inputs: z.array(text).min(1).describe("The columns that make the model's input, in its order."),
    ...logFields,
    sampling,
  }),
  noise: {},
  read: (config, open) => ({
    config,
    reader: openPlain(open(config.file), [plainForm(...columnsOf(config.inputs, "number"))], config),
  }),
  make({ model: name, inputs, sampling }, context) {
    const model = modelOf(name, context);
    if (!("step" in model)) return refuse(context, `"${name}" is no motion model`);
    checkCount("inputs", inputs, model.inputSize, context);
    if (!STATES.test(`${model.parts.join()}:${model.group.kernel.blocks[0].kind}`)) {
      const allowed = "attitude; attitude and position; or in space attitude, velocity and position";
      refuse(context, `"${name}" has the parts ${model.parts.join(", ")}, but a run needs ${allowed}`);
    }
    return { model, keys: inputs, sampling, typicalChange: inputs.map(() => 1) };
  },
});

/** As far as the parts that it reads tell. */
function observedBy({ reads, previous, landmark, blindToHeading }: SensorModel): Observable[] {
  if (previous ?? landmark) return [];
  if ("position" in reads) return ["position", "height"];
  if ("velocity" in reads) return [blindToHeading ? "body-velocity" : "velocity"];
  return "attitude" in reads ? ["tilt", "heading"] : [];
}

export const customSensor = sensor({
  schema: z.strictObject({
    type: kind("custom", "A sensor model of your own: t, then its values, and an id if it sees landmarks."),
    model,
    values: z.array(text).min(1).describe("The columns that make a measurement's value, in its order."),
    ...sensorFields,
    sigma: perBodyAxis(quantity("", "positive")).describe("The standard deviation, in the residual's unit."),
  }),
  read(source, config) {
    const form = plainForm(...columnsOf(config.values, "number"), ...columnsOf(["id"], "number", true));
    return openPlain(source, [{ ...form, sharedStamps: true }], config);
  },
  make(config, context) {
    const own = modelOf(config.model, context);
    if (!("residual" in own)) return refuse(context, `"${config.model}" is no sensor model`);
    const { values, name = own.name, delay = own.delay } = config;
    checkCount("values", values, own.valueSize ?? own.size, context);
    const sigma = perComponent(config.sigma, own.size, `${context.path}.sigma`);
    // Inherited and not copied, since the model may be an instance of a class.
    const model = Object.create(own, {
      name: { value: name },
      delay: { value: delay },
    }) as SensorModel;
    return {
      model,
      keys: values,
      optionalKeys: own.landmark && ["id"],
      measurement: (row) => ({
        value: values.map((key) => row[key]),
        sigma,
        ...(own.landmark && { landmark: row.id }),
      }),
      observes: observedBy(own),
    };
  },
});
