/** The rows over which the roughness is taken. */
const ROWS = 20;
/**
 * Second differences as shares of the first. White noise gives √3, and all three axes of a noisy triad are below
 * `STRAIGHT` about once in a million rows.
 */
const [ROUGH, STRAIGHT] = [0.3, 0.01];

export interface LineSnapshot {
  last: number[];
  slope: number[];
  /** The share of the recent rows that were rough. */
  rough: number;
}

export const lineSnapshot = (): LineSnapshot => ({ last: [0, 0, 0], slope: [0, 0, 0], rough: 0 });

/** Takes a triad's next reading. True if a noisy sensor runs along a straight line, as where a tool has filled a dropout. */
export function isInterpolated(state: LineSnapshot, values: Float64Array, first: number): boolean {
  const { last, slope } = state;
  let [step, bend] = [0, 0];
  for (let i = 0; i < 3; i++) {
    const change = values[first + i] - last[i];
    step = Math.max(step, Math.abs(change));
    bend = Math.max(bend, Math.abs(change - slope[i]));
    last[i] = values[first + i];
    slope[i] = change;
  }
  if (state.rough > 0.5 && bend < STRAIGHT * step) return true;
  state.rough += (Number(bend > ROUGH * step) - state.rough) / ROWS;
  return false;
}
