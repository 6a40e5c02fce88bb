// Sensors without a log: what is known of how the body moves.
import * as z from "zod";
import { InputError } from "../../core/errors.js";
import { chiSquaredAtSigmas } from "../../core/statistics.js";
import { perComponent } from "../../models/parameter.js";
import { bodyVelocitySensor } from "../../models/sensors/body-velocity.js";
import { stillnessSensor } from "../../models/sensors/stillness.js";
import { bodyParameter, kind, optional, perAxis, quantity, sensorFields } from "../fields.js";
import { StillnessDetector } from "../../navigation/detectors/stillness.js";
import { isInertial } from "../../navigation/sources.js";
import { PeriodicSource } from "../../navigation/detectors/pseudo-measurement.js";
import { sensor, type SensorContext } from "../descriptor.js";

const { name, gate, loss } = sensorFields;

const STILLNESS_SIGMA = 0.02;
const NO_SLIP_SIGMA = 0.1;
const NO_SLIP_RATE = 10;

const stillnessSchema = z.strictObject({
  type: kind(
    "stillness",
    "Measures no velocity and the gyro's bias while the body is at rest. It needs an IMU and no file.",
  ),
  name,
  gate,
  loss,
  sigma: optional(
    quantity("m/s", "positive"),
    "The standard deviation of the velocity at rest, in m/s.",
    STILLNESS_SIGMA,
  ),
});

const noSlipSchema = z.strictObject({
  type: kind("no-slip", "A wheeled vehicle moves neither sideways nor up. It needs an IMU and no file."),
  name,
  gate,
  loss,
  mounting: optional(
    bodyParameter("rad"),
    "The rotation vector from the vehicle's axes (x forward) to the IMU's, in radians.",
    [0, 0, 0],
  ),
  leverArm: optional(bodyParameter("m"), "The middle of the unsteered axle in the IMU's axes, in metres.", [0, 0, 0]),
  sigma: optional(
    perAxis(quantity("m/s", "positive"), 2),
    "The standard deviation in m/s: one, or sideways and vertical.",
    NO_SLIP_SIGMA,
  ),
  rate: optional(quantity("Hz", "positive"), "Updates a second.", NO_SLIP_RATE),
});

function checkInertial(type: string, { motion, path }: SensorContext): void {
  if (isInertial(motion) && motion.parts.includes("velocity")) return;
  throw new InputError("configuration", `${path}: "${type}" needs a motion of type "imu".`);
}

export const stillness = sensor({
  schema: stillnessSchema,
  factory: stillnessSensor,
  make({ type, name, sigma = STILLNESS_SIGMA }, context) {
    checkInertial(type, context);
    return {
      model: stillnessSensor({ name, earthRate: context.world.earthRate }),
      keys: [],
      observes: [],
      measurement: ({ gx, gy, gz }) => ({ value: [gx, gy, gz], sigma }),
      pseudo: ({ densities = [] }) => new StillnessDetector({ sigma, densities }),
      // Tighter than a sensor's: a slow turn or a crawl that passes for rest does harm, and a lost update does none.
      gate: chiSquaredAtSigmas(6, 4),
    };
  },
});

export const noSlip = sensor({
  schema: noSlipSchema,
  make({ type, name = type, mounting, leverArm, sigma = NO_SLIP_SIGMA, rate = NO_SLIP_RATE }, context) {
    checkInertial(type, context);
    const measurement = { value: [0, 0], sigma: perComponent(sigma, 2, `${context.path}.sigma`) };
    return {
      model: bodyVelocitySensor({ name, mounting, leverArm, axes: "yz" }),
      keys: [],
      observes: [],
      measurement: () => measurement,
      pseudo: () => new PeriodicSource(rate, measurement),
    };
  },
});
