// Sensors without a log: what is known of how the body moves.
import { z } from "zod";
import { InputError } from "../../../core/errors.js";
import { chiSquaredAtSigmas } from "../../../core/statistics.js";
import { perComponent } from "../../../models/parameter.js";
import { bodyVelocitySensor } from "../../../models/sensors/body-velocity.js";
import { stillnessSensor } from "../../../models/sensors/stillness.js";
import { bodyParameter, perAxis, quantity, sensorFields } from "../../config/fields.js";
import { StillnessWatcher } from "../../watch/stillness.js";
import { Metronome } from "../../watch/watcher.js";
import type { SensorContext, SensorKind } from "../kind.js";

const { name, gate } = sensorFields;

export const stillnessSchema = z.strictObject({
  type: z.literal("stillness"),
  name,
  gate,
  sigma: quantity("m/s", "positive").optional(),
});

export const noSlipSchema = z.strictObject({
  type: z.literal("no-slip"),
  name,
  gate,
  mounting: bodyParameter("rad").optional(),
  leverArm: bodyParameter("m").optional(),
  sigma: perAxis(quantity("m/s", "positive"), 2).optional(),
  rate: quantity("Hz", "positive").optional(),
});

function checkInertial(type: string, { motion, path }: SensorContext): void {
  if ("gyroBias" in motion.parameters && motion.parts.includes("velocity")) return;
  throw new InputError("configuration", `${path}: "${type}" needs a motion of type "imu".`);
}

export const stillnessKind: SensorKind<z.output<typeof stillnessSchema>> = {
  make({ type, name, sigma = 0.02 }, context) {
    checkInertial(type, context);
    return {
      model: stillnessSensor({ name, earthRate: context.world.earthRate }),
      keys: [],
      measurement: ({ gx, gy, gz }) => ({ value: [gx, gy, gz], sigma }),
      watch: ({ densities = [] }) => new StillnessWatcher({ sigma, densities }),
      // Tighter than a sensor's: a slow turn or a crawl that passes for rest does harm, and a lost update does none.
      gate: chiSquaredAtSigmas(6, 4),
    };
  },
};

export const noSlipKind: SensorKind<z.output<typeof noSlipSchema>> = {
  make({ type, name = type, mounting, leverArm, sigma = 0.1, rate = 10 }, context) {
    checkInertial(type, context);
    const measurement = { value: [0, 0], sigma: perComponent(sigma, 2, `${context.path}.sigma`) };
    return {
      model: bodyVelocitySensor({ name, mounting, leverArm, axes: "yz" }),
      keys: [],
      measurement: () => measurement,
      watch: () => new Metronome(rate, measurement),
    };
  },
};
