import * as z from "zod";
import { onlyKeys } from "../../core/checks.js";
import { HEIGHT_KEYS, heightSensor } from "../../models/sensors/height.js";
import { kind, optional, parameter, quantity, sensorFields } from "../fields.js";
import { sensor } from "../descriptor.js";
import { openPlain } from "../../io/logs/plain.js";

// With no header a height cannot be told from a depth, so neither is read by position.
const FORMS = [
  { columns: [{ key: "height", aliases: "z|(baro)?alt(itude)?", quantity: "length" as const }] },
  { columns: [{ key: "depth", quantity: "length" as const }] },
];

const heightSchema = z.strictObject({
  type: kind("height", "The world's z, as from a barometer or a depth gauge: t,height or t,depth."),
  ...sensorFields,
  sigma: quantity("m", "positive").describe("The standard deviation, in metres."),
  leverArm: optional(parameter("m", 3), "The sensor's position in the body frame, in metres.", [0, 0, 0]),
  bias: optional(parameter("m", 1), "What it reads at z = 0, in metres.", 0),
});

export const height = sensor({
  schema: heightSchema,
  factory: heightSensor,
  read: (source, config) => openPlain(source, FORMS, config),
  make: (config) => ({
    model: heightSensor(onlyKeys(config, HEIGHT_KEYS)),
    keys: [],
    optionalKeys: ["height", "depth"],
    measurement: ({ depth, height = -depth }) => ({ value: [height], sigma: config.sigma }),
    observes: ["height"],
  }),
});
