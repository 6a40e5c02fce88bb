// A delay shows in how fast a measurement changes. At rest the estimated rate is noise, and an estimator that took it
// for motion would learn a false delay.
import type { Belief } from "./belief.js";
import type { BoundSensor } from "./bound-sensor.js";
import type { Observation } from "./estimator.js";
import type { Timing } from "./moment.js";

/** A delay is observable only if the measurement's rate of change exceeds this many of its own sigmas. */
const SIGNIFICANT_RATE = 5;

/** How fast one component of a residual changes with the delay. */
interface Rate {
  value: number;
  variance: number;
}

let scratch = new Float64Array();

/** From the sensor's last Jacobian, which must be at the belief's mean. */
function ratesOf(sensor: BoundSensor, { covariance, layout }: Belief, { input }: Timing): Rate[] {
  const { delayColumn, jacobian } = sensor;
  const n = layout.tangentSize;
  if (scratch.length < jacobian.length) scratch = new Float64Array(jacobian.length);
  const byState = scratch;
  sensor.now.rateJacobian(jacobian, input, byState);
  const rates: Rate[] = [];
  for (let at = 0; at < jacobian.length; at += n) {
    // A rate depends on few parts of the state.
    let variance = 0;
    for (let i = 0; i < n; i++) {
      if (byState[at + i] === 0) continue;
      for (let j = 0; j < n; j++) variance += byState[at + i] * covariance[i * n + j] * byState[at + j];
    }
    rates.push({ value: jacobian[at + delayColumn], variance });
  }
  return rates;
}

function isSignificant({ value, variance }: Rate): boolean {
  return value ** 2 > SIGNIFICANT_RATE ** 2 * variance;
}

/** Whether the sensor's last Jacobian shows a clear rate of change. */
export function showsDelay(sensor: BoundSensor, belief: Belief, timing: Timing): boolean {
  return ratesOf(sensor, belief, timing).some(isSignificant);
}

/** The same moment for a delay that is fixed at its value in `mean`. */
export function atFixedDelay(sensor: BoundSensor, mean: Float64Array, { input, offset }: Timing): Timing {
  return { input, offset: offset - sensor.delayAt(mean), followsDelay: false };
}

/**
 * Pins an observation to the present delay unless it `showsDelay`. True if it did. The body may be moving all the same,
 * so the error that this leaves, the rate times the delay's error, is added to the observation's noise.
 */
export function pinDelayAtRest(sensor: BoundSensor, belief: Belief, observation: Observation): boolean {
  const { timing } = observation;
  if (sensor.delayColumn < 0 || !timing?.followsDelay) return false;
  const rates = ratesOf(sensor, belief, timing);
  if (rates.some(isSignificant)) return false;
  const delayVariance = belief.covariance[sensor.delayColumn * (belief.layout.tangentSize + 1)];
  observation.noise = observation.noise.widened(
    rates.flatMap((row, i) =>
      rates.map(({ value }, j) => delayVariance * (row.value * value + (i === j ? row.variance : 0))),
    ),
  );
  Object.assign(timing, atFixedDelay(sensor, belief.mean, timing));
  return true;
}
