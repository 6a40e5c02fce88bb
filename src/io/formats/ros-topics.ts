// Collects the topics of a ROS recording, whichever container it is in.
import { InputError } from "../../core/errors.js";
import { type Finding, counted } from "../../core/findings.js";
import { badRows, noData } from "../findings.js";
import { Damage } from "../binary/damage.js";
import { FIX, usableFixes } from "../logs/fixes.js";
import { validPoses } from "../logs/poses.js";
import { LogRows, wholeRows } from "../logs/rows.js";
import type { LogFormat, StreamCandidate, PartKind, Reading } from "../logs/stream.js";
import { type Log, selectRows } from "../../core/series.js";
import { GrowingArray } from "../../core/growing-array.js";
import { viewOf } from "../binary/window.js";
import { ZSTD_MAGIC, zstdPieces } from "../binary/zstd.js";
import { memoryFile } from "../file.js";
import { joinBytes } from "../text/decode.js";
import { StaticTransforms } from "./ros-transforms.js";
import { MESSAGE_PARTS, MessageCursor, type MessagePart, type RosEncoding } from "./ros-messages.js";

const MAX_TOPICS = 10_000;
const MAX_MESSAGE_BYTES = 1 << 22;
/** NavSatStatus. Since ROS 2 Jazzy, a message whose status was never set says "unknown". */
const [NO_FIX, UNKNOWN_STATUS] = [-1, -2];

export interface MessageSink {
  /** Takes the message in view[start, end), which was recorded at `seconds` and `nanoseconds`. */
  add(view: DataView, start: number, end: number, seconds: number, nanoseconds: number): void;
}

/** Starts `cursor` on a message, which rosbag2 may have compressed. A damaged one throws a RangeError. */
function openMessage(cursor: MessageCursor, view: DataView, start: number, end: number, encoding: RosEncoding): void {
  if (encoding !== "cdr" || view.getUint32(start, true) !== ZSTD_MAGIC) return cursor.open(view, start, end, encoding);
  const pieces: Uint8Array[] = [];
  let size = 0;
  try {
    for (const piece of zstdPieces(memoryFile("", new Uint8Array(view.buffer, view.byteOffset + start, end - start)))) {
      pieces.push(piece);
      if ((size += piece.length) > MAX_MESSAGE_BYTES) break;
    }
  } catch (cause) {
    throw new RangeError("a compressed message is damaged", { cause });
  }
  cursor.open(viewOf(joinBytes(pieces)), 0, size, encoding);
}

/** A status of "unknown" is no fix, unless the driver never sets one. */
function fixesOf(log: Log): Log {
  const { status } = log.columns;
  const isNeverSet = status.every((code) => code === UNKNOWN_STATUS);
  const fix = status.map((code) => (code === NO_FIX || (code === UNKNOWN_STATUS && !isNeverSet) ? FIX.none : NaN));
  const message = `${log.source}: the status of every fix is "unknown"; they were taken as valid.`;
  const findings: Finding[] = isNeverSet ? [...log.findings, { code: "assumed", message }] : log.findings;
  return usableFixes({ ...log, findings, columns: { ...log.columns, fix } });
}

/** Some cameras publish the gyro and the accelerometer as two topics, each with the other half left empty. */
function measuredHalf(log: Log): [PartKind, Log] {
  const { gx, gy, gz, ax, ay, az } = log.columns;
  const isEmpty = (columns: Float64Array[]): boolean => !columns.some((column) => column.some(Boolean));
  if (isEmpty([ax, ay, az])) return ["gyro", { ...log, columns: { gx, gy, gz } }];
  const isUnmeasured = gx.every(Number.isNaN) || (/accel/i.test(log.source) && isEmpty([gx, gy, gz]));
  return isUnmeasured ? ["accel", { ...log, columns: { ax, ay, az } }] : ["imu", log];
}

class RosTopic implements MessageSink {
  /** The `frame_id` of the first message. */
  frame: string | undefined;
  private readonly cursor = new MessageCursor();
  private readonly values: Float64Array[];
  private readonly rows: LogRows[];
  private unreadable = 0;
  private unstamped = 0;
  /** For each row, when it was recorded, in seconds. */
  private readonly recorded = new GrowingArray();
  private readonly last = { chunk: 0, recorded: -Infinity };
  /** Whether the time of recording steps back between chunks, and within one. */
  private readonly stepsBack = { between: false, within: false };

  constructor(
    readonly name: string,
    readonly parts: MessagePart[],
    private readonly encoding: RosEncoding,
    private readonly position: { chunk: number },
  ) {
    this.values = parts.map(({ keys }) => new Float64Array(keys.length));
    this.rows = parts.map(({ keys }) => new LogRows(keys));
  }

  add(view: DataView, start: number, end: number, seconds: number, nanoseconds: number): void {
    const { cursor, parts, values, rows } = this;
    try {
      openMessage(cursor, view, start, end, this.encoding);
      cursor.header();
      for (let i = 0; i < parts.length; i++) parts[i].read(cursor, values[i]);
    } catch (error) {
      if (!(error instanceof RangeError)) throw error;
      this.unreadable++;
      return;
    }
    this.frame ??= cursor.frame();
    this.noteRecorded(seconds + nanoseconds / 1e9);
    // A simulation starts at 0, and then the recorder's clock does too.
    const isStamped = cursor.seconds > 0 || cursor.nanoseconds > 0 || seconds === 0;
    if (!isStamped) this.unstamped++;
    for (let i = 0; i < rows.length; i++) {
      rows[i].add(
        isStamped ? cursor.seconds : seconds,
        (isStamped ? cursor.nanoseconds : nanoseconds) / 1e9,
        values[i],
      );
    }
  }

