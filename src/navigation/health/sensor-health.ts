// One sensor's state machine: healthy, rejecting, failed, and back. docs/robustness.md has its diagram.
import type { UpdateResult } from "../../estimation/estimator.js";
import { type FreezeSnapshot, freezeSnapshot } from "../detectors/freeze.js";
import { Gate, type GateSnapshot, whiteShare } from "./gate.js";
import { HealthLog, type HealthLogSnapshot, type HealthState, type HealthCause } from "./health-log.js";

/** Seconds. The longest that an estimate is held against its only sensor; PX4's EKF2 waits 7 s, and multipath can last longer. */
export const PATIENCE = 20;
/** Seconds for which a failed sensor must pass before it is used again. It doubles with each failure. */
const PROBATION = 5;
/** A sensor has an outage after this many seconds, or usual intervals if those are longer. */
const OUTAGE = 2.5;
/** A test ratio below this is at the edge of the gate: within twice its width. */
export const EDGE = 4;
/** While coasting, the variance grows with about t⁵, so it does not double between fixes at 1 Hz after the first 7 s. */
const NEARLY_PASSING = 2;
/** Misses in a row that chance does not explain. */
const PERSISTENT = 3;

/** A sensor's present health. */
export interface SensorStatus {
  /** Where it is in its state machine. */
  state: HealthState;
  /** Why it is not healthy. */
  cause?: HealthCause;
  /** Whether its measurements have lately been used. False in an outage. */
  inUse: boolean;
  /** Its last measurement's NIS over the gate's limit: above 1 it fails the test. */
  testRatio: number;
}

export interface HealthSnapshot {
  status: HealthState;
  gate: GateSnapshot;
  freeze: FreezeSnapshot;
  log: HealthLogSnapshot;
  /** When its measurements began to be used without a reset, and when one last was. */
  usedFrom: number;
  usedUntil: number;
  /** When one was last tested, and the usual seconds between two. */
  testedAt: number;
  interval: number;
  /** When its last outage ended. */
  resumedAt: number;
  /** Page's test: by how much the NIS has recently exceeded twice its mean, in sum. */
  cusum: number;
  /** The present run of misses: its length, the size of its first innovation, and how it began. */
  misses: number;
  firstMiss: number;
  onset: "sudden" | "gradual" | "outage";
  /** Until this time a failed sensor is only tested, and any other is used whatever its NIS. */
  until: number;
}

export class SensorHealth {
  readonly state: HealthSnapshot;
  readonly gate: Gate;
  readonly log: HealthLog;

  constructor(size: number, setting: number | boolean | undefined, start: number, saved?: Partial<HealthSnapshot>) {
    [this.gate, this.log] = [new Gate(size, setting, saved?.gate), new HealthLog(saved?.log)];
    this.state = {
      ...{
        status: "healthy",
        freeze: freezeSnapshot(),
        usedFrom: start,
        usedUntil: start,
        testedAt: start,
        interval: 1,
        resumedAt: -Infinity,
      },
      ...{ cusum: 0, misses: 0, firstMiss: 0, onset: "sudden", until: -Infinity },
      ...saved,
      gate: this.gate.state,
      log: this.log.state,
    };
  }

  /** Whether its measurements have lately been used, so that the estimate can be trusted in what it observes. */
  isActive(time: number): boolean {
    return this.state.status !== "failed" && this.gate.state.count > 0 && !this.isOutage(this.state.usedUntil, time);
  }

  status(time: number): SensorStatus {
    const [{ status }, { gate }] = [this.state, this];
    const cause = status === "healthy" ? undefined : this.log.state.periods.at(-1)?.cause;
    return {
      state: status,
      ...(cause && { cause }),
      inUse: this.isActive(time),
      testRatio: gate.state.nis / gate.limit(false),
    };
  }

  limitAt(time: number): number {
    const { status, until } = this.state;
    return status !== "failed" && time < until
      ? Infinity
      : this.gate.limit(status === "healthy" && this.isActive(time));
  }

  /** Takes note of a test, and returns whether the sensor and the estimate disagree by more than chance. */
  test(result: UpdateResult, limit: number, time: number): boolean {
    const { state, gate } = this;
    const { innovation, nis } = result;
    const scaled = Math.min(gate.nominal, nis / Math.max(1, gate.state.level));
    if (gate.state.count && this.isOutage(state.testedAt, time)) state.resumedAt = time;
    if (nis <= limit) {
      [state.misses, state.onset] = [0, "gradual"];
      state.cusum = Math.max(0, state.cusum + scaled - 2 * innovation.length);
    } else if (this.isOutage(state.testedAt, time)) {
      [state.misses, state.onset] = [1, "outage"];
    } else if (!state.misses++) {
      // A drift crosses the gate at its edge; a fault of the sensor lands anywhere.
      [state.onset, state.firstMiss] = [nis < EDGE * limit ? "gradual" : "sudden", Math.hypot(...innovation)];
    } else if (state.onset === "sudden" && Math.hypot(...innovation) > 2 * state.firstMiss) {
      if (whiteShare(innovation, gate.state.innovation) < 0.25) state.onset = "gradual";
    }
    gate.follow(result);
    if (time > state.testedAt)
      state.interval += (Math.min(time - state.testedAt, 2 * state.interval) - state.interval) / 4;
    state.testedAt = time;
    if (result.used) state.usedUntil = time;
    if (state.status !== "failed") state.status = state.misses ? "rejecting" : "healthy";
    return state.misses >= (state.onset === "sudden" ? PERSISTENT : 2) || state.cusum > gate.nominal;
  }

  /**
   * An offset that comes at once and stays is the sensor's, but no estimate is trusted for longer than it has held. Nor
   * until the gate has grown to the offset, which would then pass for drift and turn the attitude.
   */
  isOverdue(time: number, ratio: number): boolean {
    const { usedFrom, usedUntil, onset } = this.state;
    return onset === "outage" || ratio < NEARLY_PASSING || time - usedUntil >= Math.min(PATIENCE, usedUntil - usedFrom);
  }

  /** Also begins the probation of a failed sensor again. It lasts at least `least` seconds. */
  fail(time: number, least = 0): void {
    const { state, log } = this;
    if (state.status !== "failed") log.state.failures++;
    const probation = PROBATION * 2 ** Math.min(4, log.state.failures - 1);
    Object.assign(state, {
      status: "failed",
      cusum: 0,
      until: Math.max(state.until, time + Math.max(least, probation)),
    });
  }

  /** After a reset or a probation. Its measurements are used whatever their NIS for `ungated` seconds. */
  restart(time: number, ungated = 0): void {
    Object.assign(this.state, { status: "healthy", cusum: 0, misses: 0, usedFrom: time, until: time + ungated });
  }

  private isOutage(from: number, to: number): boolean {
    return to - from > OUTAGE * Math.max(1, this.state.interval);
  }
}
