// From a configuration to what a pipeline is to do.
import type { OwnModels } from "../catalog/descriptor.js";
import { LOSSES } from "../catalog/fields.js";
import { ESTIMATORS, MOTIONS, SENSORS } from "../catalog/index.js";
import { InputError } from "../core/errors.js";
import type { Log } from "../core/series.js";
import { inRepresentation } from "../estimation/representation.js";
import { StateForm } from "../estimation/state-form.js";
import type { Setup } from "../navigation/recording.js";
import type { CheckedConfig } from "./schema.js";

/** @param truth Needed if the start is to be taken from it. */
export function setupOf(config: CheckedConfig, models: OwnModels = {}, truth?: Log): Setup {
  const { earth, initial, estimator } = config;
  if (typeof models !== "object" || !Object.values(models ?? [null]).every((model) => model instanceof Object))
    throw new InputError("invalid-argument", '"models" must be an object that holds a model under each name.');
  return {
    earth,
    initial: initial?.from === "truth" ? truth && { truth, sigma: initial.sigma } : initial,
    models(world) {
      const motion = MOTIONS[config.motion.type].make(config.motion, { world, models, path: "motion" });
      const context = { world, models, motion: motion.model, dimension: StateForm.of(motion.model).dimension };
      const sensors = config.sensors.map((each, i) => {
        const sensor = SENSORS[each.type].make(each, { ...context, path: `sensors[${i}]` });
        const gate = each.gate === true ? sensor.gate : (each.gate ?? sensor.gate);
        return { ...sensor, gate, loss: each.loss && LOSSES[each.loss.type](each.loss.scale) };
      });
      return { motion, sensors };
    },
    backend(options) {
      const initial = inRepresentation(options.initial, estimator.representation);
      return ESTIMATORS[estimator.type].make({ ...options, ...estimator, initial });
    },
  };
}

export function checkRotation({ earth, motion }: CheckedConfig, hasOrigin: boolean): void {
  if (!earth.rotation || (hasOrigin && motion.type === "imu")) return;
  const need =
    motion.type === "imu"
      ? "geodetic fixes, or earth.origin: the place at which x, y and z are 0"
      : 'a motion of type "imu"';
  throw new InputError("configuration", `earth.rotation needs ${need}.`);
}
