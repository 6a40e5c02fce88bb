export { Batch } from "./batch.js";
export type { BatchOptions, Keyframe } from "./chain/chain.js";
export type { Factor } from "./factor.js";
export { FactorGraph, checkFactor, type FactorGraphOptions, type FactorOptions } from "./factor-graph.js";
export type { FactorReads } from "./factors/custom-blocks.js";
export {
  customFactor,
  type CostFactorOptions,
  type CustomFactorOptions,
  type VariableValues,
} from "./factors/custom.js";
export { Preintegration, motionFactor, type MotionLinks } from "./factors/preintegration.js";
export { priorFactor } from "./factors/prior.js";
export { sensorFactor, type SensorLinks } from "./factors/sensor.js";
export { SlidingWindow, type WindowOptions } from "./sliding-window.js";
export type { NamedVectors, VariableValue } from "./variable-space.js";
export type { AnyVariable, Variable, VariableOptions } from "./variable.js";
