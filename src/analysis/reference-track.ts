import type { Series } from "../core/series.js";
import { SO3 } from "../lie/groups/so3.js";
import { quaternionToEuler } from "../lie/quaternion.js";
import type { StateForm } from "../estimation/state-form.js";

/** Poses as columns: `x, y, z, qw, qx, qy, qz`, and perhaps velocities and biases as in a trajectory; or `x, y, yaw`. */
export type PoseColumns = Omit<Series, "epoch">;

/** The numbers of an inertial state, in the order in which it is stored. */
export const INERTIAL_KEYS = "qw qx qy qz vx vy vz x y z bgx bgy bgz bax bay baz".split(" ");

/** Where each part of a state begins among INERTIAL_KEYS. */
const OFFSETS: Record<string, number> = {
  attitude: 0,
  velocity: 4,
  position: 7,
  "motion.gyroBias": 10,
  "motion.accelBias": 13,
};

function withQuaternion(columns: PoseColumns["columns"]): PoseColumns["columns"] {
  const { qw, yaw } = columns;
  if (qw || !yaw) return columns;
  return { ...columns, qw: yaw.map((angle) => Math.cos(angle / 2)), qz: yaw.map((angle) => Math.sin(angle / 2)) };
}

/** Seconds. A moment this close to either end is inside. */
const SLACK = 1e-6;

/** Interpolates a track: rotations along the geodesic, and the rest linearly. */
export class ReferenceTrack {
  /** Without them, the velocity is the slope of the positions. */
  private readonly hasVelocity: boolean;
  private readonly time: Float64Array;
  private readonly columns: (Float64Array | undefined)[];
  private readonly first = new Float64Array(INERTIAL_KEYS.length);
  private readonly last = new Float64Array(INERTIAL_KEYS.length);
  private readonly turn = new Float64Array(3);
  private readonly rotations = SO3.manifold("left-invariant");
  private readonly state = new Float64Array(INERTIAL_KEYS.length);
  private row = 0;

  constructor({ time, columns: given }: PoseColumns) {
    const columns = withQuaternion(given);
    const isWhole = (key: string): boolean => columns[key]?.every(Number.isFinite) ?? false;
    this.time = time;
    this.hasVelocity = INERTIAL_KEYS.slice(4, 7).every(isWhole);
    this.columns = INERTIAL_KEYS.map((key) => (isWhole(key) ? columns[key] : undefined));
  }

  /** The values of INERTIAL_KEYS at `t`, reused by the next call; undefined outside the track. Fastest in time order. */
  at(t: number): Float64Array | undefined {
    const { time, first, last, turn } = this;
    if (!(t >= time[0] - SLACK && t <= time[time.length - 1] + SLACK)) return undefined;
    if (t < time[this.row]) this.row = 0;
    while (this.row + 2 < time.length && time[this.row + 1] <= t) this.row++;
    const next = Math.min(this.row + 1, time.length - 1);
    this.read(this.row, first);
    this.read(next, last);
    const span = time[next] - time[this.row] || Infinity;
    const share = (t - time[this.row]) / span;
    if (!this.hasVelocity) for (let i = 4; i < 7; i++) first[i] = last[i] = (last[i + 3] - first[i + 3]) / span;
    this.rotations.minus(last, first, turn);
    for (let i = 0; i < 3; i++) turn[i] *= share;
    this.rotations.plus(first, turn, first);
    for (let i = 4; i < first.length; i++) first[i] += share * (last[i] - first[i]);
    return first;
  }

  /** Whether the track has columns for this part of a state. */
  has(part: string): boolean {
    return part === "velocity" ? this.hasVelocity : this.columns[OFFSETS[part]] !== undefined;
  }

  /** As `at`, but as the mean of this form. In the plane, the attitude is the yaw. */
  stateAt(t: number, form: StateForm): Float64Array | undefined {
    const [values, { state }] = [this.at(t), this];
    if (!values) return undefined;
    for (const { name, offset, size } of form.parts)
      for (let i = 0; i < size; i++) state[offset + i] = values[OFFSETS[name] + i];
    if (form.dimension === 3) return state;
    quaternionToEuler(values, this.turn);
    state[0] = Math.cos(this.turn[2]);
    state[1] = Math.sin(this.turn[2]);
    return state;
  }

  private read(row: number, out: Float64Array): void {
    for (let i = 0; i < out.length; i++) out[i] = this.columns[i]?.[row] ?? 0;
    const norm = Math.sqrt(out[0] ** 2 + out[1] ** 2 + out[2] ** 2 + out[3] ** 2);
    for (let i = 0; i < 4; i++) out[i] /= norm;
  }
}
