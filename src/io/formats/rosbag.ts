// ROS 1 bags, format 2.0. They are read front to back, so one without its index, as a crash leaves it, works too.
import { InputError } from "../../core/errors.js";
import { ChunkUnpacker } from "../binary/chunks.js";
import { FileWindow, uint64 } from "../binary/window.js";
import { type InputFile, memoryFile } from "../file.js";
import type { FormatInput, StreamCandidate } from "../logs/stream.js";
import { decodeBytes } from "../text/decode.js";
import { RosRecording, type MessageSink } from "./ros-topics.js";

const VERSION_LINE = "#ROSBAG V2.0\n";
const [MESSAGE, BAG_HEADER, CHUNK, CONNECTION] = [2, 3, 5, 7];
/** For a record's header, a connection and the messages that we read. */
const MAX_RECORD_BYTES = 1 << 22;

/** A list of `name=value`, each after its length. A field that is missing or malformed throws a RangeError. */
class Fields {
  private valueEnd = 0;

  constructor(
    private readonly bytes: Uint8Array,
    readonly view: DataView,
    private readonly start: number,
    private readonly end: number,
  ) {}

  /** Where the value begins. */
  find(name: string): number {
    const { bytes, view, end } = this;
    for (let at = this.start; at + 4 < end; at = this.valueEnd) {
      this.valueEnd = at + 4 + view.getUint32(at, true);
      let same = 0;
      while (same < name.length && bytes[at + 4 + same] === name.charCodeAt(same)) same++;
      if (same === name.length && bytes[at + 4 + same] === 61 && this.valueEnd <= end) return at + 5 + same;
    }
    throw new RangeError(`a record has no "${name}"`);
  }

  uint32(name: string): number {
    return this.view.getUint32(this.find(name), true);
  }

  text(name: string): string {
    return decodeBytes(this.bytes.subarray(this.find(name), this.valueEnd));
  }
}

class BagReader {
  private readonly connections = new Map<number, MessageSink | undefined>();
  private readonly unpacker: ChunkUnpacker;
  private indexStart = 0;
  private hasLostChunk = false;

  constructor(
    private readonly file: InputFile,
    private readonly recording: RosRecording,
  ) {
    this.unpacker = new ChunkUnpacker(file);
  }

  read(): void {
    const { file } = this;
    const { damage } = this.recording;
    const progress = { offset: VERSION_LINE.length };
    try {
      const isWhole = this.readRecords(file, progress) && this.indexStart > 0 && this.indexStart <= file.size;
      if (!isWhole) damage.cutShort(file.name, file.size);
    } catch (error) {
      if (!(error instanceof RangeError)) throw error;
      damage.at(file.name, progress.offset, error.message);
    }
  }

  /** False if the last record is cut short. */
  private readRecords(records: InputFile, progress: { offset: number }): boolean {
    const window = new FileWindow(records, MAX_RECORD_BYTES);
    while (progress.offset < records.size) {
      const { offset } = progress;
      const first = window.load(offset, 4);
      const headerSize = first < 0 ? 0 : window.view.getUint32(first, true);
      const at = window.load(offset, headerSize + 8);
      if (at < 0) return false;
      const header = new Fields(window.bytes, window.view, at + 4, at + 4 + headerSize);
      const op = window.bytes[header.find("op")];
      const [start, size] = [offset + headerSize + 8, window.view.getUint32(at + 4 + headerSize, true)];
      // The records of a chunk that is not compressed simply follow its header.
      const isOpen = op === CHUNK && header.text("compression") === "none";
      const topic = op === MESSAGE ? this.connections.get(header.uint32("conn")) : undefined;
      if (op === BAG_HEADER) this.indexStart = uint64(header.view, header.find("index_pos"));
      else if (op === CHUNK && !isOpen && records === this.file) this.readChunk(header, offset, start, size);
      else if (topic || op === CONNECTION) {
        const data = window.load(start, size);
        if (data < 0) return false;
        if (topic)
          topic.add(
            window.view,
            data,
            data + size,
            header.uint32("time"),
            header.view.getUint32(header.find("time") + 4, true),
          );
        else this.connect(header, new Fields(window.bytes, window.view, data, data + size));
      }
      progress.offset = isOpen ? start : start + size;
    }
    return progress.offset === records.size;
  }

  private connect(header: Fields, details: Fields): void {
    this.connections.set(
      header.uint32("conn"),
      this.recording.topic(header.text("topic"), details.text("type"), "ros1"),
    );
  }

  private readChunk(header: Fields, offset: number, start: number, size: number): void {
    const { file, unpacker } = this;
    const isCut = start + size > file.size;
    unpacker.checkSize(Math.min(size, file.size - start));
    try {
      const records = unpacker.unpack(header.text("compression"), file.read(start, size), header.uint32("size"), isCut);
      if (!this.readRecords(memoryFile(file.name, records), { offset: 0 }) && !isCut)
        throw new RangeError("a chunk ends within a record");
    } catch (error) {
      if (error instanceof InputError) throw error;
      this.recording.damage.at(file.name, offset, (error as Error).message);
      if (!this.hasLostChunk) this.connectFromIndex(start + size);
    }
  }

  /** A lost chunk may have been the one to announce a topic; the index at the end announces them all again. */
  private connectFromIndex(after: number): void {
    this.hasLostChunk = true;
    if (this.indexStart >= after) this.readRecords(this.file, { offset: this.indexStart });
  }
}

export function findStreams({ files, name }: FormatInput): StreamCandidate[] {
  const recording = new RosRecording(name);
  // `rosbag reindex` and `rosbag compress` keep the old file beside the new one.
  const isBackup = (file: InputFile): boolean =>
    files.some((other) => other !== file && other.name === file.name.replace(/\.orig(?=\.(bag|active))/, ""));
  for (const file of files.filter((each) => !isBackup(each))) {
    if (decodeBytes(file.read(0, VERSION_LINE.length)) !== VERSION_LINE) {
      throw new InputError("file", `${file.name} is not a bag of format 2.0. \`rosbag fix\` converts older ones.`);
    }
    new BagReader(file, recording).read();
  }
  return recording.candidates("rosbag");
}
