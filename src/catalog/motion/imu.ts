import * as z from "zod";
import { onlyKeys } from "../../core/checks.js";
import { InputError } from "../../core/errors.js";
import { rounded } from "../../core/findings.js";
import { accelReadings, usualForce } from "./accel-units.js";
import { logOptionsIn, readImuNoise, openLog } from "../../io/logs/read.js";
import { type Log, usualInterval } from "../../core/series.js";
import { BIAS_SIGMAS, IMU_NOISE } from "../../models/motion/defaults.js";
import { IMU_KEYS, imuMotion } from "../../models/motion/imu.js";
import { kind, logFields, optional, parameter, perAxis, quantity, sampling, text, vector } from "../fields.js";
import { motion } from "../descriptor.js";
import { IMU_INPUT, type Motion, type Sampling } from "../../navigation/sources.js";

const byAxis = (gyro: number, accel: number): number[] => [gyro, gyro, gyro, accel, accel, accel];

const factor = z.number().refine((value) => value !== 0, "found 0, expected any other number");
const scale = parameter("", 3, "positive");

const imuSchema = z.strictObject({
  type: kind("imu", "A gyro and an accelerometer: t,gx,gy,gz,ax,ay,az."),
  ...logFields,
  accelFile: optional(text, "The accelerometer's log, if it has its own. Default: it is in file."),
  noiseFile: optional(text, "A Kalibr file, for the noise values that are left out here. Default: none."),
  sampling,
  gyroFactor: optional(factor, "Multiplies the gyro's readings, to correct a sign or to turn counts into rad/s.", 1),
  accelFactor: optional(
    factor,
    "Multiplies the accelerometer's readings, to correct a sign or to turn counts into m/s².",
    1,
  ),
  gyroNoise: optional(
    quantity("rad/s/sqrt(Hz)", "positive"),
    "The gyro's white noise, in rad/s/√Hz.",
    IMU_NOISE.gyroNoise,
  ),
  accelNoise: optional(
    quantity("m/s^2/sqrt(Hz)", "positive"),
    "The accelerometer's white noise, in m/s²/√Hz.",
    IMU_NOISE.accelNoise,
  ),
  gyroBiasWalk: optional(
    perAxis(quantity("rad/s^2/sqrt(Hz)", "non-negative"), 3),
    "The random walk of the gyro's bias, in rad/s²/√Hz.",
    IMU_NOISE.gyroBiasWalk,
  ),
  accelBiasWalk: optional(
    perAxis(quantity("m/s^3/sqrt(Hz)", "non-negative"), 3),
    "The random walk of the accelerometer's bias, in m/s³/√Hz.",
    IMU_NOISE.accelBiasWalk,
  ),
  gyroBias: optional(vector(quantity("rad/s"), 3), "The gyro's bias at the start, in rad/s.", [0, 0, 0]),
  accelBias: optional(vector(quantity("m/s^2"), 3), "The accelerometer's bias at the start, in m/s².", [0, 0, 0]),
  gyroBiasSigma: optional(
    perAxis(quantity("rad/s", "positive"), 3),
    "The standard deviation of gyroBias, in rad/s.",
    BIAS_SIGMAS.gyroBiasSigma,
  ),
  accelBiasSigma: optional(
    perAxis(quantity("m/s^2", "positive"), 3),
    "The standard deviation of accelBias, in m/s².",
    BIAS_SIGMAS.accelBiasSigma,
  ),
  gyroScale: optional(scale, "For each of the gyro's axes: measured = scale × true + bias.", [1, 1, 1]),
  accelScale: optional(scale, "For each of the accelerometer's axes: measured = scale × true + bias.", [1, 1, 1]),
});

/** Multiplies the readings by `gyroFactor` and `accelFactor`, which correct a sign or turn counts into SI units. */
function conversion({ gyroFactor = 1, accelFactor = 1 }: z.output<typeof imuSchema>): Motion["convert"] {
  if (gyroFactor === 1 && accelFactor === 1) return undefined;
  return (values) => {
    for (let i = 0; i < 6; i++) values[i] *= i < 3 ? gyroFactor : accelFactor;
  };
}

/** On the Earth, the usual specific force is about g. Far from that, the numbers are not what we take them for. */
function checkSpecificForce(log: Log, sampling: Sampling, factor: number, gravity: number): void {
  const interval = usualInterval(log.time);
  const usual = (Math.abs(factor) * usualForce(log)) / (sampling === "increments" ? interval : 1);
  // Wider than what `accelReadings` takes for gravity, since a configuration may describe any motion.
  if (gravity === 0 || (usual > 0.3 * gravity && usual < 10 * gravity)) return;
  const [reading] = accelReadings(usual, interval);
  let cause = usual < gravity ? "If gravity has been removed, use the raw readings instead." : "Check the unit.";
  if (reading?.isIncrements) cause = 'The rows look like increments: set motion.sampling to "increments".';
  else if (reading)
    cause = `It looks like ${reading.accel.name}: write "ax [${reading.accel.name}]" in the header, or set motion.units.`;
  if (sampling === "increments" && accelReadings(usual * interval, interval).some(({ accel }) => accel.factor === 1))
    cause = "The rows do not look like increments: check motion.sampling.";
  const found = `the accelerometer usually reads ${rounded(usual)} m/s², where gravity alone gives ${rounded(gravity)}`;
  throw new InputError("file", `${log.source}: ${found}. ${cause}`);
}

export const imu = motion({
  schema: imuSchema,
  factory: imuMotion,
  dimension: 3,
  noise: IMU_NOISE,
  async read(config, open) {
    const { file, accelFile, noiseFile } = config;
    const noise = noiseFile ? await readImuNoise(open(noiseFile)) : undefined;
    const accelInput = accelFile ? open(accelFile) : undefined;
    return {
      reader: await openLog(open(file), "imu", logOptionsIn({ ...config, accelInput })),
      config: { ...noise, ...config },
    };
  },
  make: (config, { world: { gravity, frame, earthRate } }) => ({
    model: imuMotion(onlyKeys({ ...config, gravity, earthOrigin: earthRate && frame?.origin }, IMU_KEYS)),
    ...IMU_INPUT,
    convert: conversion(config),
    sampling: config.sampling,
    densities: byAxis(config.gyroNoise ?? IMU_NOISE.gyroNoise, config.accelNoise ?? IMU_NOISE.accelNoise),
  }),
  review: ({ sampling, accelFactor = 1 }, log, { gravity }) => checkSpecificForce(log, sampling, accelFactor, gravity),
});
