// A pipeline for samples that may come late, with an estimate at any moment and a state that can be saved.
import type { Finding } from "../core/findings.js";
import { rowsBefore } from "../core/series.js";
import type { Belief } from "../estimation/belief.js";
import { augmentationsOf } from "../estimation/layout.js";
import { InvariantEkf } from "../filter/invariant-ekf.js";
import { State } from "../lie/state.js";
import { nominalValue } from "../models/parameter.js";
import { SCREENED } from "./detectors/stray-fixes.js";
import { filterRewind } from "./filter-rewind.js";
import { type HeadingBank, addHeadingDoubt } from "./initializers/heading-bank.js";
import type { Start } from "./initializers/start.js";
import { Pipeline } from "./pipeline.js";
import { type Recording, estimatorOptions } from "./recording.js";
import type { Streams } from "./streams.js";
import { type Checkpoint, Track } from "./track.js";

/** Seconds of rows that are kept beyond the horizon, before they are dropped together. */
const SLACK = 30;
/** Seconds. A search that has found no start by then begins again from its last rows. */
const LONGEST_SEARCH = 300;
/** An estimated delay is taken to stay within this many of its prior sigmas. */
const DELAY_SIGMAS = 5;

/** A start as plain data, without the row that it was at. */
interface SavedStart {
  time: number;
  ambient: Float64Array;
  covariance: Float64Array;
  findings: Finding[];
}

export interface SessionSnapshot {
  start: SavedStart;
  checkpoint: Checkpoint;
}

export interface Present {
  track: Track;
  belief: Belief;
  provisional: boolean;
  start: Pick<SavedStart, "time" | "findings">;
}

export class LiveSession {
  private readonly pipeline: Pipeline;
  /** In seconds: the most by which a measurement can be due before its stamp. */
  private readonly longestDelay: number;
  private start: SavedStart | undefined;
  /** The best hypothesis of the heading search, carried on from its last round. */
  private preview: { row: number; track: Track } | undefined;

  /** @param horizon Seconds by which a sample may be late. */
  constructor(
    private readonly streams: Streams,
    private readonly horizon: number,
  ) {
    const follow = (recording: Recording, start: Start): Track =>
      this.follow(recording, savedStart(start, recording), start.row);
    this.pipeline = new Pipeline(streams, follow, true);
    const delays = streams.nominal.sensors.map(({ model }) => {
      const estimated = augmentationsOf(undefined, [model]).find(({ name }) => name === `${model.name}.delay`);
      return nominalValue(model.delay ?? 0)[0] + DELAY_SIGMAS * (estimated?.sigma[0] ?? 0);
    });
    this.longestDelay = Math.max(0, ...delays);
  }

  /** Must be told of each new row of a stream. `sensor` is −1 for the motion. */
  admit(sensor: number, row: number, stamp: number): void {
    const { pipeline } = this;
    if (!pipeline.isPinned && this.isEarly(sensor, row)) this.reopen();
    (pipeline.track ?? this.preview?.track)?.admit(sensor, row, stamp);
    if (sensor >= 0) return;
    this.proceed();
    this.release();
  }

  present(): Present | undefined {
    this.proceed();
    const { opened, track, isFinal } = this.pipeline;
    if (track && this.start)
      return { track, belief: track.backend.estimator.belief, provisional: !isFinal, start: this.start };
    const bank = opened?.initializer.bank;
    if (!opened || !bank) return undefined;
    const preview = this.previewOf(bank, opened.recording);
    const belief = preview.catchUp().estimator.belief.clone();
    addHeadingDoubt(belief.covariance, belief.layout.tangentSize, bank.ambiguity);
    const start = { time: opened.recording.motion.log.time[bank.guess.row], findings: bank.findings() };
    return { track: preview, belief, provisional: true, start };
  }

  /** Undefined while everything still follows from the streams alone. */
  save(): SessionSnapshot | undefined {
    const { pipeline, start } = this;
    if (!pipeline.isPinned || !pipeline.track || !start) return undefined;
    pipeline.dropRows();
    return { start, checkpoint: pipeline.track.oldest };
  }

  /** After the streams have been restored. */
  restore({ start, checkpoint }: SessionSnapshot): void {
    const { pipeline } = this;
    const recording = pipeline.open()?.recording;
    pipeline.isPinned = true;
    pipeline.track = recording && this.follow(recording, start, checkpoint);
  }

  /** Whether the world or the start may depend on this row. */
  private isEarly(sensor: number, row: number): boolean {
    const { motion, sensors, nominal, firstRows } = this.streams;
    if (sensor < 0) return row < firstRows;
    const { model, fix } = nominal.sensors[sensor];
    const from = motion.time[0] + Math.max(0, nominalValue(model.delay ?? 0)[0]);
    return fix !== undefined && row <= rowsBefore(sensors[sensor].time, from) + SCREENED;
  }

  private reopen(): void {
    this.pipeline.reopen();
    this.preview = undefined;
  }

  private proceed(): void {
    this.pipeline.initialize(this.streams.now - this.horizon - this.longestDelay);
    this.pipeline.track?.catchUp();
  }

  private follow(recording: Recording, start: SavedStart, from: Checkpoint | number): Track {
    const covariance = { values: start.covariance, error: "world-axes" as const };
    const initial = State.fromFlat(recording.motion.model.group, start.ambient, [], covariance);
    const backend = this.streams.setup.backend(estimatorOptions(recording, initial, start.time));
    [this.start, this.preview] = [start, undefined];
    const losses = recording.sensors.flatMap(({ model, loss }) => (loss ? [[model.name, loss] as const] : []));
    return new Track(backend, recording, from, { rewind: backend.rewind?.(new Map(losses)) });
  }

  private previewOf(bank: HeadingBank, recording: Recording): Track {
    const { options, filter, scheduler, tallies } = bank.best;
    if (this.preview?.row === scheduler.row) return this.preview.track;
    const estimator = new InvariantEkf(options);
    const from = {
      estimator: filterRewind(filter).save(),
      scheduler: scheduler.save(),
      tallies: tallies.map(({ counts }) => ({ ...counts })),
    };
    const track = new Track({ estimator }, recording, from, { rewind: filterRewind(estimator) });
    this.preview = { row: scheduler.row, track };
    return track;
  }

  /** Drops what no sample within the horizon can need. */
  private release(): void {
    const { streams, pipeline } = this;
    const { track, opened } = pipeline;
    const [first, complete] = [streams.motion.time[0], streams.now - this.horizon];
    track?.forgetBefore(complete);
    if (pipeline.isFinal) {
      if (track && typeof track.oldest.scheduler !== "number" && track.since >= first + SLACK) pipeline.dropRows();
    } else if (complete > first + LONGEST_SEARCH) {
      streams.basis = { origin: opened?.recording.world.origin };
      streams.dropBefore(complete - SLACK);
      this.reopen();
    }
  }
}

function savedStart({ row, state, findings }: Start, { motion }: Recording): SavedStart {
  const ambient = Float64Array.from(state.group.toAmbient(state.element));
  return { time: motion.log.time[row], ambient, covariance: state.flatCovariance("world-axes"), findings };
}
