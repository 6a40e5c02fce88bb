import { GrowingArray } from "../core/growing-array.js";
import type { Belief } from "../estimation/belief.js";
import type { StepExtras } from "../estimation/propagator.js";
import { Steps } from "../estimation/steps.js";
import type { Observation } from "../estimation/estimator.js";

/** The most steps, and the most other events, between two checkpoints. */
const SEGMENT_LENGTH = 512;

/** A checkpoint of the filter, and all that it was fed from there to the next. */
export interface Segment {
  start: Belief;
  steps: Steps;
  /** The measurements that were used. */
  events: { afterSteps: number; observation: Observation }[];
  /** For each estimate that is wanted: the steps and the events before it, and its time. */
  marks: GrowingArray;
}

/** A filter's run, small enough to keep whole: its inputs, and a covariance only now and then. */
export class History {
  readonly segments: Segment[] = [];
  private open: Segment | undefined;

  constructor(
    private readonly belief: Belief,
    private readonly inputSize: number,
  ) {}

  /** Call it before the belief changes, so that a checkpoint can be made if one is due. */
  prepare(): void {
    this.open = this.openSegment();
  }

  /** A step that has succeeded since `prepare`. */
  step(input: Float64Array, dt: number, extras: StepExtras | undefined): void {
    this.open?.steps.push(input, dt, extras);
  }

  /** An update that has succeeded since `prepare`. */
  correction(observation: Observation): void {
    this.open?.events.push({ afterSteps: this.open.steps.count, observation });
  }

  mark(time: number): void {
    const { marks, steps, events } = this.openSegment();
    marks.push(steps.count);
    marks.push(events.length);
    marks.push(time);
  }

  private openSegment(): Segment {
    const last = this.segments.at(-1);
    if (last && last.steps.count < SEGMENT_LENGTH && last.events.length < SEGMENT_LENGTH) return last;
    const segment = {
      start: this.belief.clone(),
      steps: new Steps(this.inputSize),
      events: [],
      marks: new GrowingArray(),
    };
    this.segments.push(segment);
    return segment;
  }
}
