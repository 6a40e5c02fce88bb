import { type UpdateResult, startingResult } from "../../estimation/estimator.js";
import { placeLandmark } from "../../estimation/first-sighting.js";
import type { SensorModel } from "../../models/model.js";
import type { Loss } from "../../solver/model/loss.js";
import { Cache } from "../factors/state-view.js";
import type { AnyVariable } from "../variable.js";
import { type Chain, type Node, needsState } from "./chain.js";
import { MeasurementLoss } from "./measurement-loss.js";
import type { OutputPredictor } from "./output-predictor.js";
import { type PendingMeasurement, checkEvaluable } from "./pending-measurement.js";
import { Underweighting } from "./underweighting.js";

const underweightings = /* @__PURE__ */ new Cache<Underweighting>();

/** What an update needs of its window. */
interface WindowAccess {
  /** Variables that no solve has seen yet. */
  readonly fresh: Set<AnyVariable>;
  /** The state at the present time, which is added if there is none. */
  present(): Node;
  /** The estimate at a solved state, or else at the present. */
  predictorAt(node: Node | undefined): OutputPredictor;
  /** Solves, and lets no state leave. */
  solveInPlace(): void;
  /** Has the next estimate solved for, even if the graph is unchanged. */
  invalidate(): void;
}

/** Gates a window's measurements, and puts those that pass on the states of their times. */
export class Updater {
  /** By sensor: the weight with which its measurements are marginalized, where that is not 1. */
  priorWeights = new Map<string, number>();

  constructor(
    private readonly chain: Chain,
    private readonly window: WindowAccess,
  ) {}

  /** Judges all the measurements before it adds any. */
  take(sensor: SensorModel, pending: PendingMeasurement[], gate: number, loss: Loss | undefined): UpdateResult[] {
    const inserted: { node: Node; undo: () => void }[] = [];
    const needed: Node[] = [];
    // A late measurement has the present made a state, which cannot be undone.
    if (this.chain.hasMoved && pending.some(({ elapsed }) => elapsed !== undefined)) {
      for (const { observation, landmark, tooOld } of pending)
        if (!tooOld) checkEvaluable(this.chain, this.window.predictorAt(undefined).belief.mean, observation, landmark);
    }
    try {
      for (const each of pending) this.findState(each, inserted);
      if (pending.some((each) => each.node || this.isFresh(this.linkOf(each)))) this.window.solveInPlace();
      const results = pending.map((each) => this.judge(each, gate));
      const losses = results.map((result, k) => loss && MeasurementLoss.of(loss, pending[k].observation, result));
      const last = results.findLastIndex(({ used, innovation }) => used && innovation.length);
      if (last >= 0) this.underweight(pending[last]);
      results.forEach((result, k) => {
        if (!result.tooOld && needsState(result, sensor)) needed.push(this.add(pending[k], result.used, losses[k]));
      });
      return results;
    } finally {
      // An inserted state without a measurement would push a useful one out. Only the last can be taken back.
      for (const { node, undo } of inserted.reverse()) {
        if (needed.includes(node)) break;
        undo();
      }
    }
  }

  /** Gives a late measurement a state of its own time. */
  private findState(pending: PendingMeasurement, inserted: { node: Node; undo: () => void }[]): void {
    const { observation, elapsed } = pending;
    const { timing } = observation;
    if (elapsed === undefined || !timing) return;
    this.window.present();
    const { node, input, undo } = this.chain.nodeAt(elapsed);
    observation.timing = { ...timing, input, offset: timing.offset + this.chain.intake.elapsed - node.elapsed };
    pending.node = node;
    if (undo) inserted.push({ node, undo });
  }

  /** The previous state or the landmark that a measurement is of, if the graph has it. */
  private linkOf({ observation: { sensor }, landmark }: PendingMeasurement): AnyVariable | undefined {
    if (sensor.previous) return this.chain.anchors.get(sensor.name)?.variable;
    return landmark === undefined ? undefined : this.chain.landmarks.get(landmark);
  }

  private isFresh(variable: AnyVariable | undefined): boolean {
    return variable !== undefined && this.window.fresh.has(variable);
  }

  /** Compares a measurement with the estimate, and leaves the graph as it is. */
  private judge(pending: PendingMeasurement, gate: number): UpdateResult {
    if (pending.tooOld) return { ...startingResult(), used: false, tooOld: true };
    const { observation, landmark, node } = pending;
    const { sensor } = observation;
    const [bound, link] = [this.chain.sensor(sensor), this.linkOf(pending)];
    observation.previousTiming = sensor.previous && this.chain.anchors.get(sensor.name)?.timing;
    const predictor = this.window.predictorAt(node);
    if (link || (!sensor.previous && landmark === undefined)) {
      const score = predictor.innovate(bound, observation, link);
      return { ...startingResult(landmark), ...score, used: score.nis <= gate };
    }
    if (landmark !== undefined) placeLandmark(bound, predictor.belief.mean, observation);
    return startingResult(landmark);
  }

  /** Sets the weight in the prior of all the sensor's measurements, from how well its parameters are known now. */
  private underweight(pending: PendingMeasurement): void {
    const { chain } = this;
    const { observation, node } = pending;
    const bound = chain.sensor(observation.sensor);
    const underweighting = underweightings.get([bound], () => new Underweighting(bound, chain.view.stateSize));
    if (!underweighting.applies) return;
    const { belief } = this.window.predictorAt(node);
    const link = chain.linkValue(observation, this.linkOf(pending));
    this.priorWeights.set(observation.sensor.name, underweighting.weight(belief, observation, link));
  }

  /** Puts a measurement on its state, which it returns. One that is not used only moves its sensor's anchor. */
  private add(pending: PendingMeasurement, used: boolean, loss: Loss | undefined): Node {
    const { chain } = this;
    const { observation, landmark, node = this.window.present() } = pending;
    const { sensor, timing } = observation;
    const isNew = landmark !== undefined && !chain.landmarks.has(landmark);
    if (used) chain.attach(observation, node.variable, landmark, loss);
    if (sensor.previous) chain.anchors.set(sensor.name, { variable: node.variable, timing });
    const added = isNew && chain.landmarks.get(landmark);
    if (added) this.window.fresh.add(added);
    // Also if only an anchor has moved, which lets a state go.
    this.window.invalidate();
    return node;
  }
}