  private noteRecorded(time: number): void {
    const { last, position } = this;
    if (time < last.recorded) this.stepsBack[last.chunk === position.chunk ? "within" : "between"] = true;
    last.chunk = position.chunk;
    last.recorded = time;
    this.recorded.push(time);
  }

  /** MCAP's chunks may come in any order. A step back within one is a clock's, and is left for the stamps to show. */
  private inRecordedOrder(log: Log): Log {
    if (!this.stepsBack.between || this.stepsBack.within) return log;
    const recorded = this.recorded.view();
    return selectRows(
      log,
      Int32Array.from(recorded.keys()).sort((a, b) => recorded[a] - recorded[b] || a - b),
    );
  }

  candidates(
    format: LogFormat,
    recording: string,
    damage: Finding[],
    mounting: () => Pick<Reading, "leverArms">,
  ): StreamCandidate[] {
    const { name: topic, unreadable, unstamped } = this;
    const source = `${recording} ${topic}`;
    const findings = [...damage];
    if (unreadable) findings.push(badRows(`${source}: ${counted(unreadable, "unreadable message")} left out.`));
    if (unstamped) {
      const message = `${source}: the time of recording was taken for ${counted(unstamped, "message")} without a header stamp.`;
      findings.push({ code: "assumed", message });
    }
    if (!this.rows[0].count) return [];
    return this.parts.map((part, i): StreamCandidate => {
      const raw = this.inRecordedOrder(this.rows[i].log(source, findings));
      const [kind, log] = part.kind === "imu" ? measuredHalf(raw) : [part.kind, raw];
      const read = (): Reading => (kind === "gnss" ? { ...fixesOf(log), ...mounting() } : validPoses(wholeRows(log)));
      return { kind, format, topic, rank: log.time.length, read };
    });
  }
}

export class RosRecording {
  readonly damage = new Damage();
  /** About the recording as a whole, besides its damage. */
  readonly findings: Finding[] = [];
  private readonly transforms = new StaticTransforms();
  private readonly position = { chunk: 0 };
  private readonly topics = new Map<string, RosTopic>();
  private readonly otherTypes = new Set<string>();

  constructor(private readonly name: string) {}

  /** For a container whose chunks need not be in time order. */
  beginChunk(): void {
    this.position.chunk++;
  }

  /** Undefined for a topic that holds nothing that is read. */
  topic(name: string, type: string, encoding: string): MessageSink | undefined {
    const isStaticTf = /(^|\/)tf_static$/.test(name) && /\/TFMessage$/i.test(type);
    if (isStaticTf && (encoding === "ros1" || encoding === "cdr")) return this.transformSink(name, encoding);
    const parts = MESSAGE_PARTS.get(type.replace("/msg/", "/"));
    if (!parts || (encoding !== "ros1" && encoding !== "cdr")) {
      if (this.otherTypes.size < 12)
        this.otherTypes.add(`${type.slice(0, 80)}${parts ? ` as ${encoding.slice(0, 20)}` : ""}`);
      return undefined;
    }
    const key = `${name} ${type} ${encoding}`;
    if (!this.topics.has(key)) this.topics.set(key, new RosTopic(name, parts, encoding, this.position));
    if (this.topics.size > MAX_TOPICS)
      throw new InputError("too-large", `${this.name} has more than ${MAX_TOPICS} topics.`);
    return this.topics.get(key);
  }

  private transformSink(name: string, encoding: RosEncoding): MessageSink {
    const cursor = new MessageCursor();
    const unreadable = badRows(`${this.name} ${name} has a message that cannot be read.`);
    const add: MessageSink["add"] = (view, start, end) => {
      try {
        openMessage(cursor, view, start, end, encoding);
        this.transforms.read(cursor);
      } catch (error) {
        if (!(error instanceof RangeError)) throw error;
        if (!this.findings.includes(unreadable)) this.findings.push(unreadable);
      }
    };
    return { add };
  }

  private mountingOf(antenna: RosTopic): Pick<Reading, "leverArms"> {
    const arms = [...this.topics.values()].flatMap(({ name, parts, frame }) => {
      const arm = parts[0].kind === "imu" && frame && antenna.frame && this.transforms.position(antenna.frame, frame);
      return arm ? [[name, arm] as const] : [];
    });
    return arms.length ? { leverArms: Object.fromEntries(arms) } : {};
  }

  candidates(format: LogFormat): StreamCandidate[] {
    const damage = [...this.damage.findings(), ...this.findings];
    const candidates = [...this.topics.values()].flatMap((topic) =>
      topic.candidates(format, this.name, damage, () => this.mountingOf(topic)),
    );
    if (candidates.length) return candidates;
    const others = this.otherTypes.size ? [`It has ${[...this.otherTypes].join(", ")}.`] : [];
    const lacking = `${this.name} has no readable Imu, NavSatFix, Odometry, pose or twist messages.`;
    throw noData([lacking, ...others].join(" "), damage);
  }
}
