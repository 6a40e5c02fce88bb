import * as z from "zod";
import { onlyKeys } from "../../core/checks.js";
import { axisColumns } from "../../io/logs/axes.js";
import { GYRO_NOISE } from "../../models/motion/defaults.js";
import { GYRO_KEYS, gyroMotion } from "../../models/motion/gyro.js";
import { kind, logFields } from "../fields.js";
import { motion } from "../descriptor.js";
import { plainForm, openLogOrPlain } from "../../io/logs/plain.js";
import { IMU_INPUT } from "../../navigation/sources.js";
import { imu } from "./imu.js";

const RATES = plainForm(...axisColumns("g", "gyro?(scope)?|w|omega|angular(velocity|rate)", "angularRate"));
const { sampling, gyroNoise, gyroBiasWalk, gyroBias, gyroBiasSigma, gyroScale } = imu.schema.shape;

const gyroSchema = z.strictObject({
  type: kind("gyro", "A gyro alone, for an attitude: t,gx,gy,gz."),
  ...logFields,
  ...{ sampling, gyroNoise, gyroBiasWalk, gyroBias, gyroBiasSigma, gyroScale },
});

export const gyro = motion({
  schema: gyroSchema,
  factory: gyroMotion,
  dimension: 3,
  noise: GYRO_NOISE,
  read: async (config, open) => ({ config, reader: await openLogOrPlain(open(config.file), "imu", [RATES], config) }),
  make: (config) => ({
    model: gyroMotion(onlyKeys(config, GYRO_KEYS)),
    keys: ["gx", "gy", "gz"],
    sampling: config.sampling,
    typicalChange: IMU_INPUT.typicalChange.slice(0, 3),
    widestRange: IMU_INPUT.widestRange.slice(0, 3),
  }),
});
