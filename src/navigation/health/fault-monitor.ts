import { EstimationError } from "../../core/errors.js";
import { type Finding, rounded } from "../../core/findings.js";
import { stampText } from "../../core/series.js";
import { type Estimator, type UpdateResult, startingResult } from "../../estimation/estimator.js";
import type { SensorModel } from "../../models/model.js";
import type { Measurement } from "../../models/noise.js";
import type { MotionFeed, SensorFeed } from "../recording.js";
import { Gate, type GateSnapshot, PATIENCE } from "./gate.js";
import { recoveryInflation } from "./recovery.js";
import type { CovarianceInflation } from "../detectors/pseudo-measurement.js";

/** One sensor's resets, and of the one with the largest miss: when, and how far. */
interface Resets {
  count: number;
  time: number;
  miss: number;
}

interface Recovery {
  /** To be added to the covariance in the next step. */
  inflation: CovarianceInflation | null;
  /** The number of the last attempt, and its time. */
  attempt: number;
  time: number;
  resets: Resets[];
}

export interface MonitorSnapshot {
  gates: GateSnapshot[];
  recovery: Recovery;
}

/** Stands between the sensors and any estimator: rejects outliers, and widens an estimate that has lost the truth. */
export class FaultMonitor {
  private readonly gates: Gate[];
  private recovery: Recovery;

  constructor(
    private readonly estimator: Estimator,
    private readonly motion: MotionFeed,
    private readonly sensors: readonly SensorFeed[],
    start: number,
  ) {
    this.gates = sensors.map(({ model, gate }) => new Gate(model.size, gate, start));
    const resets = sensors.map(() => ({ count: 0, time: 0, miss: 0 }));
    this.recovery = { inflation: null, attempt: 0, time: -Infinity, resets };
  }

  get state(): MonitorSnapshot {
    return { gates: this.gates.map(({ state }) => state), recovery: this.recovery };
  }

  set state({ gates, recovery }: MonitorSnapshot) {
    this.gates.forEach((gate, i) => (gate.state = gates[i]));
    this.recovery = recovery;
  }

  /** Whether the next step must widen the covariance, by `takeInflation`. */
  get isLost(): boolean {
    return this.recovery.inflation !== null;
  }

  /** Adds to the inflation of a reset. */
  widenAlso(more: CovarianceInflation = {}): void {
    const { inflation } = this.recovery;
    for (const [part, sigmas] of Object.entries(more))
      if (inflation) inflation[part] = sigmas.map((sigma, i) => Math.hypot(sigma, inflation[part]?.[i] ?? 0));
  }

  takeInflation(): CovarianceInflation | undefined {
    const { inflation } = this.recovery;
    this.recovery.inflation = null;
    return inflation ?? undefined;
  }

  update(sensor: number, measurement: Measurement, time: number): UpdateResult {
    const { model, pseudo } = this.sensors[sensor];
    const gate = this.gates[sensor];
    const result = this.attempt(model, measurement, gate.limitAt(time));
    if (!result) return { ...startingResult(), used: false };
    // A rejected pseudo-measurement only means that its assumption does not hold. A relative one cannot be locked out.
    if (pseudo) return result;
    const isNew = !gate.state.recovering;
    const factor = gate.judge(result, time);
    if (!factor || model.previous || this.isLost) return result;
    this.reset(sensor, factor, time);
    if (isNew) this.count(sensor, result, time);
    return result;
  }

  findings(): Finding[] {
    return this.recovery.resets.flatMap(({ count, time, miss }, sensor): Finding[] => {
      if (!count) return [];
      const when = `t = ${stampText(this.motion.log.epoch, time)}`;
      const lost = `The estimate was reset to follow ${this.sensors[sensor].model.name} ${count > 1 ? `${count} times, most ` : ""}at ${when}`;
      const message = `${lost}, with an innovation of ${rounded(miss)}. Its uncertainty was widened until the measurements fitted again.`;
      return [{ code: "reset", message }];
    });
  }

  /** Undefined for a sighting that cannot be evaluated at a sound estimate, as of a point straight overhead. */
  private attempt(model: SensorModel, measurement: Measurement, gate: number): UpdateResult | undefined {
    const { estimator } = this;
    try {
      return estimator.update(model, measurement, { gate });
    } catch (error) {
      if (!(model.landmark && error instanceof EstimationError && error.code === "evaluation-failed")) throw error;
      const { mean, covariance } = estimator.belief;
      if (mean.every(Number.isFinite) && covariance.every(Number.isFinite)) return undefined;
      throw error;
    }
  }

  private reset(sensor: number, factor: number, time: number): void {
    const { recovery, estimator, motion } = this;
    recovery.attempt = time - recovery.time < PATIENCE / 2 ? recovery.attempt + 1 : 0;
    recovery.time = time;
    recovery.inflation = recoveryInflation(
      estimator.belief,
      motion.model,
      this.sensors[sensor].model,
      factor,
      recovery.attempt,
    );
  }

  private count(sensor: number, { innovation }: UpdateResult, time: number): void {
    const resets = this.recovery.resets[sensor];
    const miss = Math.hypot(...innovation);
    resets.count++;
    if (miss > resets.miss) Object.assign(resets, { time, miss });
  }
}
