// A chain as plain data, from which the same graph is built again: the same numbers, added in the same order.
import { InputError } from "../../core/errors.js";
import type { Timing } from "../../estimation/moment.js";
import { Steps, type StepsSnapshot } from "../../estimation/steps.js";
import type { Observation } from "../../estimation/estimator.js";
import type { SensorModel } from "../../models/model.js";
import { Whitener } from "../../models/noise.js";
import type { Loss } from "../../solver/model/loss.js";
import type { Factor } from "../factor.js";
import { MotionFactor } from "../factors/motion.js";
import { LinearPrior } from "../factors/prior.js";
import { SensorFactor } from "../factors/sensor.js";
import type { AnyVariable } from "../variable.js";
import type { Chain } from "./chain.js";
import { MeasurementLoss } from "./measurement-loss.js";

/** Variables and factors are referred to by their place in the graph. */
type Index = number;

/** What integrating a motion again changes. */
const INTEGRATED = ["start", "end", "slope", "weights"] as const;

interface VariableSnapshot {
  value: number[];
  firstEstimate?: Float64Array;
  /** Of a state; a landmark has an identity instead, and the parameters have neither. */
  time?: number;
  landmark?: string;
}

type FactorSnapshot = { variables: Index[]; loss?: Pick<MeasurementLoss, "firstWeight"> } & (
  | { prior: Pick<LinearPrior, "name" | "anchors" | "blocks" | "offset"> }
  | { motion: { steps: StepsSnapshot; floor: Float64Array } & Record<(typeof INTEGRATED)[number], number[]> }
  | { sensor: Omit<Observation, "sensor" | "noise"> & { name: string; root: Float64Array } }
);

export interface ChainSnapshot {
  variables: VariableSnapshot[];
  factors: FactorSnapshot[];
  nodes: { variable: Index; elapsed: number; arrival?: Index }[];
  anchors: { name: string; variable: Index; timing?: Timing }[];
}

function saveFactor(factor: Factor, variables: Index[]): FactorSnapshot {
  if (factor instanceof MotionFactor) {
    const [start, end, slope, weights] = INTEGRATED.map((name) => Array.from(factor[name]));
    return { variables, motion: { steps: factor.steps.save(), floor: factor.floor, start, end, slope, weights } };
  }
  if (factor instanceof SensorFactor) {
    const { sensor, noise, ...reading } = factor.observation;
    return { variables, sensor: { ...reading, name: sensor.name, root: noise.root } };
  }
  const { name, anchors, blocks, offset } = factor as LinearPrior;
  return { variables, prior: { name, anchors, blocks, offset } };
}

/** It shares the arrays that never change. The open steps and the clock are not in it. */
export function saveChain({ graph, nodes, anchors, landmarks }: Chain): ChainSnapshot {
  const { variables, factors } = graph;
  const identities = new Map([...landmarks].map(([identity, variable]) => [variable, identity]));
  const indexOf = (variable: AnyVariable): Index => variables.indexOf(variable);
  return {
    variables: variables.map((variable) => ({
      value: Array.from(variable.block.ambient),
      firstEstimate: variable.firstEstimate,
      time: typeof variable.time === "number" ? variable.time : undefined,
      landmark: identities.get(variable),
    })),
    factors: factors.map((factor) => {
      const [saved, loss] = [saveFactor(factor, factor.variables.map(indexOf)), graph.lossOf(factor)];
      if (loss instanceof MeasurementLoss) saved.loss = { firstWeight: loss.firstWeight };
      return saved;
    }),
    nodes: nodes.map(({ variable, elapsed, arrival }) => ({
      variable: indexOf(variable),
      elapsed,
      arrival: arrival && factors.indexOf(arrival),
    })),
    anchors: [...anchors].map(([name, { variable, timing }]) => ({ name, variable: indexOf(variable), timing })),
  };
}

function restoreVariable(chain: Chain, { value, firstEstimate, time, landmark }: VariableSnapshot): AnyVariable {
  const variable =
    landmark !== undefined
      ? chain.addLandmark(landmark, value)
      : ((time === undefined ? chain.parameters : undefined) ??
        chain.addState(Float64Array.from(value), (time ?? 0) - chain.intake.start));
  // Past any normalising, which could change the last bit.
  variable.block.ambient.set(value);
  variable.firstEstimate = firstEstimate;
  return variable;
}

function restoreFactor(
  chain: Chain,
  snapshot: FactorSnapshot,
  on: AnyVariable[],
  sensors: readonly SensorModel[],
): Factor {
  const { workspace, parameters, motion } = chain;
  if ("prior" in snapshot) {
    const { name, anchors, blocks, offset } = snapshot.prior;
    return new LinearPrior(name, on, anchors, blocks, offset);
  }
  if ("sensor" in snapshot) {
    const { name, root, ...reading } = snapshot.sensor;
    const [sensor] = sensors.filter((each) => each.name === name);
    const observation = { ...reading, sensor, noise: new Whitener(sensor.size, root) };
    return new SensorFactor(observation, on[0], on[1] === parameters ? undefined : on[1], parameters, motion);
  }
  const { floor, start } = snapshot.motion;
  const { integrator: integrated } = workspace;
  const steps = Steps.restore(motion.inputSize, snapshot.motion.steps);
  integrated.run(Float64Array.from(start), steps);
  const factor = new MotionFactor(workspace, [on[0], on[1], parameters], { steps, integrated, floor });
  for (const name of INTEGRATED) factor[name].set(snapshot.motion[name]);
  return factor;
}

function restoreLoss(snapshot: FactorSnapshot, losses: ReadonlyMap<string, Loss> | undefined): Loss | undefined {
  if (!snapshot.loss || !("sensor" in snapshot)) return undefined;
  const { name } = snapshot.sensor;
  const loss = losses?.get(name);
  if (loss) return new MeasurementLoss(loss, snapshot.loss.firstWeight);
  throw new InputError("invalid-argument", `The saved window has a robust loss on "${name}", but none was given.`);
}

/** Replaces all that the chain's graph holds, and returns its variables by index. */
export function restoreChain(
  chain: Chain,
  snapshot: ChainSnapshot,
  sensors: readonly SensorModel[],
  losses: ReadonlyMap<string, Loss> | undefined,
): AnyVariable[] {
  const { graph, nodes, anchors, landmarks } = chain;
  const restoredLosses = snapshot.factors.map((each) => restoreLoss(each, losses));
  for (const factor of graph.factors) graph.removeFactor(factor);
  for (const variable of graph.variables) if (variable !== chain.parameters) graph.removeVariable(variable);
  landmarks.clear();
  anchors.clear();
  nodes.length = 0;

  const variables = snapshot.variables.map((each) => restoreVariable(chain, each));
  const factors = snapshot.factors.map((each, k) => {
    const on = each.variables.map((index) => variables[index]);
    return graph.addFactor(restoreFactor(chain, each, on, sensors), { loss: restoredLosses[k] });
  });
  for (const { variable, elapsed, arrival } of snapshot.nodes) {
    const factor = arrival === undefined ? undefined : factors[arrival];
    nodes.push({
      variable: variables[variable],
      elapsed,
      arrival: factor instanceof MotionFactor ? factor : undefined,
    });
  }
  for (const { name, variable, timing } of snapshot.anchors)
    anchors.set(name, { variable: variables[variable], timing });
  return variables;
}
