import { checkOptions, type KeySet } from "../../core/checks.js";
import { multiply } from "../../linalg/dense.js";
import type { SensorModel, Values } from "../model.js";
import { type Parameter, checkPositiveParameter } from "../parameter.js";
import { TurnedView, geometryOf, setNegativeSkew } from "../geometry.js";
import type { Axes, SensorOptions } from "./options.js";
import { axisIndices, isZero, leverArmOf, mountingOf, sensorKeysWithout } from "./options.js";

/** The options of `bodyVelocitySensor`. */
export interface BodyVelocityOptions extends Omit<SensorOptions, "dimension"> {
  /** The sensor's axes that it measures, such as "x" for a wheel's speed. Default: "xyz". */
  axes?: Axes;
  /** Measured = scale × true. Default: 1. */
  scale?: Parameter;
}

export const BODY_VELOCITY_KEYS: KeySet<BodyVelocityOptions> = {
  ...sensorKeysWithout("dimension"),
  axes: true,
  scale: true,
};

/**
 * The velocity of a point on the body in a sensor's axes, in m/s, as from a DVL or a wheel:
 * scale·Mᵀ·(Rᵀ·v + ω × leverArm), with M = Exp(mounting).
 */
export function bodyVelocitySensor(options: BodyVelocityOptions = {}): SensorModel {
  checkOptions(options, BODY_VELOCITY_KEYS, "bodyVelocitySensor");
  const { name = "body-velocity", axes = "xyz", scale = 1, delay } = options;
  const geometry = geometryOf(3);
  const rows = axisIndices(axes, name);
  const size = rows.length;
  const leverArm = leverArmOf(options, geometry, name);
  const turns = !isZero(leverArm);
  const [body, sensor] = [new TurnedView(geometry), new TurnedView(geometry)];
  const [atSensor, byBody, block, skew] = [3, size * 3, 9, 9].map((length) => new Float64Array(length));
  const predict = ({ attitude, velocity, angularRate: w, leverArm: arm, mounting }: Values): Float64Array => {
    atSensor.set(body.look(attitude, velocity));
    for (let i = 0; turns && i < 3; i++)
      atSensor[i] += w[(i + 1) % 3] * arm[(i + 2) % 3] - w[(i + 2) % 3] * arm[(i + 1) % 3];
    return sensor.lookAlong(mounting, atSensor);
  };
  const pickRows = (from: Float64Array, factor: number, out: Float64Array): void => {
    for (let i = 0; i < size; i++) for (let j = 0; j < 3; j++) out[3 * i + j] = factor * from[3 * rows[i] + j];
  };
  return {
    name,
    delay,
    size,
    blindToHeading: true,
    reads: { attitude: "rotation3", velocity: 3, ...(turns && { angularRate: 3 }) },
    parameters: {
      leverArm,
      mounting: mountingOf(options, geometry, name),
      scale: checkPositiveParameter(scale, 1, `${name}.scale`),
    },
    positive: ["scale"],
    residual(values, measured, out) {
      const seen = predict(values);
      for (let i = 0; i < size; i++) out[i] = values.scale[0] * seen[rows[i]] - measured[i];
    },
    jacobians(values, _, out) {
      const seen = predict(values);
      for (let i = 0; i < size; i++) out.scale[i] = seen[rows[i]];
      sensor.byAngles(values.mounting, block);
      pickRows(block, values.scale[0], out.mounting);
      pickRows(sensor.byVector, values.scale[0], byBody);
      multiply(byBody, body.byVector, out.velocity, size, 3, 3);
      body.byTurn(block);
      multiply(byBody, block, out.attitude, size, 3, 3);
      if (!turns) return;
      setNegativeSkew(values.leverArm, skew);
      multiply(byBody, skew, out.angularRate, size, 3, 3);
      setNegativeSkew(values.angularRate, skew);
      multiply(byBody, skew, out.leverArm, size, 3, 3);
      for (let i = 0; i < 3 * size; i++) out.leverArm[i] *= -1;
    },
  };
}
