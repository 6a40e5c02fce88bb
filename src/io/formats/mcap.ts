// MCAP files with ROS 2 or ROS 1 messages. Records are framed here, so that sizes are checked before anything is
// buffered, attachments are never read, and a damaged chunk costs only itself. The library parses them.
import { crc32 } from "@foxglove/crc";
import { McapStreamReader, Opcode } from "@mcap/core";
import { InputError } from "../../core/errors.js";
import { ChunkUnpacker } from "../binary/chunks.js";
import { FileWindow, uint64, viewOf } from "../binary/window.js";
import { type InputFile, memoryFile } from "../file.js";
import type { FormatInput, StreamCandidate } from "../logs/stream.js";
import { decodeBytes } from "../text/decode.js";
import { RosRecording, type MessageSink } from "./ros-topics.js";

const MAGIC_BYTES = 8;
/** The opcode and the length. */
const FRAME_BYTES = 9;
/** A message's channel, sequence number, log time and publishing time. */
const MESSAGE_FIELD_BYTES = 22;
/** A chunk's two times, unpacked size, checksum, and the length of its compression's name. */
const CHUNK_FIELD_BYTES = 32;
/** For a schema, a channel and the messages that we read. */
const MAX_RECORD_BYTES = 1 << 22;

class McapReader {
  private readonly types = new Map<number, string>();
  private readonly channels = new Map<number, MessageSink | undefined>();
  private readonly unpacker: ChunkUnpacker;
  private hasFooter = false;

  constructor(
    private readonly file: InputFile,
    private readonly recording: RosRecording,
  ) {
    this.unpacker = new ChunkUnpacker(file);
  }

  read(): void {
    const progress = { offset: MAGIC_BYTES };
    const isSound = this.noteDamage(progress, () => this.readRecords(this.file, progress));
    if (isSound && !this.hasFooter) this.recording.damage.cutShort(this.file.name, this.file.size);
  }

  private noteDamage(place: { offset: number }, action: () => void): boolean {
    try {
      action();
      return true;
    } catch (error) {
      if (error instanceof InputError) throw error;
      this.recording.damage.at(this.file.name, place.offset, (error as Error).message.slice(0, 100));
      return false;
    }
  }

  private readRecords(records: InputFile, progress: { offset: number }): void {
    const window = new FileWindow(records, MAX_RECORD_BYTES);
    for (let at; !this.hasFooter && (at = window.load(progress.offset, FRAME_BYTES + 2)) >= 0;) {
      const { offset } = progress;
      const opcode: Opcode = window.bytes[at];
      const size = FRAME_BYTES + uint64(window.view, at + 1);
      const topic =
        opcode === Opcode.MESSAGE ? this.channels.get(window.view.getUint16(at + FRAME_BYTES, true)) : undefined;
      if (!opcode) throw new RangeError("a record without a type");
      if (opcode === Opcode.FOOTER) this.hasFooter = records === this.file;
      else if (opcode === Opcode.CHUNK && records === this.file)
        this.noteDamage(progress, () => this.readChunk(offset, size));
      else if (topic || opcode === Opcode.SCHEMA || opcode === Opcode.CHANNEL) {
        const start = window.load(offset, size);
        if (start < 0) return;
        if (topic) this.addMessage(topic, window.view, start + FRAME_BYTES, start + size);
        else this.define(window.bytes.subarray(start, start + size));
      }
      progress.offset += size;
    }
  }

  private addMessage(topic: MessageSink, view: DataView, start: number, end: number): void {
    const logTime = view.getBigUint64(start + 6, true);
    topic.add(
      view,
      start + MESSAGE_FIELD_BYTES,
      end,
      Number(logTime / 1_000_000_000n),
      Number(logTime % 1_000_000_000n),
    );
  }

  private define(bytes: Uint8Array): void {
    const parser = new McapStreamReader({ noMagicPrefix: true });
    parser.append(bytes);
    const record = parser.nextRecord();
    if (record?.type === "Schema") this.types.set(record.id, record.name);
    if (record?.type !== "Channel") return;
    const type = this.types.get(record.schemaId) ?? "messages without a schema";
    this.channels.set(record.id, this.recording.topic(record.topic, type, record.messageEncoding));
  }

  private readChunk(offset: number, size: number): void {
    const { file, unpacker } = this;
    const isCut = offset + size > file.size;
    unpacker.checkSize(Math.min(size, file.size - offset));
    const bytes = file.read(offset + FRAME_BYTES, Math.min(size - FRAME_BYTES, file.size));
    if (isCut && bytes.length < CHUNK_FIELD_BYTES + 16) return;
    const view = viewOf(bytes);
    const nameEnd = CHUNK_FIELD_BYTES + view.getUint32(28, true);
    const packed = bytes.subarray(nameEnd + 8, nameEnd + 8 + uint64(view, nameEnd));
    const compression = decodeBytes(bytes.subarray(CHUNK_FIELD_BYTES, nameEnd));
    const records = compression ? unpacker.unpack(compression, packed, uint64(view, 16), isCut) : packed;
    const checksum = view.getUint32(24, true);
    if (checksum && !isCut && crc32(records) >>> 0 !== checksum) throw new RangeError("a chunk's checksum is wrong");
    this.recording.beginChunk();
    this.readRecords(memoryFile(file.name, records), { offset: 0 });
  }
}

export function findStreams({ files, name }: FormatInput): StreamCandidate[] {
  const recording = new RosRecording(name);
  for (const file of files) new McapReader(file, recording).read();
  return recording.candidates("mcap");
}
