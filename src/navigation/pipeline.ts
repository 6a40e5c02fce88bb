// The engine of every run: samples wait in buffers until a start is found, go through the estimator, and are dropped.
import { type Initializer, createInitializer, findStart, noStart } from "./initializers/index.js";
import type { Initial, Start } from "./initializers/start.js";
import type { Recording } from "./recording.js";
import type { Streams } from "./streams.js";
import type { Track } from "./track.js";

export class Pipeline {
  /** From the moment that the world is known. */
  opened: { recording: Recording; initializer: Initializer } | undefined;
  start: Start | undefined;
  track: Track | undefined;
  /** Whether rows have been dropped, after which neither the world nor the start can be worked out again. */
  isPinned = false;
  private initial: Initial | undefined;

  /**
   * @param follow Makes the track that goes on from a start.
   * @param isEager Whether to take the first start that will do, and not wait for the data that gives the best.
   */
  constructor(
    readonly streams: Streams,
    private readonly follow: (recording: Recording, start: Start) => Track,
    private readonly isEager = false,
  ) {
    this.initial = streams.setup.initial;
  }

  /** Whether later samples can no longer change the start. */
  get isFinal(): boolean {
    return this.isPinned || (this.start !== undefined && !this.start.isProvisional);
  }

  open(): Pipeline["opened"] {
    const { streams, isEager } = this;
    const recording = this.opened ? undefined : streams.recording();
    if (!recording) return this.opened;
    const initializer = createInitializer(this.initial, recording, isEager);
    return (this.opened = { recording, initializer });
  }

  /** Looks for the start. All measurements that are due before `settled` must be in; at the end it is infinite. */
  initialize(settled: number): void {
    const opened = this.open();
    if (!opened && settled === Infinity) throw noStart("two rows of the motion");
    if (!opened || this.isFinal) return;
    const { recording, initializer } = opened;
    const start = settled === Infinity ? findStart(this.initial, recording, initializer) : initializer.find(settled);
    if (start && start !== this.start) [this.start, this.track] = [start, this.follow(recording, start)];
  }

  /** Forgets the world and the start, because the rows that they came from have changed. */
  reopen(): void {
    this.opened = this.start = this.track = undefined;
  }

  /** For rows that follow a pause: the world stays, and a start is found from the data. */
  restart(): void {
    this.streams.basis.origin ??= this.opened?.recording.world.origin;
    this.reopen();
    [this.initial, this.isPinned] = [undefined, false];
  }

  /** Drops the rows that the track has passed. The start must be final. */
  dropRows(): void {
    const { streams, track } = this;
    if (!track) return;
    streams.basis = { origin: track.recording.world.origin, interval: track.recording.motion.interval };
    this.isPinned = true;
    const { buffers } = streams;
    track.renumber().forEach((count, i) => buffers[i].dropFirst(count));
  }
}
