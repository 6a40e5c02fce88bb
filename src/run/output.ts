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
import { type RunSummary, type TrackSummary, joinSummaries, summarize } from "./summary.js";
import { TrajectoryBlock, rowSelector } from "./trajectory.js";
import { verdictOf } from "./verdict.js";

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
  /** What the writers have taken. */
  writeSeconds = 0;
  private readonly block: TrajectoryBlock;
  private readonly score: TruthScore | undefined;
  private readonly recorder: HistoryRecorder | undefined;
  /** One for each stretch between pauses that has ended. */
  private readonly summaries: TrackSummary[] = [];
  private following: { track: Track; start: { time: number; findings: Finding[] }; marked: GrowingArray } | undefined;
  private readonly aboutStarts: Finding[] = [];
  private rows = 0;
  private lastTime = NaN;
  /** In metres from the origin, horizontally. */
  private furthest = 0;

  constructor(
    private readonly source: LogSource,
    private readonly recording: Recording,
    private readonly firstTime: number,
    private readonly options: OutputOptions,
  ) {
    const form = StateForm.of(recording.motion.model);
    this.block = new TrajectoryBlock(form, recording.motion.log.epoch, BLOCK_ROWS, recording);
    const recorder = options.history ? new HistoryRecorder(source, recording, form, firstTime) : undefined;
    this.recorder = recorder;
    this.score = source.truth && new TruthScore(source.truth, form, recorder?.addError.bind(recorder));
  }

  /** The track from a start on, whose rows come here. */
  follow(recording: Recording, { row: first, state, findings, headingAmbiguity = 0 }: Start): Track {
    const { source, recorder, options } = this;
    const [{ config, streams, span }, { log }] = [source, recording.motion];
    const [start, marked] = [{ time: log.time[first], findings }, new GrowingArray()];
    const backend = streams.setup.backend(estimatorOptions(recording, state, start.time));
    const { estimator, backward } = backend;
    const isWanted = rowSelector(log.epoch, config.output.rate);
    const track = new Track(backend, recording, first, {
      onUpdate: recorder && ((sensor, result, row) => recorder.addUpdate(sensor, result, row, estimator)),
      onRow: (row) => {
        const time = log.time[row];
        if (row % ROWS_BETWEEN_REPORTS === 0)
          options.onProgress("estimating", Math.min(1, (time - span[0]) / (span[1] - span[0])));
        if (!isWanted(time)) return;
        if (!backward) return this.add(time, estimator.belief);
        backward.mark();
        marked.push(time);
      },
    });
    [this.following, this.block.headingAmbiguity] = [{ track, start, marked }, headingAmbiguity];
    this.aboutStarts.push(...findings);
    return track;
  }

  /** After the track has reached a pause or the end of the logs. */
  endTrack(): void {
    if (!this.following) return;
    const [{ track, start, marked }, { onProgress }] = [this.following, this.options];
    const { estimator, backward } = track.backend;
    if (backward) onProgress("smoothing", 0);
    let row = 0;
    for (const [, belief] of backward?.smoothBeliefs((fraction) => onProgress("smoothing", fraction)) ?? [])
      this.add(marked.data[row++], belief);
    this.summaries.push(summarize(track, backward?.finalBelief?.() ?? estimator.belief, start));
    this.following = undefined;
  }

  /** @param skipped About stretches that gave no rows. */
  finish(skipped: Finding[]): { summary: Omit<RunSummary, "seconds">; history?: RunHistory } {
    const { source, recording, options } = this;
    const { motion, world } = recording;
    if (this.rows % BLOCK_ROWS) this.flush(this.rows % BLOCK_ROWS);
    for (const writer of options.writers) writer.end();
    const { origin, findings, ...estimated } = this.summaries.reduce(joinSummaries);
    const { epoch } = motion.log;
    const summary = {
      estimator: source.config.estimator.type,
      trajectory: { rows: this.rows, start: epoch + this.firstTime, end: epoch + this.lastTime },
      ...{ origin, heightAbove: world.heightAbove, ...estimated },
      truth: this.score?.result(),
      findings: [...source.findings(), ...skipped, ...this.curvature(), ...findings],
    };
    const verdict = verdictOf(summary, recording, this.aboutStarts);
    return {
      summary: { version: 1, verdict, ...summary },
      ...(this.recorder && { history: this.recorder.history(this.lastTime) }),
    };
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
    const { frame, earthRate } = this.recording.world;
    if (!frame || earthRate || this.furthest < FLAT_REACH) return [];
    const message = `The track goes ${rounded(this.furthest / 1000)} km from the origin, but the Earth was taken to be flat. Set earth.rotation to true.`;
    return [{ code: "assumed", message }];
  }
}
