// The files of a configuration as the source of a pipeline: read in chunks, and merged by time.
import type { OwnModels, RowCheck } from "../catalog/descriptor.js";
import { MOTIONS, SENSORS } from "../catalog/index.js";
import type { CheckedConfig } from "../config/schema.js";
import { checkRotation, setupOf } from "../config/setup.js";
import { InputError } from "../core/errors.js";
import type { Finding } from "../core/findings.js";
import { type Log, type LogReader, filterRows, readAll, rowsBefore, withEpoch } from "../core/series.js";
import { StateForm } from "../estimation/state-form.js";
import type { InputSource } from "../io/file.js";
import { columnsOf, readLogOrPlain } from "../io/logs/plain.js";
import { openingOnce } from "../io/logs/scan-cache.js";
import { nominalValue } from "../models/parameter.js";
import { MAX_GAP, describeGaps } from "../navigation/detectors/gaps.js";
import { type Recording, nominalModels, rowReader } from "../navigation/recording.js";
import type { SampleBuffer } from "../navigation/sample-buffer.js";
import { convertRows, isObserved } from "../navigation/sources.js";
import { Streams } from "../navigation/streams.js";
import { type World, chooseWorld } from "../navigation/world.js";
import { type PartlyRead, checkOutputFormats, checkOverlap, checkRate } from "./log-checks.js";

const CHUNK_ROWS = 1 << 14;
/** As `usualInterval` takes. */
const FIRST_ROWS = 1001;
const ATTITUDE_FORM = { columns: columnsOf(["qw", "qx", "qy", "qz"], "number") };

type Open = (path: string) => InputSource;

/** One log on its way into its buffer. */
class Cursor {
  /** The share of the log that has been read. */
  progress = 0;
  readonly findings: Finding[] = [];
  private readonly chunks: Iterator<Log & { progress: number }>;
  private readonly counts = { rows: 0, failed: 0 };
  private source = "";

  constructor(
    readonly reader: LogReader,
    rows: number,
    private readonly check?: RowCheck,
  ) {
    this.chunks = reader.chunks(rows)[Symbol.iterator]();
  }

  /** Undefined at the end. */
  next(): Log | undefined {
    const [next, { check, counts }] = [this.chunks.next(), this];
    if (next.done) {
      if (check && counts.failed)
        this.findings.push(check.describe(this.source, counts.failed, counts.failed === counts.rows));
      counts.failed = 0;
      return undefined;
    }
    const chunk = next.value;
    [this.progress, this.source] = [chunk.progress, chunk.source];
    this.findings.push(...chunk.findings);
    if (!check) return chunk;
    const rowAt = rowReader(chunk);
    const passed = filterRows(chunk, (row) => !check.fails(rowAt(row)));
    counts.rows += chunk.time.length;
    counts.failed += chunk.time.length - passed.time.length;
    return check.drops ? passed : chunk;
  }
}

function append(buffer: SampleBuffer, chunk: Log): void {
  [buffer.source, buffer.heightAbove] = [chunk.source, chunk.heightAbove];
  buffer.append(chunk);
}

export class LogSource {
  readonly streams: Streams;
  readonly world: World;
  /** The motion's first stamp, and about its last, as the share that the first chunk is of the file suggests. */
  readonly span: [start: number, end: number];
  private isReviewed = false;
  /** The rest of a chunk, from the end of a pause on. */
  private afterPause: Log | undefined;

  private constructor(
    readonly config: CheckedConfig,
    models: OwnModels | undefined,
    private readonly motion: Cursor,
    first: Log,
    private readonly sensors: (Cursor | undefined)[],
    readonly truth: Log | undefined,
    private readonly splits: boolean,
  ) {
    const streams = (this.streams = new Streams(setupOf(config, models, truth), FIRST_ROWS));
    streams.epoch = first.epoch;
    this.push(first);
    const [start, end] = [first.time[0], first.time[first.time.length - 1]];
    this.span = [start, motion.progress < 1 ? start + (1.05 * (end - start)) / motion.progress : end];
    const logOf = (cursor: Cursor, held: Log): PartlyRead => ({ held, reader: cursor.reader });
    sensors.forEach(
      (cursor, i) =>
        cursor && checkOverlap(logOf(motion, streams.motion), logOf(cursor, streams.sensors[i]), this.delayOf(i)),
    );
    if (truth) checkOverlap(logOf(motion, streams.motion), { held: truth }, 0);
    this.world = chooseWorld(config.earth, streams.places, start);
    checkOutputFormats(config.output, this.world);
    checkRotation(config, this.world.origin !== undefined);
    this.review(first);
  }

