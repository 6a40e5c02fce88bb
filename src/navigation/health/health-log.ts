// What happened to one sensor, for the summary.
import { type Finding, counted, rounded } from "../../core/findings.js";
import { stampText } from "../../core/series.js";

/** `rejecting`: its last measurement failed the χ² test. `failed`: it is tested, but not used until it has agreed for a while. */
export type HealthState = "healthy" | "rejecting" | "failed";

/**
 * `outliers`: it missed the prediction by more than the gate. `frozen`: it repeated one reading. `suspected`: it was set
 * aside because another sensor disagreed with the estimate that it had led to.
 */
export type HealthCause = "outliers" | "frozen" | "suspected";

/** A stretch of time in which a sensor was not used. */
export interface HealthPeriod {
  /** The stamp of its first measurement, on the motion's clock. */
  from: number;
  /** That of its last. */
  to: number;
  /** The worst that the sensor's state became. */
  state: "rejecting" | "failed";
  /** Why. */
  cause: HealthCause;
}

/** How many there were, and of the one with the largest innovation: when, and how large. */
interface Resets {
  count: number;
  time: number;
  miss: number;
}

export interface HealthLogSnapshot {
  periods: HealthPeriod[];
  /** Whether the last period goes on. */
  isOpen: boolean;
  failures: number;
  resets: Record<"navigation" | "bias", Resets>;
}

/** Beyond this many, the shortest is forgotten. */
const MOST_PERIODS = 50;

const REASONS = {
  outliers: "disagreed with the other sensors",
  frozen: "repeated one reading",
};

const lengthOf = ({ from, to }: HealthPeriod): number => to - from;

export class HealthLog {
  constructor(
    readonly state: HealthLogSnapshot = {
      ...{ periods: [], isOpen: false, failures: 0 },
      resets: { navigation: { count: 0, time: 0, miss: 0 }, bias: { count: 0, time: 0, miss: 0 } },
    },
  ) {}

  /** After each measurement. */
  note(status: HealthState, cause: HealthCause, time: number): void {
    const { state } = this;
    const { periods, isOpen } = state;
    state.isOpen = status !== "healthy";
    if (status === "healthy") return;
    if (!isOpen) {
      const shortest = periods.reduce((least, each, i) => (lengthOf(each) <= lengthOf(periods[least]) ? i : least), 0);
      if (periods.length === MOST_PERIODS) periods.splice(shortest, 1);
      periods.push({ from: time, to: time, state: status, cause });
    }
    const period = periods[periods.length - 1];
    period.to = time;
    if (status === "failed") period.state = status;
    if (cause === "frozen" || (cause === "outliers" && period.cause === "suspected")) period.cause = cause;
  }

  /** Whether it has been kept out for over a second, until later than this. */
  wasOutSince(time: number): boolean {
    return this.state.periods.some((period) => period.to > time && lengthOf(period) > 1);
  }

  countReset(kind: keyof HealthLogSnapshot["resets"], innovation: readonly number[], time: number): void {
    const [resets, miss] = [this.state.resets[kind], Math.hypot(...innovation)];
    resets.count++;
    if (miss > resets.miss) Object.assign(resets, { time, miss });
  }

  findings(name: string, epoch: number): Finding[] {
    const { periods, resets } = this.state;
    const findings = (["frozen", "outliers"] as const).flatMap((code): Finding[] => {
      const own = periods.filter(({ state, cause }) => cause === code && (state === "failed" || code === "frozen"));
      if (!own.length) return [];
      const seconds = rounded(own.reduce((sum, period) => sum + lengthOf(period), 0));
      const when = `${counted(own.length, "time")} from t = ${stampText(epoch, own[0].from)} on`;
      return [{ code, message: `${name} ${REASONS[code]} ${when}, and was not used for ${seconds} s.` }];
    });
    const subjects = { navigation: `The estimate was reset to follow ${name}`, bias: `The bias of ${name} was reset` };
    for (const kind of ["navigation", "bias"] as const) {
      const { count, time, miss } = resets[kind];
      const when = `${count > 1 ? `${count} times, most ` : ""}at t = ${stampText(epoch, time)}`;
      if (count)
        findings.push({ code: "reset", message: `${subjects[kind]} ${when}, with an innovation of ${rounded(miss)}.` });
    }
    return findings;
  }
}
