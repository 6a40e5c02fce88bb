// Lists a zip archive (PKWARE's APPNOTE, with ZIP64) without reading it as a whole, which fflate's own listing needs.
import { InputError } from "../../core/errors.js";
import type { Finding } from "../../core/findings.js";
import type { InputFile, InputFolder } from "../file.js";
import { decodeBytes } from "../text/decode.js";
import { Damage } from "./damage.js";
import { FileWindow, uint64, viewOf } from "./window.js";
import { STORED, type ZipEntry, entryFiles, unpackedPieces } from "./zip-entry.js";

const MAX_ENTRIES = 200_000;
const MAX_UNPACKED_BYTES = 2 ** 35;
const [LOCAL, CENTRAL, END, END64, LOCATOR64, DESCRIPTOR] = [
  0x04034b50, 0x02014b50, 0x06054b50, 0x06064b50, 0x07064b50, 0x08074b50,
];
const IN_ZIP64 = 0xffffffff;

const methodOf = (view: DataView, flagsAt: number): number =>
  view.getUint16(flagsAt, true) & 1 ? -1 : view.getUint16(flagsAt + 2, true);

const nameOf = (bytes: Uint8Array): string => decodeBytes(bytes).replaceAll("\\", "/");

function checkLimits(archive: InputFile, entries: number, bytes: number): void {
  if (entries > MAX_ENTRIES) throw new InputError("too-large", `${archive.name} has more than ${MAX_ENTRIES} files.`);
  if (bytes <= MAX_UNPACKED_BYTES) return;
  throw new InputError(
    "too-large",
    `${archive.name} unpacks to more than ${MAX_UNPACKED_BYTES / 2 ** 30} GiB. Unpack the logs first.`,
  );
}

/** Where the central directory begins; undefined if the archive has lost its end. */
function directoryOffset(archive: InputFile): number | undefined {
  const tail = viewOf(archive.read(Math.max(0, archive.size - 66_000), 66_000));
  let at = tail.byteLength - 22;
  while (at >= 0 && tail.getUint32(at, true) !== END) at--;
  if (at < 0) return undefined;
  if (at < 20 || tail.getUint32(at - 20, true) !== LOCATOR64) return tail.getUint32(at + 16, true);
  const record = viewOf(archive.read(Math.min(archive.size, uint64(tail, at - 12)), 56));
  return record.byteLength === 56 && record.getUint32(0, true) === END64 ? uint64(record, 48) : undefined;
}

/** Replaces the values that did not fit 32 bits by those in the ZIP64 extra field, which has them in the same order. */
function widened(values: number[], extra: DataView): number[] {
  let at = 0;
  while (at + 4 <= extra.byteLength && extra.getUint16(at, true) !== 1) at += 4 + extra.getUint16(at + 2, true);
  at -= 4;
  return values.map((value) => (value === IN_ZIP64 && at + 16 <= extra.byteLength ? uint64(extra, (at += 8)) : value));
}

function dataStart(archive: InputFile, name: string, header: number): number {
  const local = viewOf(archive.read(Math.min(header, archive.size), 30));
  if (local.byteLength === 30 && local.getUint32(0, true) === LOCAL) {
    return header + 30 + local.getUint16(26, true) + local.getUint16(28, true);
  }
  throw new InputError("file", `${archive.name}: ${name} is damaged (no header where the directory says).`);
}

/** Undefined if there is no sound directory. */
function listedEntries(archive: InputFile): ZipEntry[] | undefined {
  let offset = directoryOffset(archive);
  if (offset === undefined) return undefined;
  const window = new FileWindow(archive);
  const entries: ZipEntry[] = [];
  for (let total = 0; ;) {
    const first = window.load(offset, 4);
    const signature = first < 0 ? 0 : window.view.getUint32(first, true);
    if (signature === END || signature === END64) return entries;
    const fixed = signature === CENTRAL ? window.load(offset, 46) : -1;
    if (fixed < 0) return undefined;
    const [nameLength, extraLength, commentLength] = [28, 30, 32].map((field) =>
      window.view.getUint16(fixed + field, true),
    );
    const at = window.load(offset, 46 + nameLength + extraLength);
    if (at < 0) return undefined;
    const { bytes, view } = window;
    const name = nameOf(bytes.subarray(at + 46, at + 46 + nameLength));
    const extra = viewOf(bytes.subarray(at + 46 + nameLength, at + 46 + nameLength + extraLength));
    const [size, packedSize, header] = widened(
      [24, 20, 42].map((field) => view.getUint32(at + field, true)),
      extra,
    );
    const start = (): number => dataStart(archive, name, header);
    entries.push({ name, method: methodOf(view, at + 8), start, packedSize, size, crc: view.getUint32(at + 16, true) });
    checkLimits(archive, entries.length, (total += size));
    offset += 46 + nameLength + extraLength + commentLength;
  }
}

/** The offset of the next of these signatures; the archive's size if there is none. */
function nextSignature(window: FileWindow, from: number, size: number, signatures: number[]): number {
  for (let offset = from; ; offset++) {
    const at = window.load(offset, 4);
    if (at < 0) return size;
    if (window.bytes[at] === 0x50 && signatures.includes(window.view.getUint32(at, true))) return offset;
  }
}

/** For an archive without its directory: each entry by its own header, and its size by unpacking what is left of it. */
function salvagedEntries(archive: InputFile): ZipEntry[] {
  const window = new FileWindow(archive);
  const entries: ZipEntry[] = [];
  for (let offset = 0, total = 0; window.load(offset, 30) >= 0;) {
    const local = viewOf(archive.read(offset, 30));
    const nameLength = local.getUint16(26, true);
    const start = offset + 30 + nameLength + local.getUint16(28, true);
    const stated = local.getUint32(18, true) % IN_ZIP64;
    const end = stated ? start + stated : nextSignature(window, start, archive.size, [DESCRIPTOR, LOCAL, CENTRAL]);
    const name = nameOf(archive.read(offset + 30, nameLength));
    const entry = { name, method: methodOf(local, 6), start: () => start, packedSize: end - start, size: 0 };
    if (entry.method === STORED) entry.size = Math.max(0, Math.min(end, archive.size) - start);
    else
      for (const piece of unpackedPieces(archive, entry)) checkLimits(archive, 0, total + (entry.size += piece.length));
    checkLimits(archive, entries.push(entry), (total += entry.size));
    offset = nextSignature(window, Math.max(start, end), archive.size, [LOCAL]);
  }
  return entries;
}

export function openZip(archive: InputFile): { folder: InputFolder; findings: Finding[] } {
  const damage = new Damage();
  const listed = listedEntries(archive);
  if (!listed) damage.cutShort(archive.name, archive.size);
  const entries = (listed ?? salvagedEntries(archive)).filter(({ name }) => !name.endsWith("/"));
  if (entries.some(({ name }) => name === "[Content_Types].xml" || name === "mimetype")) {
    throw new InputError("file", `${archive.name} is a spreadsheet or another office document. Save it as CSV.`);
  }
  const files = entryFiles(archive, entries);
  return { folder: { name: archive.name, files }, findings: damage.findings() };
}
