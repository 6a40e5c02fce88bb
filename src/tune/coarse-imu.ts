// A search runs the filter a hundred times, and most of a run goes into IMU rows. So they are merged beforehand.
import { gamma1Inverse } from "../lie/kernels/gamma.js";
import { quaternionExp, quaternionLog, quaternionProduct, rotateVector } from "../lie/quaternion.js";
import type { MotionFeed, MotionRows } from "../navigation/recording.js";
import { isGap } from "../core/series.js";

/** Seconds. */
const COARSE_INTERVAL = 0.05;

export type SampledRows = MotionRows & Pick<MotionFeed, "sampling">;

/** Input `i` between `row` and the one before, as a mean rate. */
function meanBefore({ log: { time }, inputs, sampling }: SampledRows, i: number, row: number): number {
  const [before, at] = [inputs[i][row - 1], inputs[i][row]];
  if (sampling === "increments") return at / (time[row] - time[row - 1]);
  return sampling === "instant" ? 0.5 * (before + at) : sampling === "ending" ? at : before;
}

/** The same motion in fewer rows, each the constant input that gives the same turn and change of velocity. */
export function coarseImu(fine: SampledRows): SampledRows {
  const { time } = fine.log;
  const merged = Math.round(COARSE_INTERVAL / fine.interval);
  if (merged < 2) return fine;
  const scale = fine.sampling === "increments" ? 1 / fine.interval : 1;
  const asRate = (row: number): number[] => [time[row], ...fine.inputs.map((column) => column[row] * scale)];
  const rows = [asRate(0)];
  const [turn, halfStep, inverse] = [4, 4, 9].map((size) => new Float64Array(size));
  const [angle, force, velocity] = [0, 1, 2].map(() => new Float64Array(3));
  const endsGap = (row: number): boolean => isGap(time[row] - time[row - 1], merged * fine.interval);
  for (let row = 1; row < time.length;) {
    if (endsGap(row)) {
      rows.push(asRate(row++));
      continue;
    }
    const first = row;
    turn.fill(0)[0] = 1;
    velocity.fill(0);
    for (; row < Math.min(time.length, first + merged) && !endsGap(row); row++) {
      const dt = time[row] - time[row - 1];
      for (let i = 0; i < 3; i++) {
        angle[i] = 0.5 * dt * meanBefore(fine, i, row);
        force[i] = meanBefore(fine, 3 + i, row);
      }
      quaternionExp(angle, halfStep);
      quaternionProduct(turn, halfStep, turn);
      rotateVector(turn, force, force);
      quaternionProduct(turn, halfStep, turn);
      for (let i = 0; i < 3; i++) velocity[i] += force[i] * dt;
    }
    // Δv = Γ₁(ω·dt)·f·dt.
    quaternionLog(turn, angle);
    gamma1Inverse(angle, inverse);
    const impulse = [0, 3, 6].map((at) => velocity.reduce((sum, each, j) => sum + inverse[at + j] * each, 0));
    const span = time[row - 1] - time[first - 1];
    rows.push([time[row - 1], ...[...angle, ...impulse].map((total) => total / span)]);
  }
  const [stamps, ...inputs] = rows[0].map((_, i) => Float64Array.from(rows, (values) => values[i]));
  const log = { ...fine.log, time: stamps, columns: {} };
  return { log, inputs, sampling: "ending", interval: merged * fine.interval };
}