  /** Opens the logs, and reads their first chunks. With infinite `rows` they are read whole, pauses and all. */
  static async open(stated: CheckedConfig, openFile: Open, models?: OwnModels, rows = CHUNK_ROWS): Promise<LogSource> {
    const open = openingOnce(openFile);
    const { model } = nominalModels(setupOf(stated, models)).motion;
    const { dimension } = StateForm.of(model);
    const { reader, config: motionConfig } = await MOTIONS[stated.motion.type].read(stated.motion, open);
    const config = { ...stated, motion: motionConfig };
    const motion = new Cursor(reader, rows);
    const first = checkRate(motion.next());
    const sensors: (Cursor | undefined)[] = [];
    for (const each of config.sensors) {
      const descriptor = SENSORS[each.type];
      const log = "file" in each ? await descriptor.read?.(open(each.file), each, dimension) : undefined;
      sensors.push(log && new Cursor(log, rows, descriptor.check?.(each, dimension)));
    }
    const forms = model.parts.includes("position") ? [] : [ATTITUDE_FORM];
    const truth = config.truth && (await readLogOrPlain(open(config.truth.file), "poses", forms, config.truth));
    return new LogSource(
      config,
      models,
      motion,
      first,
      sensors,
      truth && withEpoch(truth, first.epoch),
      rows < Infinity,
    );
  }

  /** Pushes the motion's next rows. False at the end of the log, or at a pause that is too long to bridge. */
  next(): boolean {
    const chunk = this.afterPause ? undefined : this.motion.next();
    if (!chunk) return false;
    this.review(chunk);
    return this.push(chunk);
  }

  /** Drops all that is before the pause at which `next` stopped, and goes on behind it. False if the log has ended. */
  resume(): boolean {
    const { afterPause, streams } = this;
    if (!afterPause) return false;
    const gap = { count: 1, longest: afterPause.time[0] - streams.now, after: streams.now };
    const describe = (remedy: string): Finding => describeGaps(gap, afterPause, remedy)[0];
    if (!isObserved(streams.nominal.sensors, "position"))
      throw new InputError(
        "file",
        `${describe(`without a sensor of position, at most ${MAX_GAP} s can be bridged`).message} Split the log there.`,
      );
    this.motion.findings.push(describe("the run starts anew after it"));
    this.afterPause = undefined;
    streams.motion.dropFirst(streams.motion.time.length);
    streams.sensors.forEach((buffer, i) =>
      buffer.dropFirst(rowsBefore(buffer.time, afterPause.time[0] + this.delayOf(i) - MAX_GAP)),
    );
    this.push(afterPause);
    return true;
  }

  /** What was skipped or assumed in reading. It reads what is left of the sensors' logs. */
  findings(): Finding[] {
    const cursors = [this.motion, ...this.sensors].filter((cursor) => cursor !== undefined);
    for (const cursor of cursors) while (cursor.next());
    return [...cursors.flatMap(({ findings }) => findings), ...(this.truth?.findings ?? [])];
  }

  /** Each sensor is read to well beyond the motion, so that no measurement comes late whatever its delay turns out to be. */
  private push(chunk: Log): boolean {
    const { motion, sensors, nominal } = this.streams;
    const first = motion.time.length;
    const pause = this.splits
      ? chunk.time.findIndex((t, row) => t - (row ? chunk.time[row - 1] : (motion.time.at(-1) ?? t)) > MAX_GAP)
      : -1;
    if (pause >= 0) this.afterPause = filterRows(chunk, (row) => row >= pause);
    append(motion, pause < 0 ? chunk : filterRows(chunk, (row) => row < pause));
    convertRows(nominal.motion, motion.arrays, first, motion.time.length);
    this.sensors.forEach((cursor, i) => {
      const until = this.streams.now + Math.max(0, this.delayOf(i)) + MAX_GAP;
      for (let next; !((sensors[i].time.at(-1) ?? -Infinity) > until) && (next = cursor?.next());)
        append(sensors[i], next);
    });
    return pause !== 0;
  }

  /** One chunk may be unlike the rest, as in free fall, so a refusal is checked on the whole log. */
  private review(chunk: Log): void {
    const { config, world, motion } = this;
    const descriptor = MOTIONS[config.motion.type];
    try {
      if (!this.isReviewed) descriptor.review?.(config.motion, chunk, world);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      descriptor.review?.(config.motion, readAll(motion.reader), world);
      this.isReviewed = true;
    }
  }

  private delayOf(sensor: number): number {
    return nominalValue(this.streams.nominal.sensors[sensor].model.delay ?? 0)[0];
  }
}

/** All of a configuration's logs at once, for a search that runs over them many times. */
export async function loadRecording(config: CheckedConfig, open: Open): Promise<Recording & { truth?: Log }> {
  const { streams, truth } = await LogSource.open(config, open, undefined, Infinity);
  return { ...streams.recording()!, truth };
}
