import { GrowingArray } from "../core/growing-array.js";
import type { Belief } from "../models/binding/belief.js";
import type { Timing } from "../models/binding/bound-sensor.js";
import type { Observation } from "../models/estimator.js";
import type { FilterListener } from "./invariant-ekf.js";

/** The most steps, and the most other events, between two checkpoints. */
export const SEGMENT_LENGTH = 512;

/** A measurement that was used. */
export interface Event {
  afterSteps: number;
  observation: Observation;
  timing: Timing | undefined;
}

/** A checkpoint of the filter, and all that it was fed from there to the next. */
export class Segment {
  /** For each step, dt and the input. */
  readonly steps: Float64Array;
  stepCount = 0;
  /** By the number of the step that they belong to. */
  readonly inputSigmas = new Map<number, Float64Array>();
  readonly events: Event[] = [];
  /** For each estimate that is wanted: the steps and the events before it, and its time. */
  readonly marks = new GrowingArray();

  constructor(
    readonly start: Belief,
    inputSize: number,
  ) {
    this.steps = new Float64Array(SEGMENT_LENGTH * (1 + inputSize));
  }
}

/** A filter's run, small enough to keep whole: its inputs, and a covariance only now and then. */
export class History implements FilterListener {
  readonly segments: Segment[] = [];

  constructor(
    private readonly belief: Belief,
    private readonly inputSize: number,
  ) {}

  step(input: Float64Array, dt: number, inputSigma: Float64Array | undefined): void {
    const segment = this.openSegment();
    const at = segment.stepCount * (1 + input.length);
    segment.steps[at] = dt;
    for (let i = 0; i < input.length; i++) segment.steps[at + 1 + i] = input[i];
    if (inputSigma) segment.inputSigmas.set(segment.stepCount, inputSigma);
    segment.stepCount++;
  }

  correction(observation: Observation, timing: Timing | undefined): void {
    const segment = this.openSegment();
    segment.events.push({
      afterSteps: segment.stepCount,
      observation,
      timing: timing && { ...timing, input: timing.input.slice() },
    });
  }

  mark(time: number): void {
    const { marks, stepCount, events } = this.openSegment();
    marks.push(stepCount);
    marks.push(events.length);
    marks.push(time);
  }

  private openSegment(): Segment {
    const last = this.segments.at(-1);
    if (last && last.stepCount < SEGMENT_LENGTH && last.events.length < SEGMENT_LENGTH) return last;
    const segment = new Segment(this.belief.clone(), this.inputSize);
    this.segments.push(segment);
    return segment;
  }
}
