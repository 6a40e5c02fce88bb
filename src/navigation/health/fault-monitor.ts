import { EstimationError } from "../../core/errors.js";
import type { Finding } from "../../core/findings.js";
import { type Estimator, type UpdateResult, startingResult } from "../../estimation/estimator.js";
import type { Measurement } from "../../models/noise.js";
import { repeats } from "../detectors/freeze.js";
import type { CovarianceInflation } from "../detectors/pseudo-measurement.js";
import type { Recording, SensorFeed } from "../recording.js";
import type { Observable } from "../sources.js";
import { biasInflation, resetInflation, withImplied } from "./recovery.js";
import { EDGE, type HealthSnapshot, PATIENCE, SensorHealth } from "./sensor-health.js";

/** Seconds of measurements, and the fewest, from which a smoother learns how an outage went. */
const [AFTER_OUTAGE, FEWEST_AFTER_OUTAGE] = [1.5, 3.5];
/** In SI units. No measurement comes near it, but an overflowed float does. */
const LARGEST_INNOVATION = 1e12;

/** An update, with its NIS over the limit of its test. */
export interface TestedUpdate extends UpdateResult {
  ratio: number;
}

export interface MonitorSnapshot {
  sensors: Partial<HealthSnapshot>[];
  /** For each sensor: when its bias was last reset, and when another sensor last observed all that it does. */
  biasResets: number[];
  backedUntil: number[];
  /** To be added to the covariance in the next step. */
  inflation: CovarianceInflation | null;
  /** The last reset of the navigation states, and how many came shortly before it. */
  reset: { time: number; attempt: number; isCounted?: boolean };
}

/** Stands between the sensors and any estimator, and decides who is wrong when they disagree. */
export class FaultMonitor {
  readonly health: SensorHealth[];
  readonly state: MonitorSnapshot;

  constructor(
    private readonly estimator: Estimator,
    private readonly recording: Pick<Recording, "motion" | "sensors">,
    start: number,
    saved?: MonitorSnapshot,
  ) {
    const { sensors } = recording;
    this.health = sensors.map(({ model, gate }, i) => new SensorHealth(model.size, gate, start, saved?.sensors[i]));
    const never = (): number[] => sensors.map(() => -Infinity);
    this.state = {
      ...{ biasResets: never(), backedUntil: never(), inflation: null, reset: { time: -Infinity, attempt: 0 } },
      ...saved,
      sensors: this.health.map(({ state }) => state),
    };
  }

  /** Whether the next step must widen the covariance, by `takeInflation`. */
  get isResetting(): boolean {
    return this.state.inflation !== null;
  }

  inflate(more: CovarianceInflation = {}): void {
    const inflation = (this.state.inflation ??= {});
    for (const [part, sigmas] of Object.entries(more))
      inflation[part] = sigmas.map((sigma, i) => Math.hypot(sigma, inflation[part]?.[i] ?? 0));
  }

  takeInflation(): CovarianceInflation | undefined {
    const { inflation } = this.state;
    this.state.inflation = null;
    return inflation ?? undefined;
  }

  /** Undefined for a repeated reading that is passed over without being an outlier. */
  update(index: number, measurement: Measurement, time: number): TestedUpdate | undefined {
    const [sensor, health, { backedUntil }] = [this.recording.sensors[index], this.health[index], this.state];
    const limit = health.limitAt(time);
    // A rejected pseudo-measurement only means that its assumption does not hold.
    if (sensor.pseudo ?? sensor.gate === false) return this.attempt(sensor, measurement, limit, limit);
    const { state } = health;
    const isBacked = this.isBacked(index, time);
    if (isBacked) backedUntil[index] = time;
    else if (state.status === "failed" && time - backedUntil[index] > 3 * PATIENCE) health.restart(time);
    const value = typeof measurement.value === "number" ? [measurement.value] : Array.from(measurement.value);
    const isAtRest = state.status === "healthy" && "velocity" in sensor.model.reads && !value.some(Boolean);
    const isStuck = repeats(state.freeze, value) && !isAtRest;
    const isWithheld = state.status === "failed" || (isStuck && isBacked);
    const result = this.attempt(sensor, measurement, isWithheld ? 0 : limit, limit);
    if (!result.innovation.length || !(Math.hypot(...result.innovation) < LARGEST_INNOVATION)) return result;

    const disagrees = health.test(result, limit, time);
    if (isStuck && isWithheld && (disagrees || !health.isActive(time))) health.fail(time);
    else if (disagrees && !sensor.model.previous) this.resolve(index, result, time, { isBacked, isStuck });
    else if (state.status === "failed" && state.misses) health.fail(time);
    else if (state.status === "failed" && time >= state.until) health.restart(time);
    health.log.note(state.status, isStuck ? "frozen" : disagrees || state.misses ? "outliers" : "suspected", time);
    return isStuck && isWithheld && state.status === "healthy" ? undefined : result;
  }

