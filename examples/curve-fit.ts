// A curve fit with standard errors: a gyro's bias settles as it warms up.
import assert from "node:assert/strict";
import { seededRandom } from "lienav";
import { fitCurve } from "lienav/solver";

/** The bias in °/h once it is warm, how much lower it starts, and the time constant in seconds. */
const TRUTH = { warm: 40, rise: 25, tau: 300 };
const NOISE = 0.8;

const random = seededRandom(1);
const t = Array.from({ length: 120 }, (_, i) => 10 * i);
const bias = t.map((time) => TRUTH.warm - TRUTH.rise * Math.exp(-time / TRUTH.tau) + NOISE * random.normal());

// With no `sigma`, the standard errors come from the scatter of the points about the curve.
const { parameters, standardErrors, summary } = await fitCurve({
  model: "warm - rise * exp(-t / tau)",
  variables: { t },
  y: bias,
  start: { warm: 30, rise: 10, tau: 100 },
});

assert(summary.converged, `The fit stopped for this reason: ${summary.reason}`);
for (const name of ["warm", "rise", "tau"] as const) {
  const [value, error] = [parameters[name], standardErrors[name]];
  console.log(`${name} = ${value.toFixed(2)} ± ${error.toFixed(2)}; true ${TRUTH[name]}`);
  assert(Math.abs(value - TRUTH[name]) < 3 * error && error < 0.05 * TRUTH[name], `${name} was not found.`);
}
