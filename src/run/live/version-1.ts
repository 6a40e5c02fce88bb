// A navigator as version 1 saved it. Its estimator, its samples and most of its scheduler are as they are now.
import type { GateSnapshot } from "../../navigation/health/gate.js";
import type { MonitorSnapshot } from "../../navigation/health/fault-monitor.js";
import { HealthLog } from "../../navigation/health/health-log.js";

interface Referee {
  gates: (GateSnapshot & {
    agreedFrom: number;
    agreedUntil: number;
    silence: number;
    run: number;
    firstMiss: number;
  })[];
  recovery: {
    jumps: MonitorSnapshot["inflation"];
    attempt: number;
    time: number;
    resets: { count: number; time: number; miss: number }[];
  };
}

interface Player {
  interval: { holes: object; clipping: { paid: number[] } };
  referee: Referee;
  watchers: object[];
}

interface Version1 {
  skipped?: object;
  course?: { checkpoint: { player: Player | number } };
}

function monitorOf({ gates, recovery: { jumps, attempt, time, resets } }: Referee): MonitorSnapshot {
  const sensors = gates.map(
    ({ count, level, innovation, nis, agreedFrom, agreedUntil, silence, run, firstMiss }, i) => {
      const { state: log } = new HealthLog();
      log.resets.navigation = resets[i];
      const used = {
        usedFrom: agreedFrom,
        usedUntil: agreedUntil,
        testedAt: agreedUntil,
        interval: Number.isFinite(silence) ? silence : 1,
      };
      return { gate: { count, level, innovation, nis }, log, ...used, misses: run, firstMiss };
    },
  );
  const never = (): number[] => gates.map(() => -Infinity);
  return { sensors, biasResets: never(), backedUntil: never(), inflation: jumps, reset: { time, attempt } };
}

function schedulerOf({ interval: { holes, clipping, ...interval }, referee, watchers, ...rest }: Player): object {
  const { paid, ...limits } = clipping;
  const input = { ...interval, gaps: holes, clipping: { ...limits, covered: paid } };
  return { ...rest, interval: input, monitor: monitorOf(referee), sources: watchers };
}

export function fromVersion1({ course, skipped, ...rest }: Version1): object {
  const intake = { ...skipped, wild: 0, unread: {} };
  if (!course) return { ...rest, intake };
  const { player, ...checkpoint } = course.checkpoint;
  const scheduler = typeof player === "number" ? player : schedulerOf(player);
  return { ...rest, intake, session: { ...course, checkpoint: { ...checkpoint, scheduler } } };
}
