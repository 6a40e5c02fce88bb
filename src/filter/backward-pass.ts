import { Belief } from "../models/binding/belief.js";
import type { Steps } from "../models/binding/steps.js";
import type { Observation } from "../models/estimator.js";
import { Adjoint, type UpdateRecord } from "./adjoint.js";
import { FilterCore } from "./core.js";
import { SEGMENT_LENGTH, type Segment } from "./history.js";

const MARK_FIELDS = 3;

/** Smooths a filter's history one segment at a time, running the filter again from each checkpoint. */
export class BackwardPass {
  private readonly core: FilterCore;
  private readonly adjoint: Adjoint;
  private readonly correction: Float64Array;
  // Of the segment in hand:
  private readonly coefficients: Float64Array;
  private readonly updates: UpdateRecord[] = [];
  private readonly marked: Belief[] = [];

  constructor({ settings, belief: { layout } }: FilterCore) {
    this.core = new FilterCore(settings, new Belief(layout));
    const { entries, coefficients } = this.core.propagator.motion;
    this.adjoint = new Adjoint(layout, entries);
    this.correction = new Float64Array(layout.tangentSize);
    this.coefficients = new Float64Array(SEGMENT_LENGTH * coefficients.length);
  }

  /**
   * A first sweep from the end finds the adjoint where each segment ends. With those, the segments can be smoothed
   * first to last, so that estimates come out in time order and none has to be kept.
   */
  *run(segments: readonly Segment[], onProgress?: (fraction: number) => void): Generator<[number, Belief]> {
    const { adjoint } = this;
    const atEnds: Float64Array[] = [];
    for (let i = segments.length - 1; i >= 0; i--) {
      atEnds.push(adjoint.data.slice());
      if (i > 0) this.sweep(segments[i], 0);
      onProgress?.((0.25 * atEnds.length) / segments.length);
    }
    for (const [i, segment] of segments.entries()) {
      const marks = segment.marks.length / MARK_FIELDS;
      adjoint.data.set(atEnds[segments.length - 1 - i]);
      if (marks) this.sweep(segment, marks);
      for (let mark = 0; mark < marks; mark++) yield [segment.marks.data[MARK_FIELDS * mark + 2], this.marked[mark]];
      onProgress?.(0.25 + (0.75 * (i + 1)) / segments.length);
    }
  }

  /** Takes the adjoint from the segment's end to its start, and leaves the first `marks` estimates in `marked`. */
  private sweep(segment: Segment, marks: number): void {
    const { core, adjoint, marked, updates } = this;
    const { events, steps } = segment;
    const isMarked = (mark: number, step: number, event: number): boolean =>
      mark >= 0 &&
      mark < marks &&
      segment.marks.data[MARK_FIELDS * mark] === step &&
      segment.marks.data[MARK_FIELDS * mark + 1] === event;
    while (marked.length < marks) marked.push(new Belief(core.belief.layout));

    core.belief.set(segment.start);
    let [step, event, mark] = [0, 0, 0];
    for (;;) {
      if (isMarked(mark, step, event)) marked[mark++].set(core.belief);
      else if (event < events.length && events[event].afterSteps === step)
        updates[event] = this.replayUpdate(events[event++].observation);
      else if (step < steps.count) this.replayStep(steps, step++);
      else break;
    }
    for (;;) {
      if (isMarked(mark - 1, step, event)) this.smooth(marked[--mark]);
      else if (event > 0 && events[event - 1].afterSteps === step) adjoint.backThroughUpdate(updates[--event]);
      else if (step > 0)
        adjoint.backThroughStep(this.coefficients, --step * core.propagator.motion.coefficients.length);
      else break;
    }
  }

  private replayStep(steps: Steps, step: number): void {
    const { propagator } = this.core;
    steps.replay(step, propagator);
    this.coefficients.set(propagator.motion.coefficients, step * propagator.motion.coefficients.length);
  }

  private replayUpdate(observation: Observation): UpdateRecord {
    const { core } = this;
    core.innovate(observation);
    const { value, jacobian, spread } = core.correct(observation);
    return {
      value: value.slice(),
      jacobian: jacobian.slice(),
      spread: spread.slice(),
      carry: core.retraction.carry.slice(),
    };
  }

  private smooth(belief: Belief): void {
    this.adjoint.applyTo(belief, this.correction);
    this.core.retraction.apply(belief, this.correction, this.core.settings.rule);
  }
}
