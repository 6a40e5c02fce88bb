// PX4's ULog. The library parses the message formats; its own reader is not used, since it indexes every message.
import { type MessageDefinition, fieldSize, parseMessageDefinition } from "@foxglove/ulog";
import { InputError } from "../../core/errors.js";
import { noData } from "../findings.js";
import { Damage } from "../binary/damage.js";
import { FileWindow, uint64 } from "../binary/window.js";
import type { InputFile } from "../file.js";
import { usableFixes } from "../logs/fixes.js";
import { LogRows, wholeRows } from "../logs/rows.js";
import type { FormatInput, StreamCandidate } from "../logs/stream.js";
import type { Log } from "../../core/series.js";
import { decodeBytes } from "../text/decode.js";
import { ULOG_TOPICS, type UlogTopic } from "./ulog-topics.js";

const HEADER_BYTES = 16;
const [SUBSCRIPTION, FLAGS, DATA, FORMAT, FIRST_TYPE, LAST_TYPE] = [..."ABDFAZ"].map((type) => type.charCodeAt(0));
/** Elements of an array that can be asked for by name. */
const ARRAY_ELEMENTS = 3;

type Getter = (view: DataView, at: number) => number;

const GETTERS = new Map<string, Getter>([
  ["bool", (view, at) => view.getUint8(at)],
  ["uint8_t", (view, at) => view.getUint8(at)],
  ["uint16_t", (view, at) => view.getUint16(at, true)],
  ["int32_t", (view, at) => view.getInt32(at, true)],
  ["uint32_t", (view, at) => view.getUint32(at, true)],
  ["uint64_t", uint64],
  ["float", (view, at) => view.getFloat32(at, true)],
  ["double", (view, at) => view.getFloat64(at, true)],
]);

class Subscription {
  readonly rows: LogRows;
  /** The bytes that a message has at least: padding at its end is not logged. */
  readonly size: number;
  private readonly fields = new Map<string, { offset: number; get: Getter }>();

  constructor(
    readonly topic: UlogTopic,
    readonly instance: number,
    format: MessageDefinition,
    formats: Map<string, MessageDefinition>,
  ) {
    this.rows = new LogRows(topic.keys);
    this.size = this.addFields(format, formats, 0, false);
  }

  /**
   * Returns where the last field that is not padding ends. The fields of a nested message, such as vehicle_gnss's
   * `receiver`, go by their own names, unless the outer message has the same.
   */
  private addFields(
    { fields }: MessageDefinition,
    formats: Map<string, MessageDefinition>,
    start: number,
    isNested: boolean,
  ): number {
    let [offset, end] = [start, start];
    for (const field of fields) {
      const { name, type, arrayLength } = field;
      const [size, get, nested] = [fieldSize(field, formats), GETTERS.get(type), formats.get(type)];
      for (let i = 0; get && i < Math.min(arrayLength ?? 1, ARRAY_ELEMENTS); i++) {
        const key = arrayLength ? `${name}[${i}]` : name;
        if (!isNested || !this.fields.has(key)) this.fields.set(key, { offset: offset + i * size, get });
      }
      if (nested && !isNested && !arrayLength) end = this.addFields(nested, formats, offset, true);
      else if (!name.startsWith("_padding")) end = offset + size * (arrayLength ?? 1);
      offset += size * (arrayLength ?? 1);
    }
    return end;
  }

  add(view: DataView, start: number): void {
    const field = (name: string): number => {
      const place = this.fields.get(name);
      return place ? place.get(view, start + place.offset) : NaN;
    };
    const microseconds = field(this.topic.stamp ?? "timestamp") || field("timestamp");
    if (microseconds >= 0)
      this.rows.add(Math.floor(microseconds / 1e6), (microseconds % 1e6) / 1e6, this.topic.row(field));
  }
}

class UlogReader {
  readonly damage = new Damage();
  readonly topics = new Map<string, Subscription>();
  private readonly window: FileWindow;
  private readonly formats = new Map<string, MessageDefinition>();
  private readonly subscriptions = new Map<number, Subscription | undefined>();
  /** For each subscription, the size of its data messages. */
  private readonly sizes = new Map<number, number>();
  /** Where data was appended, such as a crash report. The message before such a place may be unfinished. */
  private appended: number[] = [];

  constructor(private readonly file: InputFile) {
    this.window = new FileWindow(file);
  }

