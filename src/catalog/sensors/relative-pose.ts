import * as z from "zod";
import { onlyKeys } from "../../core/checks.js";
import { SENSOR_KEYS } from "../../models/sensors/options.js";
import { relativePoseSensor } from "../../models/sensors/relative-pose.js";
import { kind } from "../fields.js";
import type { SensorKind } from "../descriptor.js";
import { poseKind, poseSchema } from "./pose.js";

export const relativePoseSchema = z.strictObject({
  ...poseSchema.shape,
  type: kind(
    "relative-pose",
    "The sensor's pose since its last row, in the columns of a pose. For the window and the batch.",
  ),
});

/** Its table and its sigmas are a pose sensor's; each row is the motion since the row before. */
export const relativePoseKind: SensorKind<z.output<typeof relativePoseSchema>> = {
  read: (source, config, dimension) => poseKind.read!(source, { ...config, type: "pose" }, dimension),
  make(config, context) {
    const absolute = poseKind.make({ ...config, type: "pose" }, context);
    const model = relativePoseSensor(onlyKeys({ ...config, dimension: context.dimension }, SENSOR_KEYS));
    return { model, keys: absolute.keys, measurement: (row) => absolute.measurement(row) };
  },
};
