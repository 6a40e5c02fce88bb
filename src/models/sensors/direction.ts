import { checkOptions, type KeySet } from "../../core/checks.js";
import { multiply, setIdentity } from "../../linalg/dense.js";
import type { SensorModel } from "../model.js";
import { type Parameter, checkParameter } from "../parameter.js";
import { TurnedView, geometryOf } from "../geometry.js";
import { type SensorOptions, mountingOf, sensorKeysWithout } from "./options.js";

/** The options of `directionSensor`. */
export interface DirectionOptions extends Omit<SensorOptions, "leverArm"> {
  /** The vector in world axes, in the unit of the measurements: the magnetic field, or [0, 0, 9.81] for gravity. */
  reference: Parameter;
  /** Added to every measurement, in the sensor's axes, as by hard iron. Default: 0. */
  bias?: Parameter;
}

export const DIRECTION_KEYS: KeySet<DirectionOptions> = {
  ...sensorKeysWithout("leverArm"),
  reference: true,
  bias: true,
};

/** A vector of the world in a sensor's axes: Mᵀ·Rᵀ·reference + bias, with M = Exp(mounting). */
export function directionSensor(options: DirectionOptions): SensorModel<"attitude", "reference" | "mounting" | "bias"> {
  checkOptions(options, DIRECTION_KEYS, "directionSensor");
  const geometry = geometryOf(options.dimension);
  const { dimension: size, angles } = geometry;
  const { name = "direction", reference, bias = new Float64Array(size), delay } = options;
  const [body, sensor] = [new TurnedView(geometry), new TurnedView(geometry)];
  const byTurn = new Float64Array(size * angles);
  return {
    name,
    delay,
    size,
    reads: { attitude: geometry.rotation },
    parameters: {
      reference: checkParameter(reference, size, `${name}.reference`),
      mounting: mountingOf(options, geometry, name),
      bias: checkParameter(bias, size, `${name}.bias`),
    },
    residual({ attitude, reference, mounting, bias }, measured, out) {
      const seen = sensor.lookAlong(mounting, body.look(attitude, reference));
      for (let i = 0; i < size; i++) out[i] = seen[i] + bias[i] - measured[i];
    },
    jacobians({ attitude, reference, mounting }, _, out) {
      sensor.lookAlong(mounting, body.look(attitude, reference));
      sensor.byAngles(mounting, out.mounting);
      body.byTurn(byTurn);
      multiply(sensor.byVector, byTurn, out.attitude, size, size, angles);
      multiply(sensor.byVector, body.byVector, out.reference, size, size, size);
      setIdentity(out.bias, size);
    },
  };
}
