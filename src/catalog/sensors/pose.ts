import * as z from "zod";
import { onlyKeys } from "../../core/checks.js";
import { SENSOR_KEYS } from "../../models/sensors/options.js";
import { InputError } from "../../core/errors.js";
import { logOptionsIn, readLog } from "../../io/logs/read.js";
import { perComponent } from "../../models/parameter.js";
import { poseSensor } from "../../models/sensors/pose.js";
import { geometryOf } from "../../models/geometry.js";
import { kind, leverArm, mounting, perBodyAxis, quantity, sensorFields } from "../fields.js";
import type { Row, SensorKind } from "../descriptor.js";

export const poseSchema = z.strictObject({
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

export const poseKind: SensorKind<z.output<typeof poseSchema>> = {
  async read(source, config, dimension) {
    const log = await readLog(source, "poses", logOptionsIn(config));
    if (dimension === 2 || log.columns.qw) return log;
    throw new InputError(
      "file",
      `${log.source} has poses in the plane, but the motion is 3-D: it needs t,x,y,z,qw,qx,qy,qz.`,
    );
  },
  isPlace: true,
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
      measurement: (row) => ({ value: [...turn(row), ...place(row)], sigma }),
      fix: (row) => ({ value: place(row), sigma: placeSigma }),
      anchors: true,
    };
  },
};
