// The end of a run's pipeline: estimates become rows, which go in blocks to whatever writes or keeps them.
import { TruthScore } from "../analysis/truth-score.js";
import { type Finding, rounded } from "../core/findings.js";
import { GrowingArray } from "../core/growing-array.js";
import type { Belief } from "../estimation/belief.js";
import { StateForm } from "../estimation/state-form.js";
import type { TrackWriter } from "../io/export/tracks.js";
import type { Start } from "../navigation/initializers/start.js";
import { type Recording, estimatorOptions } from "../navigation/recording.js";
import { Track } from "../navigation/track.js";
import { FLAT_REACH } from "../navigation/world.js";
import { HistoryRecorder, type RunHistory } from "./history.js";
import type { LogSource } from "./log-source.js";
import { type RunSummary, summarize } from "./summary.js";
import { TrajectoryBlock, rowSelector } from "./trajectory.js";

const BLOCK_ROWS = 1024;
const ROWS_BETWEEN_REPORTS = 2048;

export interface OutputOptions {
  writers: readonly TrackWriter[];
  onCovariance?: (epoch: number, time: number, covariance: Float64Array) => void;
  onProgress: (phase: string, fraction: number) => void;
  history?: boolean;
  discardRows?: boolean;
}

export class RunOutput {
  readonly track: Track;
  /** What the writers have taken. */
  writeSeconds = 0;
  private readonly start: { time: number; findings: Finding[] };
  private readonly block: TrajectoryBlock;
  private readonly score: TruthScore | undefined;
  private readonly recorder: HistoryRecorder | undefined;
  /** The stamps of the rows that wait for a backward pass. */
  private readonly marked = new GrowingArray();
  private rows = 0;
  private lastTime = NaN;
  /** In metres from the origin, horizontally. */
  private furthest = 0;

  constructor(
    private readonly source: LogSource,
    recording: Recording,
    { row: first, state, findings, headingAmbiguity }: Start,
    private readonly options: OutputOptions,
  ) {
    const { config, streams, truth, span } = source;
    const { log, model } = recording.motion;
    const form = StateForm.of(model);
    this.start = { time: log.time[first], findings };
    this.block = new TrajectoryBlock(form, log.epoch, BLOCK_ROWS, recording.world, headingAmbiguity);
    const recorder = options.history ? new HistoryRecorder(source, recording, form, this.start.time) : undefined;
    this.recorder = recorder;
    this.score = truth && new TruthScore(truth, form, recorder?.addError.bind(recorder));
    const backend = streams.setup.backend(estimatorOptions(recording, state, this.start.time));
    const { estimator, backward } = backend;
    const isWanted = rowSelector(log.epoch, config.output.rate);
    this.track = new Track(backend, recording, first, {
      onUpdate: recorder && ((sensor, result, row) => recorder.addUpdate(sensor, result, row, estimator)),
      onRow: (row) => {
        const time = log.time[row];
        if (row % ROWS_BETWEEN_REPORTS === 0)
          options.onProgress("estimating", Math.min(1, (time - span[0]) / (span[1] - span[0])));
        if (!isWanted(time)) return;
        if (!backward) return this.add(time, estimator.belief);
        backward.mark();
        this.marked.push(time);
      },
    });
  }

  /** After the track has reached the end of the logs. */
  finish(): { summary: Omit<RunSummary, "seconds">; history?: RunHistory } {
    const { source, track, start, options } = this;
    const { estimator, backward } = track.backend;
    const { motion, world } = track.recording;
    if (backward) options.onProgress("smoothing", 0);
    for (const [, belief] of backward?.smoothBeliefs((fraction) => options.onProgress("smoothing", fraction)) ?? [])
      this.add(this.marked.data[this.rows], belief);
    if (this.rows % BLOCK_ROWS) this.flush(this.rows % BLOCK_ROWS);
    for (const writer of options.writers) writer.end();
    const { origin, findings, ...estimated } = summarize(track, backward?.finalBelief?.() ?? estimator.belief, start);
    const { epoch } = motion.log;
    const summary = {
      version: 1 as const,
      estimator: source.config.estimator.type,
      trajectory: { rows: this.rows, start: epoch + start.time, end: epoch + this.lastTime },
      ...{ origin, heightAbove: world.heightAbove, ...estimated },
      truth: this.score?.result(),
      findings: [...source.findings(), ...this.curvature(), ...findings],
    };
    return { summary, ...(this.recorder && { history: this.recorder.history(this.lastTime) }) };
  }

  private add(time: number, belief: Belief): void {
    const { block } = this;
    block.set(this.rows++ % BLOCK_ROWS, (this.lastTime = time), belief);
    this.score?.add(time, block.mean, block.covariance);
    this.recorder?.addRow(time, block.mean, block.covariance);
    this.options.onCovariance?.(block.series.epoch, time, block.covariance);
    if (this.rows % BLOCK_ROWS === 0) this.flush(BLOCK_ROWS);
  }

  private flush(rows: number): void {
    const block = this.block.first(rows);
    const { x, y, vx } = block.columns;
    if (vx) this.furthest = Math.max(this.furthest, Math.hypot(x[rows - 1], y[rows - 1]));
    if (this.options.discardRows) this.recorder?.curves.add(block);
    const began = performance.now();
    for (const writer of this.options.writers) writer.write(block);
    this.writeSeconds += (performance.now() - began) / 1000;
  }

  private curvature(): Finding[] {
    const { frame, earthRate } = this.track.recording.world;
    if (!frame || earthRate || this.furthest < FLAT_REACH) return [];
    const message = `The track goes ${rounded(this.furthest / 1000)} km from the origin, but the Earth was taken to be flat. Set earth.rotation to true.`;
    return [{ code: "assumed", message }];
  }
}
