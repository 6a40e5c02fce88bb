// Finds out which motions of the whole world a sensor cannot see, from its Jacobian alone.
import { seededRandom } from "../core/random.js";
import { multiply } from "../linalg/dense.js";
import { dot } from "../linalg/vectors.js";
import type { BoundSensor } from "../estimation/bound-sensor.js";
import type { Observation } from "../estimation/estimator.js";
import { type ResetRule, Retraction } from "../estimation/retraction.js";

/** In radians and the state's units: how far from the estimate the Jacobian is sampled, on each axis. */
const SAMPLE_RADIUS = 0.1;
/**
 * The RMS, over rows of unit length, under which a direction counts as unseen. One that is seen gives about half of
 * `SAMPLE_RADIUS`; central differences at UTM coordinates leave up to 1e-4 of one that is not.
 */
const UNSEEN = 1e-3;
/** A column that others explain up to this RMS is their combination, but for rounding. */
const DEPENDENT = 1e-10;

/**
 * The rule that carries exactly what a sensor cannot see. A turn or a translation of the whole world is a fixed
 * direction in right-invariant coordinates. The sensor cannot see it if its Jacobian in those coordinates is zero along
 * it at every state, perhaps together with a fixed change of other parts, such as a bias.
 *
 * The answer depends on the kind of sensor and not on where it is asked, so it can be kept.
 */
export function resetRuleFor(sensor: BoundSensor, mean: Float64Array, observation: Observation): ResetRule {
  const blocks = [...sensor.layout.blocks].map(([name, block]) => {
    const role = block.kind !== "vector" ? "turn" : name === "position" ? "translation" : "other";
    return { role, ...block };
  });
  if (!blocks.some(({ role }) => role === "turn")) return "reset";
  const columns = sampleJacobian(sensor, mean, observation);
  const basis: number[][] = [];
  const [, missesTranslation, missesTurn] = ["other", "translation", "turn"].map((role) =>
    blocks
      .filter((block) => block.role === role)
      .flatMap(({ tangentOffset, tangentSize }) => columns.slice(tangentOffset, tangentOffset + tangentSize))
      .map((column) => extendBasis(basis, column))
      .some((unexplained) => unexplained < UNSEEN),
  );
  return missesTurn ? "right-invariant" : missesTranslation ? "rotation-reset" : "reset";
}

/**
 * The columns of the Jacobians at states around `mean`, stacked, in right-invariant coordinates about `mean`. Each row
 * is scaled so that the sensor's units do not count. There are three rows or more for each column that is not zero.
 */
function sampleJacobian(sensor: BoundSensor, mean: Float64Array, observation: Observation): number[][] {
  const { layout, jacobian, model } = sensor;
  const { tangentSize: n, groupSize } = layout;
  const { value, timing, landmarkPosition } = observation;
  const reading = { value, timing: timing && { input: timing.input, offset: 0, followsDelay: false } };
  const [retraction, random] = [new Retraction(layout), seededRandom(1)];
  const [state, delta, row] = [mean.slice(), new Float64Array(n), new Float64Array(n)];
  const columns = Array.from({ length: n }, (): number[] => []);
  const isUsed = (column: number[]): boolean => column.some((entry) => entry !== 0);
  for (let sample = 0; sample < 6 || sample * model.size < 3 * columns.filter(isUsed).length; sample++) {
    for (let i = 0; i < groupSize; i++) delta[i] = SAMPLE_RADIUS * (2 * random.uniform() - 1);
    state.set(mean);
    retraction.move(state, delta);
    const carried = retraction.findResetJacobian(state, "right-invariant");
    sensor.evaluate(state, reading, landmarkPosition, true);
    for (let i = 0; i < model.size; i++) {
      const inWorldAxes = jacobian.subarray(i * n, (i + 1) * n);
      const length = Math.sqrt(dot(inWorldAxes, inWorldAxes));
      if (!(length > 0 && length < Infinity)) continue;
      row.set(inWorldAxes);
      multiply(inWorldAxes, carried, row, 1, groupSize, groupSize);
      columns.forEach((column, j) => column.push(row[j] / length));
    }
  }
  return columns;
}

/** A Gram-Schmidt step, in place. Gives the RMS of what the orthonormal `basis` did not explain of `column`. */
function extendBasis(basis: number[][], column: number[]): number {
  for (const unit of basis) {
    const along = dot(unit, column);
    unit.forEach((entry, i) => (column[i] -= along * entry));
  }
  const length = Math.sqrt(dot(column, column));
  const unexplained = length / Math.sqrt(column.length || 1);
  if (unexplained > DEPENDENT) basis.push(column.map((entry) => entry / length));
  return unexplained;
}
