import { Belief } from "../estimation/belief.js";
import type { Observation } from "../estimation/estimator.js";
import type { StateLayout } from "../estimation/layout.js";
import type { ResetRule } from "../estimation/retraction.js";
import { FilterCore } from "./core.js";
import { RtsRecursion } from "./rts-recursion.js";
import type { Segment } from "./history.js";

const MARK_FIELDS = 3;
/** Each keeps less unobservable than the next, so a history needs only the first that any of its updates took. */
const RULES: readonly ResetRule[] = ["reset", "rotation-reset", "right-invariant", "left-invariant"];

/** The filter from one moment of interest to the next: some steps, and then perhaps an update. */
class Leg {
  /** The filter's estimate at its start, until the backward pass makes it the smoothed one. */
  readonly start: Belief;
  /** F·P over the steps, and the covariance that they lead to. */
  readonly cross: Float64Array;
  readonly predicted: Float64Array;
  /** The mean around the update. */
  readonly before: Float64Array;
  readonly after: Float64Array;
  isMarked = false;
  hasSteps = false;
  observation: Observation | undefined;

  constructor(layout: StateLayout) {
    this.start = new Belief(layout);
    this.cross = this.start.covariance.slice();
    this.predicted = this.start.covariance.slice();
    this.before = this.start.mean.slice();
    this.after = this.start.mean.slice();
  }
}

/** Smooths a filter's history one segment at a time, running the filter again from each checkpoint. */
export class BackwardPass {
  private readonly core: FilterCore;
  private readonly rts: RtsRecursion;
  /** Of the segment in hand: its legs, and the estimate for each of its marks. */
  private readonly legs: Leg[] = [];
  private legCount = 0;
  /** Carries a covariance from the filter's mean to the smoothed one. */
  private rule: ResetRule = "reset";
  private readonly marked: Belief[] = [];

  /** @param filter At the end of its history. */
  constructor({ settings, belief: { layout, covariance } }: FilterCore) {
    this.core = new FilterCore(settings, new Belief(layout));
    this.rts = new RtsRecursion(layout);
    this.rts.covariance.set(covariance);
  }

  /**
   * A first sweep from the end finds the smoothed estimate where each segment ends. With those, the segments can be
   * smoothed first to last, so that estimates come out in time order and none has to be kept.
   */
  *run(segments: readonly Segment[], onProgress?: (fraction: number) => void): Generator<[number, Belief]> {
    const { rts } = this;
    const taken = new Set(segments.flatMap(({ events }) => events.map((each) => this.core.ruleFor(each.observation))));
    this.rule = RULES.find((rule) => taken.has(rule)) ?? "reset";
    const atEnds: Float64Array[] = [];
    for (let i = segments.length - 1; i >= 0; i--) {
      atEnds.push(rts.data.slice());
      if (i > 0) this.sweep(segments[i], 0);
      onProgress?.((0.2 * atEnds.length) / segments.length);
    }
    for (const [i, segment] of segments.entries()) {
      const marks = segment.marks.length / MARK_FIELDS;
      rts.data.set(atEnds[segments.length - 1 - i]);
      if (marks) this.sweep(segment, marks);
      for (let mark = 0; mark < marks; mark++) yield [segment.marks.data[MARK_FIELDS * mark + 2], this.marked[mark]];
      onProgress?.(0.2 + 0.8 * ((i + 1) / segments.length));
    }
  }

  /** Runs the recursion from the segment's end to its start, and leaves the first `marks` estimates in `marked`. */
  private sweep(segment: Segment, marks: number): void {
    const { rts } = this;
    this.replay(segment, marks);
    for (let i = this.legCount - 1; i >= 0; i--) {
      const { start, cross, predicted, before, after, isMarked, hasSteps, observation } = this.legs[i];
      if (observation) this.backThroughUpdate(before, after, observation);
      if (hasSteps) rts.backThroughSteps(start.covariance, cross, predicted);
      if (isMarked) rts.applyTo(start, this.rule);
    }
  }

  /** Retraces `FilterCore.correct`. It destroys `after`. */
  private backThroughUpdate(before: Float64Array, after: Float64Array, observation: Observation): void {
    const { core, rts } = this;
    const [rule, column, { timing }] = [core.ruleFor(observation), core.delayColumnOf(observation), observation];
    if (!timing || column < 0) return rts.backThroughUpdate(before, after, rule);
    const { sensor } = core.innovationOf(observation.sensor);
    const change = sensor.delayAt(after) - sensor.delayAt(before);
    rts.transform(core.delayShift.toSensorTime(after, timing.input, column, change));
    rts.backThroughUpdate(before, after, rule);
    rts.transform(core.delayShift.toMotionTime(before, timing.input, column));
  }

  private replay({ start, events, steps, marks: { data: places } }: Segment, marks: number): void {
    const { core } = this;
    const { belief, propagator } = core;
    belief.set(start);
    this.legCount = 0;
    let leg = this.beginLeg();
    for (let step = 0, event = 0, mark = 0; ;) {
      if (mark < marks && places[MARK_FIELDS * mark] === step && places[MARK_FIELDS * mark + 1] === event) {
        if (leg.hasSteps) {
          leg.predicted.set(belief.covariance);
          leg = this.beginLeg();
        }
        leg.isMarked = true;
        this.marked[mark++] = leg.start;
      } else if (event < events.length && events[event].afterSteps === step) {
        const { observation } = events[event++];
        leg.predicted.set(belief.covariance);
        leg.before.set(belief.mean);
        core.innovate(observation);
        core.correct(observation);
        leg.after.set(belief.mean);
        leg.observation = observation;
        leg = this.beginLeg();
      } else if (step < steps.count) {
        steps.replay(step++, propagator);
        propagator.transition.multiply(leg.cross);
        leg.hasSteps = true;
      } else return leg.predicted.set(belief.covariance);
    }
  }

  private beginLeg(): Leg {
    const { belief } = this.core;
    const leg = (this.legs[this.legCount++] ??= new Leg(belief.layout));
    leg.start.set(belief);
    leg.cross.set(belief.covariance);
    leg.isMarked = leg.hasSteps = false;
    leg.observation = undefined;
    return leg;
  }
}
