/** The changes over which the noise and the update rate are taken. */
const CHANGES = 20;
/** A step of more than this many quanta is noise that the sensor resolves. One of a coarse sensor at rest is less. */
const QUANTA = 4;

export interface FreezeSnapshot {
  last: number[];
  /** The smallest change of any component so far. */
  quantum: number;
  /** The share of the recent changes that were well above the quantum. */
  noisy: number;
  /** The usual number of rows that one reading lasts, which is more than 1 where a logger is faster than its sensor. */
  hold: number;
  /** The rows that the present reading has lasted. */
  rows: number;
}

export const freezeSnapshot = (): FreezeSnapshot => ({ last: [], quantum: Infinity, noisy: 0, hold: 1, rows: 0 });

/** Whether the readings have so far been too noisy to repeat by chance. */
export const isNoisy = ({ noisy }: FreezeSnapshot): boolean => noisy > 0.5;

const isStuck = (state: FreezeSnapshot): boolean => isNoisy(state) && state.rows > 2 * state.hold + 0.5;

/** Takes the next reading, `values` from `from` to before `to`. True if it repeats more often than a live sensor's can. */
export function repeats(state: FreezeSnapshot, values: ArrayLike<number>, from = 0, to = values.length): boolean {
  const { last } = state;
  let step = 0;
  for (let i = from; i < to; i++) {
    const change = state.rows ? Math.abs(values[i] - last[i - from]) : 0;
    if (change > 0 && change < state.quantum) state.quantum = change;
    if (change > step) step = change;
    last[i - from] = values[i];
  }
  if (step > 0) {
    if (!isStuck(state)) state.hold += (state.rows - state.hold) / CHANGES;
    state.noisy += (Number(step > QUANTA * state.quantum) - state.noisy) / CHANGES;
    state.rows = 0;
  }
  state.rows++;
  return isStuck(state);
}
