import type { Belief } from "../../estimation/belief.js";
import type { Measurement } from "../../models/noise.js";

/** Plain data: numbers, booleans, and arrays and objects of them. */
export type SourceSnapshot = object;

/** For parts of the state by name, the sigmas to add. */
export type CovarianceInflation = Record<string, number[]>;

/** For a sensor without a stream: follows the motion, and gives a measurement whenever its assumption holds. */
export interface PseudoMeasurementSource {
  /** All that it knows of the past. Assigning to it takes the source to that moment. */
  state: SourceSnapshot;
  /** Called after each interval of the motion, with its mean input. `isGuess` if that input was not all measured. */
  after(input: Float64Array, dt: number, isGuess: boolean, belief: Belief): Measurement | undefined;
  /** Called when another sensor has shown the estimate to be lost. Returns the sigmas that its updates wrongly removed. */
  doubt?(): CovarianceInflation | undefined;
}

/** Whether a row that ends after `seconds` is the one nearest to `period`. The odd share avoids ties at common rates. */
export function reaches(period: number, seconds: number, dt: number): boolean {
  return seconds + 0.37 * dt >= period;
}

/** Gives the same measurement `rate` times a second. */
export class PeriodicSource implements PseudoMeasurementSource {
  state = { waited: 0 };

  constructor(
    private readonly rate: number,
    private readonly measurement: Measurement,
  ) {}

  after(_: Float64Array, dt: number): Measurement | undefined {
    const { state, rate } = this;
    state.waited += dt;
    if (!reaches(1 / rate, state.waited, dt)) return undefined;
    state.waited = Math.min(state.waited - 1 / rate, dt);
    return this.measurement;
  }
}
