import type { ReportedPart, StateForm } from "../estimation/state-form.js";
import { EstimationError } from "../core/errors.js";
import type { LocalFrame } from "../geodesy/local-frame.js";
import type { Track, TrackWriter } from "../io/export/tracks.js";
import type { ByteSink } from "../io/file.js";
import { stampText } from "../core/series.js";
import { TableWriter } from "../io/table/write.js";
import { quaternionToEuler } from "../lie/quaternion.js";
import type { Belief } from "../estimation/belief.js";
import { addHeadingDoubt } from "../navigation/initializers/heading-bank.js";
import { horizonFromBody } from "../navigation/local-level-frame.js";
import { addConsidered } from "../navigation/consider.js";
import type { Recording, SensorFeed } from "../navigation/recording.js";

const DEGREES = 180 / Math.PI;

/** For each vector, in the order of the columns: what its columns begin with, and the unit of its sigmas. */
const VECTORS: Record<string, [prefix: string, unit: string]> = {
  position: ["", "m"],
  velocity: ["v", "mps"],
  "motion.gyroBias": ["bg", "radps"],
  "motion.accelBias": ["ba", "mps2"],
};
const GEODETIC_NAMES = ["lat", "lon", "height"];
const EULER_NAMES = ["roll_deg", "pitch_deg", "yaw_deg"];

/** For covariance.csv, whose rows have `entries` numbers. */
export function covarianceWriter(sink: ByteSink, entries: number): TableWriter {
  const size = Math.sqrt(entries);
  const names = Array.from({ length: entries }, (_, i) => `p_${Math.floor(i / size)}_${i % size}`);
  return new TableWriter(sink, names, "significant");
}

/** Decimals in trajectory.csv: far finer than any sensor, but no rounding noise. */
function trajectoryDecimals(name: string): number {
  if (/^(lat|lon)$|^(sigma_)?bg/.test(name)) return 12;
  return /_deg$|^sigma_/.test(name) ? 7 : 9;
}

/** For trajectory.csv. */
export function trajectoryWriter(sink: ByteSink): TrackWriter {
  let table: TableWriter | undefined;
  return {
    write(block) {
      const names = Object.keys(block.columns);
      (table ??= new TableWriter(sink, names, names.map(trajectoryDecimals))).write(block);
    },
    end: () => table?.end(),
  };
}

/** The columns of a part, and of its sigmas. */
function namesOf(part: string, dimension: number): [values: string[], sigmas: string[]] {
  const axes = [..."xyz".slice(0, dimension)];
  if (part === "attitude" && dimension === 2) return [["yaw"], ["sigma_yaw_deg"]];
  if (part === "attitude") return [["qw", "qx", "qy", "qz"], axes.map((axis) => `sigma_attitude_${axis}_deg`)];
  const [prefix, unit] = VECTORS[part];
  return [axes.map((axis) => prefix + axis), axes.map((axis) => `sigma_${prefix}${axis}_${unit}`)];
}

/**
 * Large arrays begin at the same place in a memory page, so that one row of all of them would compete for a few lines
 * of the processor's cache. Each column therefore begins one line later than the last.
 */
function staggeredColumn(rows: number, index: number): Float64Array {
  return new Float64Array(8 * index + rows).subarray(8 * index);
}

/** A block of rows of trajectory.csv, which is filled from estimates again and again. */
export class TrajectoryBlock {
  readonly series: Track;
  /** The last row's state and covariance, in the form's order. */
  readonly mean: Float64Array;
  readonly covariance: Float64Array;
  /** In radians: a doubt about the heading that the estimator does not carry. */
  headingAmbiguity = 0;
  private readonly considering: SensorFeed[];
  private readonly partOf = (name: string): ReportedPart | undefined => this.form.part(name);
  private readonly states: Float64Array[];
  private readonly geodetic: Float64Array[];
  private readonly euler: Float64Array[];
  private readonly sigmas: Float64Array[];
  private readonly frame: LocalFrame | undefined;
  /** On a round Earth, the Euler angles are from the horizon of the place where the body is. */
  private readonly isRound: boolean;
  private readonly positionOffset: number;
  private readonly triple = new Float64Array(3);