  findings(): Finding[] {
    const { sensors, motion } = this.recording;
    return this.health.flatMap(({ log }, i) => log.findings(sensors[i].model.name, motion.log.epoch));
  }

  /** A sensor's own bias is doubted first, then the sensor if another backs the estimate, and last the estimate. */
  private resolve(
    index: number,
    result: TestedUpdate,
    time: number,
    is: Record<"isBacked" | "isStuck", boolean>,
  ): void {
    const [health, { biasResets }] = [this.health[index], this.state];
    const { state } = health;
    const bias =
      time - biasResets[index] > PATIENCE / 2 && biasInflation(this.recording.sensors[index].model, result.innovation);
    if (bias && !is.isStuck && state.onset !== "outage") {
      [biasResets[index], state.cusum] = [time, 0];
      health.log.countReset("bias", result.innovation, time);
      this.inflate(bias);
    } else if (is.isBacked || state.status === "failed") health.fail(time);
    else if (this.isResetting || time < state.until) return;
    else if ((state.onset === "gradual" && !is.isStuck) || health.isOverdue(time, result.ratio))
      this.reset(index, result, time);
  }

  private reset(index: number, { innovation, nis, used, ratio }: TestedUpdate, time: number): void {
    const [{ motion, sensors }, health, { reset }] = [this.recording, this.health[index], this.state];
    const { onset, interval, gate, resumedAt } = health.state;
    const settling = Math.max(AFTER_OUTAGE, FEWEST_AFTER_OUTAGE * interval);
    reset.attempt = time - reset.time < PATIENCE / 2 ? reset.attempt + 1 : 0;
    // At the gate's edge the covariance only follows the innovations, which is no event unless that does not hold,
    // or the sensor has only just got back in, from rejection or from an outage.
    const isJustBack = time - resumedAt < settling || health.log.wasOutSince(time - PATIENCE / 2);
    const isEvent = onset !== "gradual" || ratio > EDGE || reset.attempt > 0 || isJustBack;
    if (!reset.attempt) reset.isCounted = false;
    if (isEvent && !reset.isCounted) health.log.countReset("navigation", innovation, time);
    reset.isCounted ||= isEvent;
    reset.time = time;
    if (onset === "outage" && !reset.attempt && sensors[index].gate === undefined) {
      // A reset here would be a step in the smoothed track. The drift belongs in the outage, so the gate opens instead.
      return health.restart(time, settling);
    }
    // A first jump resets only what the sensor measures. A drift may come from the motion, or from a sensor that led it.
    const isJump = onset === "sudden" && !reset.attempt;
    const observed = this.observedBy(index);
    const own = isJump ? observed : withImplied(observed.includes("heading") ? [...observed, "tilt"] : observed);
    // Those are set aside until the estimate is sure enough again to test them.
    if (!isJump && observed.includes("position"))
      this.health.forEach(
        (other, i) => i !== index && other.isActive(time) && this.isBacked(i, time, own) && other.fail(time, PATIENCE),
      );
    const kept = this.observedByOthers(index, time);
    const factor = Math.sqrt(Math.max(1, nis / Math.max(1, gate.level) / (used ? innovation.length : 1)));
    const models = { motion: motion.model, sensor: sensors[index].model };
    const states = own.filter((each) => !kept.includes(each));
    this.inflate(resetInflation(this.estimator.belief, models, states, factor, reset.attempt));
    health.restart(time);
    health.state.usedUntil = time;
  }

  /** A sensor of mapped points ties nothing to the world, but a drift of the pose locks it out all the same. */
  private observedBy(index: number): readonly Observable[] {
    const { observes } = this.recording.sensors[index];
    return observes.length ? observes : ["position", "height"];
  }

  private observedByOthers(index: number, time: number): Observable[] {
    return this.recording.sensors.flatMap(({ observes }, i) =>
      i !== index && this.health[i].isActive(time) ? observes : [],
    );
  }

  /** Whether other sensors that are in use determine all that this one observes. */
  private isBacked(
    index: number,
    time: number,
    others: readonly Observable[] = withImplied(this.observedByOthers(index, time)),
  ): boolean {
    return others.length > 0 && this.observedBy(index).every((each) => others.includes(each));
  }

  private attempt({ model, loss }: SensorFeed, measurement: Measurement, gate: number, limit: number): TestedUpdate {
    const { estimator } = this;
    try {
      const result = estimator.update(model, measurement, { gate, loss });
      return { ratio: result.nis / limit, ...result };
    } catch (error) {
      // A sighting may have no residual at a sound estimate, as of a point straight overhead.
      if (!(model.landmark && error instanceof EstimationError && error.code === "evaluation-failed")) throw error;
      const { mean, covariance } = estimator.belief;
      if (!mean.every(Number.isFinite) || !covariance.every(Number.isFinite)) throw error;
      return { ...startingResult(), used: false, ratio: Infinity };
    }
  }
}
