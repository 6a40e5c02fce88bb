// Collects the topics of a ROS recording, whichever container it is in.
import { InputError } from "../../core/errors.js";
import { type Finding, counted } from "../../core/findings.js";
import { badRows, noData } from "../findings.js";
import { Damage } from "../binary/damage.js";
import { usableFixes } from "../logs/fixes.js";
import { validPoses } from "../logs/poses.js";
import { LogRows, wholeRows } from "../logs/rows.js";
import type { LogFormat, StreamCandidate, PartKind } from "../logs/stream.js";
import type { Log } from "../../core/series.js";
import { MESSAGE_PARTS, MessageCursor, type MessagePart, type RosEncoding } from "./ros-messages.js";

const MAX_TOPICS = 10_000;

/** Some cameras publish the gyro and the accelerometer as two topics, each with the other half left empty. */
function measuredHalf(log: Log): [PartKind, Log] {
  const { gx, gy, gz, ax, ay, az } = log.columns;
  const isEmpty = (columns: Float64Array[]): boolean => !columns.some((column) => column.some(Boolean));
  if (isEmpty([ax, ay, az])) return ["gyro", { ...log, columns: { gx, gy, gz } }];
  const isUnmeasured = gx.every(Number.isNaN) || (/accel/i.test(log.source) && isEmpty([gx, gy, gz]));
  return isUnmeasured ? ["accel", { ...log, columns: { ax, ay, az } }] : ["imu", log];
}

export class RosTopic {
  private readonly cursor = new MessageCursor();
  private readonly values: Float64Array[];
  private readonly rows: LogRows[];
  private unreadable = 0;
  private unstamped = 0;

  constructor(
    private readonly name: string,
    private readonly parts: MessagePart[],
    private readonly encoding: RosEncoding,
  ) {
    this.values = parts.map(({ keys }) => new Float64Array(keys.length));
    this.rows = parts.map(({ keys }) => new LogRows(keys));
  }

  /** The message in view[start, end), which was recorded at `seconds` and `nanoseconds`. */
  add(view: DataView, start: number, end: number, seconds: number, nanoseconds: number): void {
    const { cursor, parts, values, rows } = this;
    try {
      cursor.open(view, start, end, this.encoding);
      for (let i = 0; i < parts.length; i++) parts[i].read(cursor, values[i]);
    } catch (error) {
      if (!(error instanceof RangeError)) throw error;
      this.unreadable++;
      return;
    }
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

  candidates(format: LogFormat, recording: string, damage: Finding[]): StreamCandidate[] {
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
      const raw = this.rows[i].log(source, findings);
      const [kind, log] = part.kind === "imu" ? measuredHalf(raw) : [part.kind, raw];
      const read = (): Log => (kind === "gnss" ? usableFixes(log) : validPoses(wholeRows(log)));
      return { kind, format, topic, rank: log.time.length, read };
    });
  }
}

export class RosRecording {
  readonly damage = new Damage();
  private readonly topics = new Map<string, RosTopic>();
  private readonly otherTypes = new Set<string>();

  constructor(private readonly name: string) {}

  /** Undefined for a topic that holds none of our streams. */
  topic(name: string, type: string, encoding: string): RosTopic | undefined {
    const parts = MESSAGE_PARTS.get(type.replace("/msg/", "/"));
    if (!parts || (encoding !== "ros1" && encoding !== "cdr")) {
      if (this.otherTypes.size < 12)
        this.otherTypes.add(`${type.slice(0, 80)}${parts ? ` as ${encoding.slice(0, 20)}` : ""}`);
      return undefined;
    }
    const key = `${name} ${type} ${encoding}`;
    if (!this.topics.has(key)) this.topics.set(key, new RosTopic(name, parts, encoding));
    if (this.topics.size > MAX_TOPICS)
      throw new InputError("too-large", `${this.name} has more than ${MAX_TOPICS} topics.`);
    return this.topics.get(key);
  }

  candidates(format: LogFormat): StreamCandidate[] {
    const damage = this.damage.findings();
    const candidates = [...this.topics.values()].flatMap((topic) => topic.candidates(format, this.name, damage));
    if (candidates.length) return candidates;
    const others = this.otherTypes.size ? [`It has ${[...this.otherTypes].join(", ")}.`] : [];
    const lacking = `${this.name} has no readable Imu, NavSatFix, Odometry, pose or twist messages.`;
    throw noData([lacking, ...others].join(" "), damage);
  }
}