  constructor(
    private readonly form: StateForm,
    epoch: number,
    rows: number,
    { world, sensors }: Recording,
  ) {
    const { frame, earthRate, heightAbove } = world;
    this.considering = sensors.filter(({ considered }) => considered);
    [this.frame, this.isRound] = [frame, earthRate !== undefined];
    const { dimension, ambientSize, tangentSize } = form;
    const parts = form.parts.map(({ name }) => name);
    const [states, sigmas] = [0, 1].map((which) => parts.flatMap((part) => namesOf(part, dimension)[which]));
    const position = form.part("position");
    const leading = position ? namesOf("position", dimension)[0] : [];
    const geodetic = frame && position ? GEODETIC_NAMES.slice(0, dimension) : [];
    const euler = dimension === 3 ? EULER_NAMES : [];
    const trailing = dimension === 3 ? [...geodetic, ...euler, ...sigmas] : [...sigmas, ...geodetic];
    const names = new Set([...leading, ...states, ...trailing]);
    const columns = Object.fromEntries(Array.from(names, (name, i) => [name, staggeredColumn(rows, i)]));
    this.series = { epoch, time: new Float64Array(rows), columns, ...(heightAbove && { heightAbove }) };
    [this.states, this.geodetic, this.euler, this.sigmas] = [states, geodetic, euler, sigmas].map((keys) =>
      keys.map((key) => columns[key]),
    );
    this.positionOffset = position?.offset ?? 0;
    this.mean = new Float64Array(ambientSize);
    this.covariance = new Float64Array(tangentSize ** 2);
  }

  /** Views of its first rows. */
  first(rows: number): Track {
    const { time, columns } = this.series;
    const views = Object.entries(columns).map(([name, column]) => [name, column.subarray(0, rows)] as const);
    return { ...this.series, time: time.subarray(0, rows), columns: Object.fromEntries(views) };
  }

  set(row: number, time: number, belief: Belief): void {
    this.series.time[row] = time;
    const { states, sigmas, triple, mean, covariance, frame, form, geodetic, euler } = this;
    const [size, angles] = [form.tangentSize, form.parts[0].tangentSize];
    form.gather(belief, mean, covariance);
    if (this.headingAmbiguity) addHeadingDoubt(covariance, size, this.headingAmbiguity);
    if (this.considering.length) addConsidered(this.considering, this.partOf, mean, covariance);
    // In the plane, one column holds the two numbers of the rotation.
    const skipped = mean.length - states.length;
    let sum = 0;
    for (let i = 0; i < states.length; i++) sum += states[i][row] = mean[i + skipped];
    if (skipped) states[0][row] = Math.atan2(mean[1], mean[0]);
    for (let i = 0; i < size; i++)
      sum += sigmas[i][row] = Math.sqrt(covariance[i * (size + 1)]) * (i < angles ? DEGREES : 1);
    if (!Number.isFinite(sum)) {
      const when = stampText(this.series.epoch, time);
      throw new EstimationError(
        "diverged",
        `The estimate diverged at t = ${when}. Check the logs' units and the noise values.`,
      );
    }
    if (frame && geodetic.length) {
      for (let i = 0; i < 3; i++) triple[i] = i < form.dimension ? mean[this.positionOffset + i] : 0;
      frame.toGeodetic(triple, triple);
      for (let i = 0; i < geodetic.length; i++) geodetic[i][row] = triple[i];
    }
    if (!euler.length) return;
    quaternionToEuler(frame && this.isRound ? horizonFromBody(frame, triple, mean.subarray(0, 4)) : mean, triple);
    for (let i = 0; i < euler.length; i++) euler[i][row] = triple[i] * DEGREES;
  }
}

/** Picks the rows that are written: all, or the first of each 1/rate interval of the stamps. */
export function rowSelector(epoch: number, rate: number | undefined): (time: number) => boolean {
  if (!rate) return () => true;
  // A stamp that is written as the start of an interval may be stored a hair before it.
  const phase = ((epoch * rate) % 1) + 1e-9 * rate;
  let last = NaN;
  return (time) => last !== (last = Math.floor(phase + time * rate));
}

/** Keeps a whole trajectory that comes in blocks. */
export class TrajectoryCollector implements TrackWriter {
  private readonly pieces: Float64Array[][] = [];
  /** Empty until `end`. */
  trajectory: Track = { epoch: 0, time: new Float64Array(), columns: {} };

  write(block: Track): void {
    [block.time, ...Object.values(block.columns)].forEach((column, i) => (this.pieces[i] ??= []).push(column.slice()));
    this.trajectory = { ...block, time: new Float64Array() };
  }

  end(): void {
    // Each column's pieces are let go of once they are joined, so that the trajectory is never held twice.
    const [time, ...columns] = this.pieces.map((pieces) => {
      const joined = new Float64Array(pieces.reduce((rows, { length }) => rows + length, 0));
      pieces.splice(0).reduce((row, piece) => (joined.set(piece, row), row + piece.length), 0);
      return joined;
    });
    const names = Object.keys(this.trajectory.columns);
    this.trajectory = {
      ...this.trajectory,
      time,
      columns: Object.fromEntries(names.map((key, i) => [key, columns[i]])),
    };
  }
}
