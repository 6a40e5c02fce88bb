// Every `type` of motion, sensor and estimator that a configuration can name.
import * as z from "zod";
import { customMotion, customSensor } from "./custom.js";
import type { EstimatorDescriptor, MotionDescriptor, SensorDescriptor, Typed } from "./descriptor.js";
import { inekf, smoother, ukf } from "./estimators/filters.js";
import { batch, window } from "./estimators/graphs.js";
import { gyro } from "./motion/gyro.js";
import { imu } from "./motion/imu.js";
import { odometry, planarOdometry } from "./motion/odometry.js";
import { car, differentialDrive } from "./motion/wheels.js";
import { noSlip, stillness } from "./sensors/assumptions.js";
import { direction, heading } from "./sensors/attitude.js";
import { gnss } from "./sensors/gnss.js";
import { height } from "./sensors/height.js";
import { landmark, range, rangeBearing } from "./sensors/landmarks.js";
import { pose, relativePose } from "./sensors/pose.js";
import { bodyVelocity, gnssVelocity } from "./sensors/velocity.js";

const motions = [imu, gyro, differentialDrive, car, odometry, planarOdometry, customMotion] as const;

const sensors = [
  gnss,
  gnssVelocity,
  bodyVelocity,
  pose,
  height,
  direction,
  heading,
  range,
  rangeBearing,
  landmark,
  relativePose,
  stillness,
  noSlip,
  customSensor,
] as const;

const estimators = [inekf, ukf, smoother, window, batch] as const;

type Listed = { schema: Typed & { shape: { type: z.ZodType } } };

function unionOf<Each extends Listed>([first, ...others]: readonly Each[]): z.ZodDiscriminatedUnion<Each["schema"][]> {
  return z.discriminatedUnion("type", [first.schema, ...others.map(({ schema }) => schema)]);
}

function byType<Each extends Listed>(list: readonly Each[]): Record<string, Each> {
  const typeOf = ({ type }: Listed["schema"]["shape"]): unknown =>
    ((type instanceof z.ZodDefault ? type.unwrap() : type) as z.ZodLiteral).value;
  return Object.fromEntries(list.map((each) => [String(typeOf(each.schema.shape)), each]));
}

export const motionSchema = unionOf(motions);
export const sensorSchema = unionOf(sensors);
export const estimatorSchema = unionOf(estimators);

export type CheckedMotion = z.output<typeof motionSchema>;
export type CheckedSensor = z.output<typeof sensorSchema>;
export type CheckedEstimator = z.output<typeof estimatorSchema>;

export const MOTIONS: Record<string, MotionDescriptor<Typed, CheckedMotion>> = byType(motions);
export const SENSORS: Record<string, SensorDescriptor<Typed, CheckedSensor>> = byType(sensors);
export const ESTIMATORS: Record<string, EstimatorDescriptor<Typed, CheckedEstimator>> = byType(estimators);
