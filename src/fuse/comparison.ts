// Every way of reading the IMU, each set against the fixes at the clock offset that suits it best.
import type { LogStream } from "../io/logs/stream.js";
import { withEpoch } from "../core/series.js";
import type { CheckedConfig } from "../config/schema.js";
import { chooseWorld } from "../navigation/world.js";
import type { Meaning } from "./imu-units.js";
import {
  type Misfits,
  type Reading,
  compare,
  gainOf,
  misfitsOf,
  refinedDelay,
  scanDelays,
} from "./motion/agreement.js";
import { type ImuRows, Strapdown, blockMeans } from "./motion/strapdown.js";
import { type Fixes, type Stretch, stretchesOf } from "./motion/stretch.js";

/** Seconds. Offsets further apart than this are different answers. */
export const DISTINCT = 3;

export interface Candidate extends Meaning, Reading {
  isGyroReversed: boolean;
}

/** A candidate at a clock offset. */
export interface Match {
  candidate: Candidate;
  delay: number;
  misfits: Misfits;
  gain: number;
  /** The offsets that were tried, the best first. */
  ranking: number[];
}

/** The fixes in metres, on the IMU's epoch. */
export function localFixes(gnss: LogStream, epoch: number, earth: CheckedConfig["earth"]): Fixes {
  const { time, columns } = withEpoch(gnss, epoch);
  const { frame } = chooseWorld(earth, [gnss], gnss.time[gnss.time.length >> 1]);
  const { lat, lon, height, x, y, z } = columns;
  const places = Array.from(time, (_, row) =>
    lat && frame ? frame.fromGeodetic([lat[row], lon[row], height[row]]) : [x[row], y[row], z[row]],
  );
  return { time, places };
}

/** Each meaning with each sign that is open, the plainest first. */
export function candidatesOf(
  rows: ImuRows,
  interval: number,
  meanings: Meaning[],
  signs: { gyro: boolean[]; accel: boolean[] },
): Candidate[] {
  const secondMeans = blockMeans(rows, 1);
  return meanings.flatMap((meaning) =>
    signs.gyro.flatMap((isGyroReversed) => {
      const perSecond = meaning.isIncrements ? 1 / interval : 1;
      const gyroFactor = meaning.gyro.factor * perSecond * (isGyroReversed ? -1 : 1);
      const strapdown = new Strapdown(rows, secondMeans, gyroFactor, meaning.accel.factor * perSecond);
      return signs.accel.map((isAccelReversed) => ({ ...meaning, strapdown, isGyroReversed, isAccelReversed }));
    }),
  );
}

export class Comparison {
  readonly stretches: Stretch[];

  constructor(fixes: Fixes) {
    this.stretches = stretchesOf(fixes);
  }

  at(candidate: Candidate, delay: number, ranking = [delay]): Match {
    const misfits = misfitsOf(candidate, this.stretches, delay);
    return { candidate, delay, misfits, gain: gainOf(misfits, this.stretches), ranking };
  }

  /** At the best offset near `delay`. */
  near(candidate: Candidate, delay: number, ranking?: number[]): Match {
    return this.at(candidate, refinedDelay(candidate, this.stretches, delay), ranking);
  }

  /** The candidate and offset within a range that agree best with the fixes. */
  best(candidates: Candidate[], from: number, to: number): Match {
    const matches = candidates.map((candidate) => {
      const ranking = scanDelays(candidate, this.stretches, from, to);
      return this.at(candidate, ranking[0], ranking);
    });
    const { candidate, delay, ranking } = matches.reduce((best, next) => (next.gain > best.gain ? next : best));
    return this.near(candidate, delay, ranking);
  }

  /** The best match of the same candidate at a different offset. */
  runnerUp({ candidate, delay, ranking }: Match): Match {
    return this.near(candidate, ranking.find((other) => Math.abs(other - delay) > DISTINCT) ?? delay + DISTINCT);
  }

  /** Whether the IMU accounts for the fixes' wiggle, and clearly better at this offset than at any other. */
  locates(match: Match): boolean {
    const unexplained = Float64Array.from(this.stretches, ({ wiggle }) => wiggle);
    if (!compare(match.misfits, unexplained, this.stretches, "").isClear) return false;
    return this.judge(match, this.runnerUp(match), "").isClear;
  }

  judge(first: Match, second: Match, rival: string): ReturnType<typeof compare> {
    return compare(first.misfits, second.misfits, this.stretches, rival);
  }
}
