import type { SensorModel } from "../model.js";
import type { Numbers } from "../parameter.js";

/** An error that wanders about zero: a first-order Gauss-Markov process. */
export interface SlowError {
  /** Its standard deviation, in the measurement's unit: one, or one for each component. */
  sigma: Numbers;
  /** The seconds after which its correlation has fallen to 1/e. */
  timeConstant: number;
}

/** The same sensor with an added error, which is estimated as the state's part `NAME.slowError`. */
export function withSlowError(sensor: SensorModel, { sigma, timeConstant }: SlowError): SensorModel {
  const { size } = sensor;
  const jacobians = sensor.jacobians?.bind(sensor);
  return {
    ...sensor,
    parameters: { ...sensor.parameters, slowError: { value: new Float64Array(size), sigma, timeConstant } },
    residual(values, measured, out) {
      sensor.residual(values, measured, out);
      for (let i = 0; i < size; i++) out[i] += values.slowError[i];
    },
    jacobians:
      jacobians &&
      ((values, measured, out) => {
        jacobians(values, measured, out);
        for (let i = 0; i < size; i++) out.slowError[i * (size + 1)] = 1;
      }),
  };
}
