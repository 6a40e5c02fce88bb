// A navigator's life: it waits for data, looks for its start, follows one track, and drops what that no longer needs.
// Until the first rows are dropped, all follows from the streams alone, and is worked out again if those rows change.
import type { Finding } from "../core/findings.js";
import { InvariantEkf } from "../filter/invariant-ekf.js";
import { State } from "../lie/state.js";
import type { Belief } from "../estimation/belief.js";
import type { CheckedConfig } from "../config/schema.js";
import { causalEstimator } from "../run/estimate.js";
import type { Recording } from "../run/load.js";
import type { HeadingBank } from "./initializers/heading-bank.js";
import type { Start } from "./initializers/start.js";
import { OnlineInitializer } from "./initializers/online.js";
import { Rewindable, saveFilter } from "./rewind.js";
import type { Streams } from "../run/live/streams.js";
import { type Checkpoint, Track } from "./track.js";

/** Seconds of rows that are kept beyond the horizon, before they are dropped together. */
const SLACK = 30;
/** Seconds. A search that has found no start by then begins again from its last rows. */
const LONGEST_SEARCH = 300;

/** What is left of a start once its rows are gone. */
interface PastStart {
  time: number;
  ambient: Float64Array;
  covariance: Float64Array;
  findings: Finding[];
}

export interface SessionSnapshot {
  start: PastStart;
  checkpoint: Checkpoint;
}

export interface Present {
  recording: Recording;
  track: Track;
  belief: Belief;
  provisional: boolean;
  /** What there is to say about the start. */
  start: Finding[];
}

export class LiveSession {
  private opened: { recording: Recording; opening: OnlineInitializer } | undefined;
  private start: Start | undefined;
  private followed: { start: PastStart; track: Track } | undefined;
  /** The best hypothesis of the search, carried on from its last round. */
  private preview: { row: number; track: Track } | undefined;

  constructor(
    private readonly config: CheckedConfig,
    private readonly streams: Streams,
    private readonly horizon: number,
  ) {}

  /** Must be told of each new row of a stream. `sensor` is −1 for the motion. */
  admit(sensor: number, row: number, stamp: number): void {
    if (!this.isPinned && this.streams.isEarly(sensor, row)) this.reopen();
    (this.followed ?? this.preview)?.track.admit(sensor, row, stamp);
    if (sensor >= 0) return;
    this.proceed();
    this.letGo();
  }

  present(): Present | undefined {
    this.proceed();
    const { opened, followed } = this;
    const bank = opened?.opening.bank;
    const track = followed?.track ?? (opened && bank && this.previewOf(bank, opened.recording));
    if (!opened || !track) return undefined;
    const { belief } = track.catchUp().estimator;
    const common = { recording: opened.recording, track, provisional: !this.isFinal };
    if (followed) return { ...common, belief, start: followed.start.findings };
    return { ...common, belief: withHeadingDoubt(belief, bank?.ambiguity ?? 0), start: bank?.findings() ?? [] };
  }

  save(): SessionSnapshot | undefined {
    if (!this.isPinned || !this.followed) return undefined;
    const { start, track } = this.followed;
    this.dropRows(track);
    return { start, checkpoint: track.oldest };
  }

  /** After the streams have been restored. */
  restore({ start, checkpoint }: SessionSnapshot): void {
    const recording = this.open()?.recording;
    if (recording) this.follow(recording, start, checkpoint);
  }

  private get isPinned(): boolean {
    return this.streams.basis.interval !== undefined;
  }

  private get isFinal(): boolean {
    return this.isPinned || (this.opened?.opening.isFinal ?? false);
  }

  private reopen(): void {
    this.opened = this.followed = this.preview = undefined;
  }

  private open(): LiveSession["opened"] {
    const recording = this.opened ? undefined : this.streams.recording();
    if (recording) this.opened = { recording, opening: new OnlineInitializer(this.config.initial, recording) };
    return this.opened;
  }

  private proceed(): void {
    const opened = this.open();
    const start = this.isPinned ? undefined : opened?.opening.find(this.streams.now - this.horizon);
    if (opened && start && start !== this.start) {
      this.start = start;
      this.follow(opened.recording, pastStartOf(start, opened.recording), start.row);
    }
    this.followed?.track.catchUp();
  }

  private follow(recording: Recording, start: PastStart, from: Checkpoint | number): void {
    const { ambient, covariance, time } = start;
    const initial = State.fromFlat(recording.motion.model.group, ambient, [], {
      values: covariance,
      error: "world-axes",
    });
    const models = recording.sensors.map(({ model }) => model);
    const options = { motion: recording.motion.model, sensors: models, initial, time };
    const rewindable = new Rewindable(causalEstimator(this.config.estimator, options), models);
    const first = typeof from === "number" ? { estimator: rewindable.save(), player: from } : from;
    this.followed = { start, track: new Track(rewindable, recording, first) };
    this.preview = undefined;
  }

  private previewOf({ best }: HeadingBank, recording: Recording): Track {
    if (this.preview?.row === best.player.row) return this.preview.track;
    const rewindable = new Rewindable(new InvariantEkf(best.options), []);
    const track = new Track(rewindable, recording, { estimator: saveFilter(best.filter), player: best.player.save() });
    this.preview = { row: best.player.row, track };
    return track;
  }

  private letGo(): void {
    const { streams, followed, opened } = this;
    const complete = streams.now - this.horizon;
    const first = streams.motion.time[0];
    followed?.track.forgetBefore(complete);
    if (this.isFinal) {
      if (!followed || !opened || typeof followed.track.oldest.player === "number") return;
      if (followed.track.since < first + SLACK) return;
      streams.basis = { origin: opened.recording.world.origin, interval: opened.recording.motion.interval };
      this.dropRows(followed.track);
    } else if (complete > first + LONGEST_SEARCH) {
      streams.basis = { origin: opened?.recording.world.origin };
      streams.dropBefore(complete - SLACK);
      this.reopen();
    }
  }

  private dropRows(track: Track): void {
    const buffers = [this.streams.motion, ...this.streams.sensors];
    track.renumber().forEach((count, i) => buffers[i].dropFirst(count));
  }
}

function pastStartOf({ row, state, findings }: Start, { motion }: Recording): PastStart {
  const ambient = Float64Array.from(state.group.toAmbient(state.element));
  return { time: motion.log.time[row], ambient, covariance: state.flatCovariance("world-axes"), findings };
}

/** The doubt reaches every state that moves with the heading, in proportion to their covariance. */
function withHeadingDoubt(belief: Belief, doubt: number): Belief {
  const n = belief.layout.tangentSize;
  const withHeading = belief.covariance.subarray(2 * n, 3 * n);
  const widened = belief.clone();
  widened.widen(withHeading.map((each) => (each * doubt) / withHeading[2]));
  return widened;
}
