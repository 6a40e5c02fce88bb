export { EstimationError, InputError, LienavError } from "./core/errors.js";
export type { EstimationErrorCode, InputErrorCode } from "./core/errors.js";
export { seededRandom, type Random } from "./core/random.js";
export type { Vector } from "./linalg/dense.js";
export type { MatrixLike } from "./linalg/matrix.js";

export * from "./geodesy/index.js";
export * from "./lie/index.js";

export type {
  Estimator,
  EstimatorOptions,
  LandmarkEstimate,
  PredictOptions,
  UpdateOptions,
  UpdateResult,
} from "./estimation/estimator.js";
export type { JacobianBlocks, MotionModel, PartShape, SensorModel, StepLinearization, Values } from "./models/model.js";
export { checkMotion, checkSensor, type ModelValues } from "./estimation/check.js";
export { carMotion, type CarOptions } from "./models/motion/car.js";
export { differentialDriveMotion, type DifferentialDriveOptions } from "./models/motion/differential-drive.js";
export { gyroMotion, type GyroOptions } from "./models/motion/gyro.js";
export { odometryMotion, planarOdometryMotion, type OdometryOptions } from "./models/motion/odometry.js";
export { imuMotion, type ImuOptions } from "./models/motion/imu.js";
export type { Measurement, NoiseModel } from "./models/noise.js";
export type { EstimatedParameter, Numbers, Parameter } from "./models/parameter.js";
export { bodyVelocitySensor, type BodyVelocityOptions } from "./models/sensors/body-velocity.js";
export { directionSensor, type DirectionOptions } from "./models/sensors/direction.js";
export { gnssVelocitySensor, type GnssVelocityOptions } from "./models/sensors/gnss-velocity.js";
export { headingSensor, type HeadingOptions } from "./models/sensors/heading.js";
export { heightSensor, type HeightOptions } from "./models/sensors/height.js";
export { poseSensor } from "./models/sensors/pose.js";
export { rangeBearingSensor } from "./models/sensors/range-bearing.js";
export { rangeSensor, type RangeOptions } from "./models/sensors/range.js";
export { gnssSensor, type GnssOptions } from "./models/sensors/gnss.js";
export { landmarkSensor } from "./models/sensors/landmark.js";
export { relativePoseSensor } from "./models/sensors/relative-pose.js";
export type { Axes, SensorOptions } from "./models/sensors/options.js";
export { withSlowError, type SlowError } from "./models/sensors/slow-error.js";
export { stillnessSensor, type StillnessOptions } from "./models/sensors/stillness.js";

export { InvariantEkf, type FilterOptions } from "./filter/invariant-ekf.js";
export { UnscentedFilter, type UnscentedOptions } from "./filter/unscented-filter.js";
export { Smoother } from "./filter/smoother.js";
export * from "./graph/index.js";
