// Which pushed samples go into a navigator's streams, and a count of those that do not.
import { type Finding, counted } from "../../core/findings.js";
import type { LiveSession } from "../../navigation/live-session.js";
import type { Streams } from "../../navigation/streams.js";
import { type Sample, checkSample, insertSample, streamIndex } from "./samples.js";

/** Seconds. A motion has more than one row a second, so a longer step is a gap or a wrong stamp. */
const LONGEST_STEP = 1;

export interface IntakeSnapshot {
  late: number;
  repeated: number;
  wild: number;
  /** A motion sample far ahead of the rest. It waits for the next, which shows whether there was a gap. */
  ahead?: Sample;
  /** For each stream, the keys that it does not read. */
  unread: Record<string, string[]>;
}

/** A finding names at most this many keys of one stream. */
const MOST_UNREAD = 8;

export class Intake {
  state: IntakeSnapshot = { late: 0, repeated: 0, wild: 0, unread: {} };

  constructor(
    private readonly streams: Streams,
    private readonly session: LiveSession,
    private readonly horizon: number,
  ) {}

  /** False if the sample is not used. */
  push(stream: string, sample: Sample): boolean {
    const { state, streams } = this;
    const index = streamIndex(streams, stream);
    const stamp = checkSample(streams, index, sample);
    this.noteUnread(stream, index, sample);
    if (index >= 0 || !streams.motion.time.length) return this.take(index, stamp, sample);
    const step = stamp - streams.now;
    const reach = Math.max(this.horizon, LONGEST_STEP);
    const { ahead } = state;
    state.ahead = undefined;
    if (ahead && sample.t > ahead.t - reach && step > reach) this.take(index, ahead.t - (streams.epoch ?? 0), ahead);
    else if (ahead) state.wild++;
    else if (step < -reach && streams.motion.time.length === 1) {
      // It was the first stamp that was wrong.
      streams.motion.dropFirst(1);
      state.wild++;
    }
    if (!(streams.motion.time.length && stamp - streams.now > reach)) return this.take(index, stamp, sample);
    state.ahead = Object.fromEntries(["t", ...streams.motion.keys].map((key) => [key, sample[key]])) as Sample;
    return true;
  }

  findings(): Finding[] {
    const { late, repeated, wild, unread } = this.state;
    const causes: [number, string][] = [
      [late, `came more than ${this.horizon} s late`],
      [repeated, "repeated a stamp"],
      [wild, "had a stamp far from the neighbours'"],
    ];
    return [
      ...causes.flatMap(([count, cause]): Finding[] =>
        count ? [{ code: "bad-rows", message: `${counted(count, "sample")} ${cause}, and went unused.` }] : [],
      ),
      ...Object.entries(unread).map(([stream, keys]): Finding => {
        const read = this.streams.buffers[streamIndex(this.streams, stream) + 1].keys.join(", ");
        return {
          code: "assumed",
          message: `The samples of ${stream} have ${keys.join(", ")}, which it does not read. It reads ${read}.`,
        };
      }),
    ];
  }

  private take(index: number, stamp: number, sample: Sample): boolean {
    // One stamp alone may be wrong, so it makes nothing late.
    const isLate = this.streams.motion.time.length > 1 && stamp < this.streams.now - this.horizon;
    const row = isLate ? undefined : insertSample(this.streams, index, stamp, sample);
    if (row === undefined) this.state[isLate ? "late" : "repeated"]++;
    else this.session.admit(index, row, stamp);
    return row !== undefined;
  }

  private noteUnread(stream: string, index: number, sample: Sample): void {
    const [{ keys }, { unread }] = [this.streams.sensors[index] ?? this.streams.motion, this.state];
    for (const key in sample) {
      if (key === "t" || keys.includes(key) || sample[key] === undefined) continue;
      const names = Object.hasOwn(unread, stream) ? unread[stream] : (unread[stream] = []);
      if (names.length < MOST_UNREAD && !names.includes(key)) names.push(key);
    }
  }
}
