// A few seconds of fixes, set against what the IMU says of them with no filter and no start.
//
// Over a stretch, fixes + ½·g·t² = p + v·t + R·∬f, with p, v and R unknown. A parabola fitted to either side takes out
// p and v, and its curvature shows which way is up. What is left, the wiggle, must agree up to a turn about the vertical.
import { median } from "../../core/statistics.js";
import { STANDARD_GRAVITY } from "../../geodesy/wgs84.js";
import { dot } from "../../linalg/vectors.js";
import type { Strapdown } from "./strapdown.js";

/** Seconds. Precise fixes tell most over the short stretches, and noisy ones over the long. */
const LENGTHS = [6, 12, 24];
const FEWEST_FIXES = 6;
const MOST_FIXES = 40;
const MOST_STRETCHES = 150;
/** In rad/s: a gyro bias whose effect is not taken for evidence. */
const TOLERATED_BIAS = 0.005;
/** The share by which the mean force may be off. */
const TOLERATED_FORCE = 0.1;
/** The RMS of what a parabola leaves of t³ on [0, 1]. */
const CUBIC_RESIDUAL = 1 / (20 * Math.sqrt(7));

export interface Fixes {
  time: ArrayLike<number>;
  /** East, north and up in metres. */
  places: number[][];
}

/** Orthonormal polynomials of degree 0, 1 and 2 over these times. */
function parabolas(times: Float64Array): Float64Array[] {
  const basis: Float64Array[] = [];
  for (const degree of [0, 1, 2]) {
    let next = times.map((t) => (t - times[0]) ** degree);
    for (const earlier of basis) {
      const along = dot(next, earlier);
      next = next.map((value, i) => value - along * earlier[i]);
    }
    const norm = Math.sqrt(dot(next, next));
    basis.push(next.map((value) => value / norm));
  }
  return basis;
}

const fitted = new Float64Array(9);
const sampled = new Float64Array(3 * MOST_FIXES);
const felt = new Float64Array(2 * MOST_FIXES);

/** Writes what a parabola leaves of the points, along two right-handed axes across its curvature, whose size it returns. */
function wiggleOf(points: Float64Array, basis: Float64Array[], out: Float64Array): number {
  const count = basis[0].length;
  fitted.fill(0);
  for (let k = 0; k < 3; k++)
    for (let i = 0; i < count; i++) for (let j = 0; j < 3; j++) fitted[3 * k + j] += basis[k][i] * points[3 * i + j];
  const norm = Math.sqrt(fitted[6] ** 2 + fitted[7] ** 2 + fitted[8] ** 2) || 1;
  const [x, y, z] = [fitted[6] / norm, fitted[7] / norm, fitted[8] / norm];
  const sign = z < 0 ? -1 : 1;
  const a = -1 / (sign + z);
  for (let i = 0; i < count; i++) {
    const [b0, b1] = [basis[0][i], basis[1][i]];
    const dx = points[3 * i] - b0 * fitted[0] - b1 * fitted[3];
    const dy = points[3 * i + 1] - b0 * fitted[1] - b1 * fitted[4];
    const dz = points[3 * i + 2] - b0 * fitted[2] - b1 * fitted[5];
    out[2 * i] = (1 + sign * x * x * a) * dx + sign * x * y * a * dy - sign * x * dz;
    out[2 * i + 1] = x * y * a * dx + (sign + y * y * a) * dy - y * dz;
  }
  return norm;
}

export class Stretch {
  /** The mean square of the fixes' wiggle, in m²: the misfit of an IMU that feels nothing. */
  readonly wiggle: number;
  /** In m². A smaller misfit is within what a gyro's bias causes. */
  readonly tolerance: number;
  private readonly basis: Float64Array[];
  private readonly seen: Float64Array;
  private readonly curvature: number;

  constructor(
    readonly times: Float64Array,
    places: number[][],
  ) {
    const lifted = places.flatMap(([x, y, z], i) => [x, y, z + 0.5 * STANDARD_GRAVITY * (times[i] - times[0]) ** 2]);
    this.basis = parabolas(times);
    this.seen = new Float64Array(2 * times.length);
    this.curvature = wiggleOf(Float64Array.from(lifted), this.basis, this.seen);
    this.wiggle = dot(this.seen, this.seen) / times.length;
    this.tolerance = ((STANDARD_GRAVITY * TOLERATED_BIAS * this.length ** 3 * CUBIC_RESIDUAL) / 6) ** 2 + 0.02 ** 2;
  }

  get length(): number {
    return this.times[this.times.length - 1] - this.times[0];
  }

  /**
   * Writes the mean square misfit in m², then that with the accelerometer's sign reversed, which mirrors its wiggle.
   * False if the IMU does not cover the stretch.
   */
  misfits(imu: Strapdown, delay: number, out: Float64Array): boolean {
    const { times, seen } = this;
    if (!imu.sample(times, delay, sampled)) return false;
    // A gyro that spins far too fast smears the force into a small wiggle, but loses gravity with it.
    const lost = Math.abs(wiggleOf(sampled, this.basis, felt) - this.curvature) - TOLERATED_FORCE * this.curvature;
    let [xx, xy, yx, yy, squares] = [0, 0, 0, 0, Math.max(0, lost) ** 2];
    for (let i = 0; i < seen.length; i += 2) {
      xx += seen[i] * felt[i];
      xy += seen[i] * felt[i + 1];
      yx += seen[i + 1] * felt[i];
      yy += seen[i + 1] * felt[i + 1];
      squares += felt[i] ** 2 + felt[i + 1] ** 2;
    }
    out[0] = Math.max(0, this.wiggle + (squares - 2 * Math.sqrt((xx + yy) ** 2 + (xy - yx) ** 2)) / times.length);
    out[1] = Math.max(0, this.wiggle + (squares - 2 * Math.sqrt((xx - yy) ** 2 + (xy + yx) ** 2)) / times.length);
    return true;
  }
}

