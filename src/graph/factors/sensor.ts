import { checkKeys, checkVector } from "../../core/checks.js";
import { InputError } from "../../core/errors.js";
import { BoundSensor } from "../../estimation/bound-sensor.js";
import { checkListed } from "../../estimation/layout.js";
import { type Observation, observe } from "../../estimation/estimator.js";
import type { MotionModel, SensorModel } from "../../models/model.js";
import type { Measurement } from "../../models/noise.js";
import type { JacobianBuffers } from "../../solver/model/cost.js";
import type { Factor } from "../factor.js";
import type { NamedVectors } from "../variable-space.js";
import { type AnyVariable, type Variable, checkVariables } from "../variable.js";
import { Cache, StateView, checkSameSpace } from "./state-view.js";

/** The variables that a measurement is of. */
export interface SensorLinks {
  /** A group element or a `State`. A part named `SENSOR.PARAMETER` has that parameter estimated. */
  state: AnyVariable;
  /** For a sensor of change: the state at its previous measurement. */
  previous?: AnyVariable;
  /** For a sensor of landmarks, unless the measurement gives the position. */
  landmark?: Variable<number[]>;
  /** Estimated parameters that all states share, named like those in a state. */
  parameters?: Variable<NamedVectors>;
  /**
   * The motion around then. With it, the sensor can read the angular rate, and a measurement with a `time` is compared
   * with the state carried from its own time to that moment, less the sensor's delay.
   */
  motion?: { model: MotionModel; input: ArrayLike<number> };
}

interface Workspace {
  sensor: BoundSensor;
  state: Float64Array;
  previous: Float64Array;
}

const workspaces = new Cache<Workspace>();

/** @internal */
export function bindSensor(model: SensorModel, view: StateView, motion: MotionModel | undefined): Workspace {
  return workspaces.get([model, view], () => {
    checkListed(model, [], view.layout);
    const [state, previous] = [0, 1].map(() => new Float64Array(view.layout.ambientSize));
    return { sensor: new BoundSensor(model, view.layout, motion), state, previous };
  });
}

/** @internal */
export class SensorFactor implements Factor {
  readonly variables: readonly AnyVariable[];
  readonly size: number;
  priorWeight: number | undefined = undefined;
  private readonly view: StateView;
  private readonly workspace: Workspace;
  /** Places in `variables`; past its end if there is no such variable. */
  private readonly linkAt: number;
  private readonly parametersAt: number;

  /** @param link The previous state or the landmark. */
  constructor(
    readonly observation: Observation,
    state: AnyVariable,
    link: AnyVariable | undefined,
    parameters: AnyVariable | undefined,
    motion: MotionModel | undefined,
  ) {
    this.view = StateView.of(state, parameters, motion);
    this.workspace = bindSensor(observation.sensor, this.view, motion);
    this.size = observation.sensor.size;
    this.variables = [state, link, parameters].filter((variable) => variable !== undefined);
    this.linkAt = link ? 1 : 3;
    this.parametersAt = parameters ? this.variables.length - 1 : 3;
  }

  get name(): string {
    return `${this.observation.sensor.name} on ${this.variables[0].name}`;
  }

  evaluate(values: readonly Float64Array[], residual: Float64Array, jacobians?: JacobianBuffers): boolean {
    const { view, observation, size, linkAt, parametersAt } = this;
    const { sensor, state, previous } = this.workspace;
    const { noise, landmarkPosition } = observation;
    const parameters = values.at(parametersAt);
    const link = sensor.model.previous
      ? view.join(values[linkAt], parameters, previous)
      : (landmarkPosition ?? values.at(linkAt));
    sensor.evaluate(view.join(values[0], parameters, state), observation, link, jacobians !== undefined);
    noise.whiten(sensor.residual, 1);
    residual.set(sensor.residual);
    if (!jacobians) return true;
    const byParameters = jacobians.at(parametersAt)?.fill(0);
    noise.whiten(sensor.jacobian, view.layout.tangentSize);
    noise.whiten(sensor.linkJacobian, sensor.linkSize);
    view.scatter(sensor.jacobian, size, jacobians[0], byParameters);
    if (sensor.model.previous) view.scatter(sensor.linkJacobian, size, jacobians[linkAt], byParameters);
    else jacobians.at(linkAt)?.set(sensor.linkJacobian);
    return true;
  }
}

/** A measurement as a factor, by the same sensor model that a filter takes. */
export function sensorFactor(sensor: SensorModel, measurement: Measurement, links: SensorLinks): Factor {
  checkKeys(links, ["state", "previous", "landmark", "parameters", "motion"], "A sensor's factor");
  const { state, previous, landmark, parameters, motion } = links;
  checkVariables([state, previous ?? state, landmark ?? state, parameters ?? state], "A sensor's links");
  const refuse = (cause: string): never => {
    throw new InputError("invalid-argument", `A factor of "${sensor.name}" ${cause}.`);
  };
  if (motion) checkVector(motion.input, motion.model.inputSize, "The input");
  const offset =
    typeof state.time === "number" && measurement.time !== undefined ? measurement.time - state.time : undefined;
  const timing = motion && {
    input: Float64Array.from(motion.input),
    offset: offset ?? 0,
    followsDelay: offset !== undefined,
  };
  const observation = observe(sensor, measurement, timing);
  if (!sensor.previous !== !previous) refuse(previous ? "takes no previous state" : "needs the previous state");
  if (previous) checkSameSpace(previous, state);
  const needsLandmark = sensor.landmark && !observation.landmarkPosition;
  if (!needsLandmark !== !landmark) refuse(landmark ? "takes no landmark variable" : "needs a landmark");
  if (landmark && (landmark.space.form !== "vector" || landmark.tangentSize !== sensor.landmark?.size)) {
    refuse(
      `needs a landmark that is a vector of ${sensor.landmark?.size}, but "${landmark.name}" holds ${landmark.space.describe()}`,
    );
  }
  return new SensorFactor(observation, state, previous ?? landmark, parameters, motion?.model);
}
