import * as z from "zod";
import { onlyKeys } from "../../core/checks.js";
import { axisColumns } from "../../io/logs/axes.js";
import { GYRO_NOISE } from "../../models/motion/defaults.js";
import { GYRO_KEYS, gyroMotion } from "../../models/motion/gyro.js";
import { kind, logFields } from "../fields.js";
import type { MotionKind } from "../descriptor.js";
import { plainForm, readLogOrPlain } from "../../io/logs/plain.js";
import { imuSchema } from "./imu.js";

const RATES = plainForm(...axisColumns("g", "gyro?(scope)?|w|omega|angular(velocity|rate)", "angularRate"));
const { sampling, gyroNoise, gyroBiasWalk, gyroBias, gyroBiasSigma, gyroScale } = imuSchema.shape;

export const gyroSchema = z.strictObject({
  type: kind("gyro", "A gyro alone, for an attitude: t,gx,gy,gz."),
  ...logFields,
  ...{ sampling, gyroNoise, gyroBiasWalk, gyroBias, gyroBiasSigma, gyroScale },
});

export const gyroKind: MotionKind<z.output<typeof gyroSchema>> = {
  dimension: 3,
  noise: GYRO_NOISE,
  read: async (config, open) => ({ config, log: await readLogOrPlain(open(config.file), "imu", [RATES], config) }),
  make: (config) => ({
    model: gyroMotion(onlyKeys(config, GYRO_KEYS)),
    keys: ["gx", "gy", "gz"],
    sampling: config.sampling,
    typicalChange: [0.1, 0.1, 0.1],
  }),
};
