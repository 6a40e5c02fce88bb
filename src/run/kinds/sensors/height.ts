import { z } from "zod";
import { heightSensor } from "../../../models/sensors/height.js";
import { parameter, quantity, sensorFields } from "../../config/fields.js";
import type { SensorKind } from "../kind.js";
import { readPlain } from "../tables.js";

// With no header a height cannot be told from a depth, so neither is read by position.
const FORMS = [
  { columns: [{ key: "height", aliases: "z|(baro)?alt(itude)?", quantity: "length" as const }] },
  { columns: [{ key: "depth", quantity: "length" as const }] },
];

export const heightSchema = z.strictObject({
  type: z.literal("height"),
  ...sensorFields,
  sigma: quantity("m", "positive"),
  leverArm: parameter("m", 3).optional(),
  bias: parameter("m", 1).optional(),
});

export const heightKind: SensorKind<z.output<typeof heightSchema>> = {
  read: (source, config) => readPlain(source, FORMS, config),
  make: (config) => ({
    model: heightSensor(config),
    keys: [],
    measurement: ({ depth, height = -depth }) => ({ value: [height], sigma: config.sigma }),
    anchors: true,
  }),
};
