// The records of an ArduPilot DataFlash log, binary or as text. The log's own FMT records say what the others hold.
import type { Finding } from "../../core/findings.js";
import { Damage } from "../binary/damage.js";
import { FileWindow, uint64 } from "../binary/window.js";
import type { InputFile } from "../file.js";
import { Skipped } from "../table/rows.js";
import { decodeBytes } from "../text/decode.js";
import { forEachTaggedLine } from "./tagged-lines.js";

/** `field` gives a value in the unit that ArduPilot documents, or NaN if the record has no such field. */
export type RecordVisitor = (name: string, field: (label: string) => number) => void;

const [SYNC_1, SYNC_2] = [0xa3, 0x95];
const HEADER_BYTES = 3;
const [FMT_TYPE, FMT_BYTES] = [128, 89];

type Getter = (view: DataView, at: number) => number;

/** By the format characters of AP_Logger: the size, and how a number that may be needed is read. */
const FIELD_TYPES: Record<string, [number, Getter?] | undefined> = {
  b: [1, (view, at) => view.getInt8(at)],
  B: [1, (view, at) => view.getUint8(at)],
  M: [1],
  h: [2, (view, at) => view.getInt16(at, true)],
  H: [2, (view, at) => view.getUint16(at, true)],
  i: [4, (view, at) => view.getInt32(at, true)],
  I: [4, (view, at) => view.getUint32(at, true)],
  q: [8, (view, at) => Number(view.getBigInt64(at, true))],
  Q: [8, uint64],
  g: [2],
  f: [4, (view, at) => view.getFloat32(at, true)],
  d: [8, (view, at) => view.getFloat64(at, true)],
  c: [2, (view, at) => view.getInt16(at, true) / 100],
  C: [2, (view, at) => view.getUint16(at, true) / 100],
  e: [4, (view, at) => view.getInt32(at, true) / 100],
  E: [4, (view, at) => view.getUint32(at, true) / 100],
  L: [4, (view, at) => view.getInt32(at, true) / 1e7],
  n: [4],
  N: [16],
  Z: [64],
  a: [64],
};

interface RecordFormat {
  name: string;
  length: number;
  /** Absent if the record is not read. */
  fields?: Map<string, { offset: number; get?: Getter }>;
}

/** From a FMT record, whole. Its fields are left out unless their sizes add up to the stated length. */
function formatIn(record: Uint8Array): RecordFormat {
  const text = (start: number, end: number): string => decodeBytes(record.subarray(start, end)).split("\0")[0];
  const [name, length, labels] = [text(5, 9), record[4], text(25, FMT_BYTES).split(",")];
  const fields: RecordFormat["fields"] = new Map();
  let offset = HEADER_BYTES;
  for (const [i, character] of [...text(9, 25)].entries()) {
    const [size, get] = FIELD_TYPES[character] ?? [NaN];
    fields.set(labels[i], { offset, get });
    offset += size;
  }
  return { name, length, ...(offset === length && { fields }) };
}

export function readBinaryRecords(file: InputFile, wanted: RegExp, visit: RecordVisitor): Finding[] {
  const [window, damage] = [new FileWindow(file), new Damage()];
  const formats = new Map<number, RecordFormat>([[FMT_TYPE, { name: "FMT", length: FMT_BYTES }]]);
  const byteAt = (offset: number): number => {
    const at = window.load(offset, 1);
    return at < 0 ? -1 : window.bytes[at];
  };
  // Flash memory is read out in whole pages, whose unused end is blank.
  let end = file.size;
  const tail = file.read(Math.max(0, end - (1 << 20)), 1 << 20);
  const blank = tail.at(-1);
  if (blank === 0 || blank === 0xff) end -= tail.length - 1 - tail.findLastIndex((byte) => byte !== blank);

  let isInStep = true;
  for (let offset = 0; offset < end;) {
    const hasSync = byteAt(offset) === SYNC_1 && byteAt(offset + 1) === SYNC_2;
    const format = hasSync ? formats.get(byteAt(offset + 2)) : undefined;
    const next = offset + (format?.length ?? HEADER_BYTES);
    if (next > file.size && isInStep) {
      damage.cutShort(file.name, offset);
      break;
    }
    // There is no checksum. A record that has lost or gained bytes shows by not being followed by another.
    const at = format && (next >= end || byteAt(next) === SYNC_1) ? window.load(offset, format.length) : -1;
    if (!format || at < 0) {
      if (isInStep) damage.at(file.name, offset, "not a whole record");
      isInStep = false;
      offset++;
      continue;
    }
    const { bytes, view } = window;
    const { name, fields } = format;
    if (bytes[at + 2] === FMT_TYPE) {
      const defined = formatIn(bytes.subarray(at, at + FMT_BYTES));
      if (!wanted.test(defined.name)) delete defined.fields;
      else if (!defined.fields) damage.at(file.name, offset, `the format of ${defined.name} is not valid`);
      if (bytes[at + 3] !== FMT_TYPE && defined.length >= HEADER_BYTES) formats.set(bytes[at + 3], defined);
    } else if (fields) {
      visit(name, (label) => {
        const field = fields.get(label);
        return field?.get?.(view, at + field.offset) ?? NaN;
      });
    }
    [offset, isInStep] = [next, true];
  }
  return damage.findings();
}

/** As Mission Planner writes a log: "FMT, type, length, name, characters, labels…", and values already scaled. */
export function readTextRecords(file: InputFile, wanted: RegExp, visit: RecordVisitor): Finding[] {
  const formats = new Map<string, string[]>();
  const skipped = new Skipped();
  forEachTaggedLine(file, /^"?FMT"? *([,;\t|])/m, (line) => {
    if (line.tag === "FMT" && wanted.test(line.text(2))) {
      const labels = Array.from({ length: Math.max(0, line.count - 4) }, (_, i) => line.text(4 + i).split(","));
      formats.set(line.text(2), labels.flat());
    }
    const labels = formats.get(line.tag);
    if (!labels) return wanted.test(line.tag) ? skipped.add(line.number, `no FMT defines ${line.tag}`) : undefined;
    if (line.count === labels.length) visit(line.tag, (label) => line.value(labels.indexOf(label)));
    else skipped.add(line.number, `${line.tag} has ${line.count} values, not ${labels.length}`);
  });
  return skipped.findings(file.name, "record");
}
