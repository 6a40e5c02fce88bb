// Every `type` of motion and sensor that a configuration can name.
import * as z from "zod";
import { StateForm } from "../estimation/state-form.js";
import { counted } from "../core/findings.js";
import type { MotionModel } from "../models/model.js";
import { nominalValue } from "../models/parameter.js";
import type { SensorOptions } from "../models/sensors/options.js";
import { geometryOf } from "../models/geometry.js";
import type { World } from "../navigation/world.js";
import type { Motion, MotionKind, Sensor, SensorKind } from "./descriptor.js";
import { gyroKind, gyroSchema } from "./motion/gyro.js";
import { imuKind, imuSchema } from "./motion/imu.js";
import { odometryKind, odometrySchema, planarOdometrySchema } from "./motion/odometry.js";
import { carKind, carSchema, differentialDriveKind, differentialDriveSchema } from "./motion/wheels.js";
import { noSlipKind, noSlipSchema, stillnessKind, stillnessSchema } from "./sensors/assumptions.js";
import { directionKind, directionSchema, headingKind, headingSchema } from "./sensors/attitude.js";
import { gnssKind, gnssSchema } from "./sensors/gnss.js";
import { heightKind, heightSchema } from "./sensors/height.js";
import { landmarkKind, landmarkSchema, rangeBearingKind, rangeBearingSchema } from "./sensors/landmarks.js";
import { rangeKind, rangeSchema } from "./sensors/landmarks.js";
import { poseKind, poseSchema } from "./sensors/pose.js";
import { relativePoseKind, relativePoseSchema } from "./sensors/relative-pose.js";
import { bodyVelocityKind, bodyVelocitySchema, gnssVelocityKind, gnssVelocitySchema } from "./sensors/velocity.js";

export const motionSchema = z.discriminatedUnion("type", [
  imuSchema,
  gyroSchema,
  differentialDriveSchema,
  carSchema,
  odometrySchema,
  planarOdometrySchema,
]);
export const sensorSchema = z.discriminatedUnion("type", [
  gnssSchema,
  gnssVelocitySchema,
  bodyVelocitySchema,
  poseSchema,
  heightSchema,
  directionSchema,
  headingSchema,
  rangeSchema,
  rangeBearingSchema,
  landmarkSchema,
  relativePoseSchema,
  stillnessSchema,
  noSlipSchema,
]);

export type CheckedMotion = z.output<typeof motionSchema>;
export type CheckedSensor = z.output<typeof sensorSchema>;

export const MOTION_KINDS: Record<CheckedMotion["type"], MotionKind<CheckedMotion>> = {
  imu: imuKind,
  gyro: gyroKind,
  "differential-drive": differentialDriveKind,
  car: carKind,
  odometry: odometryKind(3),
  "planar-odometry": odometryKind(2),
};

export const SENSOR_KINDS: Record<CheckedSensor["type"], SensorKind<CheckedSensor>> = {
  gnss: gnssKind,
  "gnss-velocity": gnssVelocityKind,
  "body-velocity": bodyVelocityKind,
  pose: poseKind,
  height: heightKind,
  direction: directionKind,
  heading: headingKind,
  range: rangeKind,
  "range-bearing": rangeBearingKind,
  landmark: landmarkKind,
  "relative-pose": relativePoseKind,
  stillness: stillnessKind,
  "no-slip": noSlipKind,
};

export function makeMotion(config: CheckedMotion, world: World): Motion {
  return MOTION_KINDS[config.type].make(config, world);
}

export function makeSensors(configs: readonly CheckedSensor[], motion: MotionModel, world: World): Sensor[] {
  const { dimension } = StateForm.of(motion);
  return configs.map((config, i) => {
    const sensor = SENSOR_KINDS[config.type].make(config, { world, motion, dimension, path: `sensors[${i}]` });
    return config.gate === undefined || config.gate === true ? sensor : { ...sensor, gate: config.gate };
  });
}

/** The schema's check of what depends on the motion: the length of each sensor's lever arm and mounting. */
export function checkDimensions(
  config: { motion: CheckedMotion; sensors: CheckedSensor[] },
  context: z.RefinementCtx,
): void {
  const { dimension, angles } = geometryOf(MOTION_KINDS[config.motion.type].dimension);
  config.sensors.forEach((sensor: { type: string } & SensorOptions, i) => {
    for (const [key, size] of [
      ["leverArm", dimension],
      ["mounting", angles],
    ] as const) {
      const value = sensor[key] === undefined ? undefined : Array.from(nominalValue(sensor[key]));
      if (!value || value.length === size) continue;
      const message = `found ${JSON.stringify(value)}, expected ${counted(size, "number")}, as the motion is ${dimension}-D`;
      context.addIssue({ code: "custom", path: ["sensors", i, key], message });
    }
  });
}
