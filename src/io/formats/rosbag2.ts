// ROS 2 bags in SQLite: a table of topics, and one of their messages.
import { InputError } from "../../core/errors.js";
import { SqliteFile } from "../binary/sqlite.js";
import { viewOf } from "../binary/window.js";
import type { InputFile } from "../file.js";
import type { FormatInput, StreamCandidate } from "../logs/stream.js";
import { type MessageSink, RosRecording } from "./ros-topics.js";
import { badRows, noData } from "../findings.js";

const NANOSECONDS = 1_000_000_000n;

function readDatabase(file: InputFile, recording: RosRecording): void {
  const database = new SqliteFile(file, recording.damage);
  const [topics, messages] = [database.tables.get("topics"), database.tables.get("messages")];
  if (!topics || !messages) {
    const lacking = `${file.name} is an SQLite database without the tables "topics" and "messages" of a ROS 2 bag.`;
    throw noData(lacking, recording.damage.findings());
  }
  const sinks = new Map<number, MessageSink | undefined>();
  database.forEachRow(topics, (row) => {
    sinks.set(row.rowid, recording.topic(row.text("name"), row.text("type"), row.text("serialization_format")));
  });
  database.forEachRow(messages, (row) => {
    const sink = sinks.get(Number(row.integer("topic_id")));
    if (!sink) return;
    const [time, data] = [row.integer("timestamp"), row.bytes("data")];
    sink.add(viewOf(data), 0, data.length, Number(time / NANOSECONDS), Number(time % NANOSECONDS));
  });
}

export function findStreams({ files, name, folder = [] }: FormatInput): StreamCandidate[] {
  const recording = new RosRecording(name);
  const refusals: InputError[] = [];
  for (const file of files) {
    try {
      readDatabase(file, recording);
    } catch (error) {
      // A recorder that is killed leaves its last part empty.
      if (!(error instanceof InputError) || error.code !== "file" || refusals.push(error) === files.length) throw error;
      recording.findings.push(badRows(`Not read: ${error.message}`));
    }
    const journal = folder.find((other) => other.name === `${file.name}-wal` && other.size > 0);
    if (!journal) continue;
    const advice = `To add them, run: sqlite3 ${file.name} "PRAGMA wal_checkpoint"`;
    recording.findings.push(badRows(`The messages in ${journal.name} were not read. ${advice}`));
  }
  return recording.candidates("rosbag2");
}