  read(): void {
    const { file, window, damage } = this;
    for (let offset = HEADER_BYTES; offset !== file.size;) {
      const header = window.load(offset, 3);
      const end = offset + 3 + (header < 0 ? 0 : window.view.getUint16(header, true));
      const restart = this.appended.find((place) => place > offset && place < end);
      const at = restart ? 0 : window.load(offset, end - offset);
      if (at < 0) return damage.cutShort(file.name, offset);
      if (restart || this.take(window.bytes[at + 2], at + 3, end - offset - 3)) offset = restart ?? end;
      else {
        damage.at(file.name, offset, "not a message");
        offset = this.nextDataMessage(offset + 1);
      }
    }
  }

  /** False if the message makes no sense. One of an unknown type is passed over, as the format asks. */
  private take(type: number, at: number, size: number): boolean {
    const { bytes, view } = this.window;
    if (type < FIRST_TYPE || type > LAST_TYPE || size < 2) return false;
    if (type === DATA) {
      const id = view.getUint16(at, true);
      const subscription = this.subscriptions.get(id);
      if (!this.sizes.has(id)) {
        if (!this.subscriptions.has(id) || size - 2 < (subscription?.size ?? 0)) return false;
        this.sizes.set(id, size);
      } else if (size !== this.sizes.get(id)) return false;
      subscription?.add(view, at + 2);
    } else if (type === FORMAT) {
      const format = parseMessageDefinition(decodeBytes(bytes.subarray(at, at + size)));
      if (format) this.formats.set(format.name, format);
    } else if (type === SUBSCRIPTION) {
      return (
        size > 3 &&
        this.subscribe(view.getUint16(at + 1, true), decodeBytes(bytes.subarray(at + 3, at + size)), bytes[at])
      );
    } else if (type === FLAGS && size >= 40 && !this.formats.size) {
      if (bytes[at + 8] > 1 || bytes.subarray(at + 9, at + 16).some(Boolean)) {
        throw new InputError("file", `${this.file.name} uses features of ULog that this reader does not know.`);
      }
      this.appended = [16, 24, 32].map((field) => uint64(view, at + field)).filter((place) => place <= this.file.size);
    }
    return true;
  }

  private subscribe(id: number, name: string, instance: number): boolean {
    const [topic, format] = [ULOG_TOPICS.get(name), this.formats.get(name)];
    const key = instance ? `${name}/${instance}` : name;
    try {
      if (topic && format && !this.topics.has(key))
        this.topics.set(key, new Subscription(topic, instance, format, this.formats));
    } catch {
      // The format names a type that is not defined, or itself.
      return false;
    }
    this.subscriptions.set(id, topic && this.topics.get(key));
    this.sizes.delete(id);
    return true;
  }

  /** Resynchronises on five bytes that match a known subscription, which is unlikely by chance. */
  private nextDataMessage(from: number): number {
    const { window, sizes } = this;
    for (let offset = from, at; (at = window.load(offset, 5)) >= 0; offset++) {
      if (window.bytes[at + 2] !== DATA) continue;
      if (sizes.get(window.view.getUint16(at + 3, true)) === window.view.getUint16(at, true)) return offset;
    }
    return this.file.size;
  }
}

/** Some drivers leave the height above the ellipsoid at 0. */
function fixesOf(log: Log): Log {
  const { height, sea_level_height } = log.columns;
  if (height.some(Boolean)) return usableFixes(log);
  return usableFixes({ ...log, columns: { ...log.columns, height: sea_level_height }, heightAbove: "sea-level" });
}

export function findStreams({ files: [file] }: FormatInput): StreamCandidate[] {
  const reader = new UlogReader(file);
  reader.read();
  const findings = reader.damage.findings();
  // By default, PX4 logs only a few messages a second of the single IMUs, which cannot be integrated.
  const combined = reader.topics.get("sensor_combined")?.rows.count ?? 0;
  const candidates = [...reader.topics]
    .filter(([, { topic, rows }]) => rows.count > (topic.kind === "imu" ? combined / 4 : 0))
    .map(([name, { topic, instance, rows }]): StreamCandidate => {
      const log = rows.log(`${file.name} ${name}`, findings);
      const read = (): Log => (topic.kind === "gnss" ? fixesOf(log) : wholeRows(log));
      return { kind: topic.kind, format: "ulog", topic: name, rank: topic.rank - instance / 256, read };
    });
  if (candidates.length) return candidates;
  const lacking = `${file.name} has no messages of ${[...ULOG_TOPICS.keys()].join(", ")}.`;
  throw noData(lacking, findings);
}