/** For each fix, how far it lies from the line between its neighbours, along each axis; 0 at the ends. */
function offsetsFromNeighbours({ time, places }: Fixes): number[][] {
  return places.map((place, i) => {
    if (i === 0 || i === places.length - 1) return [0, 0, 0];
    const share = (time[i] - time[i - 1]) / (time[i + 1] - time[i - 1]);
    return place.map((value, axis) => value - (1 - share) * places[i - 1][axis] - share * places[i + 1][axis]);
  });
}

/** A single false fix would drown the wiggle of every stretch that holds it. */
export function withoutSpikes(fixes: Fixes): Fixes {
  const { time, places } = fixes;
  const sizes = offsetsFromNeighbours(fixes).map((offset) => Math.hypot(...offset));
  const usual = median(sizes);
  const isSound = (_: unknown, i: number): boolean => {
    const byManoeuvre = 0.5 * STANDARD_GRAVITY * (time[i] - time[i - 1]) * (time[i + 1] - time[i]);
    return !(sizes[i] > 5 * usual + byManoeuvre && sizes[i] >= sizes[i - 1] && sizes[i] >= sizes[i + 1]);
  };
  return { time: Array.from(time).filter(isSound), places: places.filter(isSound) };
}

/** For each fix, whether the step to it is one that no acceleration explains, from the speeds both before and after. */
function jumpsOf({ time, places }: Fixes): boolean[] {
  const usual = median(offsetsFromNeighbours({ time, places }).map((offset) => Math.hypot(...offset)));
  const velocity = (i: number): number[] =>
    places[i].map((x, axis) => (x - places[i - 1][axis]) / (time[i] - time[i - 1]));
  return places.map((_, i) => {
    if (i < 2 || i > places.length - 2) return false;
    const dt = time[i] - time[i - 1];
    const misses = [i - 1, i + 1].map((other) => {
      const tolerance = (10 * usual * dt) / Math.min(dt, time[other] - time[other - 1]) + STANDARD_GRAVITY * dt * dt;
      return (dt * Math.hypot(...velocity(other).map((v, axis) => v - velocity(i)[axis]))) / tolerance;
    });
    return Math.min(...misses) > 1;
  });
}

export interface Jump {
  /** Half way between the two fixes. */
  time: number;
  /** In metres, beyond what the speed before it explains. */
  size: number;
}

/** The jumps that stay. Two within three fixes of each other are the edges of a spike. */
export function findJumps(fixes: Fixes): Jump[] {
  const rows = jumpsOf(fixes).flatMap((isJump, row) => (isJump ? row : []));
  const lasting = rows.filter((row, i) => !(row - rows[i - 1] <= 3 || rows[i + 1] - row <= 3));
  const { time, places } = fixes;
  return lasting.map((row) => {
    const ahead = (time[row] - time[row - 1]) / (time[row - 1] - time[row - 2]);
    const miss = places[row - 1].map((x, axis) => places[row][axis] - x - ahead * (x - places[row - 2][axis]));
    return { time: (time[row - 1] + time[row]) / 2, size: Math.hypot(...miss) };
  });
}

/** At most `count` of the items, evenly spread. */
export function thinned<Item>(items: Item[], count: number): Item[] {
  if (items.length <= count) return items;
  return Array.from({ length: count }, (_, i) => items[Math.round((i * (items.length - 1)) / (count - 1))]);
}

/** Stretches of each length that overlap by half, and have no long gaps or jumps. A long log gives a sample of them. */
export function stretchesOf(fixes: Fixes): Stretch[] {
  const { time, places } = withoutSpikes(withoutSpikes(withoutSpikes(fixes)));
  const jumps = jumpsOf({ time, places });
  return LENGTHS.flatMap((length) => {
    const spans: [first: number, last: number][] = [];
    for (let first = 0, last = 0; first < time.length; first = Math.max(first + 1, (first + last) >> 1)) {
      last = Math.max(first, last);
      while (
        time[last + 1] - time[first] <= 1.01 * length &&
        time[last + 1] - time[last] < length / 3 &&
        !jumps[last + 1]
      )
        last++;
      if (last - first + 1 >= FEWEST_FIXES && time[last] - time[first] > 0.7 * length) spans.push([first, last]);
    }
    return thinned(spans, MOST_STRETCHES).map(([first, last]) => {
      const all = Array.from({ length: last - first + 1 }, (_, i) => first + i);
      const rows = thinned(all, MOST_FIXES);
      return new Stretch(
        Float64Array.from(rows, (row) => time[row]),
        rows.map((row) => places[row]),
      );
    });
  });
}
