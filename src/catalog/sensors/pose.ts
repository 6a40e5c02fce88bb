import * as z from "zod";
import { onlyKeys } from "../../core/checks.js";
import { SENSOR_KEYS } from "../../models/sensors/options.js";
import { InputError } from "../../core/errors.js";
import { logOptionsIn, openLog } from "../../io/logs/read.js";
import { perComponent } from "../../models/parameter.js";
import { poseSensor } from "../../models/sensors/pose.js";
import { relativePoseSensor } from "../../models/sensors/relative-pose.js";
import { simulateRelativePoses } from "../../models/simulated/sightings.js";
import { type Dimension, geometryOf } from "../../models/geometry.js";
import type { LogReader } from "../../core/series.js";
import type { InputSource } from "../../io/file.js";
import type { LogOptions } from "../../io/logs/stream.js";
import { reviewed } from "./checks.js";
import { kind, leverArm, mounting, perBodyAxis, positive, quantity, sensorFields, simulatedRate } from "../fields.js";
import { sensor, simulator } from "../descriptor.js";
import type { Row } from "../../navigation/sources.js";

const poseSchema = z.strictObject({
  type: kind("pose", "The sensor's pose in the world: t,x,y,z,qw,qx,qy,qz or t,x,y,yaw."),
  ...sensorFields,
  sigma: z
    .strictObject({
      position: perBodyAxis(quantity("m", "positive")).describe("Of the position, in metres."),
      attitude: perBodyAxis(quantity("rad", "positive")).describe("Of the attitude, in radians."),
    })
    .describe("The standard deviations."),
  leverArm,
  mounting,
});

async function readPoses(source: InputSource, config: LogOptions, dimension: Dimension): Promise<LogReader> {
  return reviewed(await openLog(source, "poses", logOptionsIn(config)), (log) => {
    if (dimension === 2 || log.columns.qw) return;
    const need = "but the motion is 3-D: it needs t,x,y,z,qw,qx,qy,qz";
    throw new InputError("file", `${log.source} has poses in the plane, ${need}.`);
  });
}

export const pose = sensor({
  schema: poseSchema,
  factory: poseSensor,
  read: readPoses,
  make(config, { dimension, path }) {
    const { angles } = geometryOf(dimension);
    const model = poseSensor(onlyKeys({ ...config, dimension }, SENSOR_KEYS));
    const turnSigma = Array.from(perComponent(config.sigma.attitude, angles, `${path}.sigma.attitude`));
    const placeSigma = Array.from(perComponent(config.sigma.position, dimension, `${path}.sigma.position`));
    const place = ({ x, y, z }: Row): number[] => [x, y, z].slice(0, dimension);
    const turn = ({ yaw, qw, qx, qy, qz }: Row): number[] => {
      if (dimension === 3) return [qw, qx, qy, qz];
      return [yaw ?? Math.atan2(2 * (qw * qz + qx * qy), qw * qw + qx * qx - qy * qy - qz * qz)];
    };
    const sigma = [...turnSigma, ...placeSigma];
    return {
      model,
      keys: dimension === 2 ? ["x", "y"] : ["x", "y", "z", "qw", "qx", "qy", "qz"],
      optionalKeys: dimension === 2 ? ["yaw", "qw", "qx", "qy", "qz"] : [],
      measurement: (row) => ({ value: [...turn(row), ...place(row)], sigma }),
      fix: (row) => ({ value: place(row), sigma: placeSigma }),
      observes: ["position", "height", "tilt", "heading"],
    };
  },
});

/** Its table and its sigmas are a pose sensor's; each row is the motion since the row before. */
export const relativePose = sensor({
  schema: z.strictObject({
    ...poseSchema.shape,
    type: kind(
      "relative-pose",
      "The sensor's pose since its last row, in the columns of a pose. For the window and the batch.",
    ),
  }),
  factory: relativePoseSensor,
  read: readPoses,
  make(config, context) {
    const model = relativePoseSensor(onlyKeys({ ...config, dimension: context.dimension }, SENSOR_KEYS));
    return { ...pose.make({ ...config, type: "pose" }, context), model, fix: undefined, observes: [] };
  },
  simulator: simulator({
    key: "relativePose",
    file: "relative-poses.csv",
    order: 2,
    schema: z
      .strictObject({
        rate: simulatedRate,
        sigma: z
          .strictObject({
            position: positive("m", 0.02, "Of the position, in metres."),
            attitude: positive("rad", 0.003, "Of the attitude, in radians."),
          })
          .prefault({})
          .describe("The standard deviations."),
      })
      .describe("The pose since the last measurement."),
    simulate: (path, options, random) => [simulateRelativePoses(path, options, random), { sigma: options.sigma }],
  }),
});
