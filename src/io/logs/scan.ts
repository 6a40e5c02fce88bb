// Finds the streams in a source. Each format's reader is loaded when a file needs it.
import { InputError } from "../../core/errors.js";
import type { Finding } from "../../core/findings.js";
import type { InputFile, InputFolder, InputSource } from "../file.js";
import { type FormatDescriptor, INPUT_FORMATS, TABLE } from "../formats/list.js";
import { textHead } from "../text/decode.js";
import { recognize } from "./recognize.js";
import type { StatedOptions } from "./stated.js";
import type { FormatInput, StreamCandidate, PartKind } from "./stream.js";

/** Data sets hold these by the thousand, so they are not opened. */
const NEVER_LOGS = /(^|\/)(\.|__MACOSX\/)|\.(png|jpe?g|pgm|tiff?|bmp|mp4|mov|m4a|wav|pcd|ply|pdf|html|md|json)$/i;

export interface Scan {
  candidates: StreamCandidate[];
  /** Kalibr files. */
  noiseFiles: InputFile[];
  /** About the source as a whole, such as an archive that is cut short. */
  findings: Finding[];
  /** Why files of a known format gave nothing. */
  failures: InputError[];
  /** Why the other files of a folder were taken for no logs. */
  skipped: InputError[];
}

/** The stream that the caller asks for. A table that the caller names is read as that kind, whatever its header says. */
export interface StreamQuery {
  kind: PartKind;
  topic?: string;
}

/** The result of `action`, or undefined if it refuses its input; the refusal is added to `failures`. */
export async function attempt<Result>(
  failures: InputError[],
  action: () => Result | Promise<Result>,
): Promise<Result | undefined> {
  try {
    return await action();
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    if (!failures.includes(error)) failures.push(error);
    return undefined;
  }
}

async function candidatesOf({ load }: FormatDescriptor, input: FormatInput): Promise<StreamCandidate[]> {
  return load ? (await load()).findStreams(input) : [];
}

function formatInFolder(file: InputFile): FormatDescriptor {
  const format = recognize(file);
  if (format !== TABLE) return format;
  const head = textHead(file);
  return INPUT_FORMATS.find(({ tableHeader }) => tableHeader?.test(head)) ?? TABLE;
}

/** Records read errors, so that a damaged or locked file is reported even if it is never recognised. */
function reportingFile(file: InputFile, failures: InputError[]): InputFile {
  const read = (offset: number, length: number): Uint8Array => {
    try {
      return file.read(offset, length);
    } catch (error) {
      if (error instanceof InputError) failures.push(error);
      throw error;
    }
  };
  return { name: file.name, size: file.size, read };
}

async function scanFolder(
  { name, files: all }: InputFolder,
  findings: Finding[],
  query?: StreamQuery,
  stated?: StatedOptions,
): Promise<Scan> {
  const { compare } = new Intl.Collator("en", { numeric: true });
  const scan: Scan = { candidates: [], noiseFiles: [], findings, failures: [], skipped: [] };
  const files = all.filter((file) => !NEVER_LOGS.test(file.name)).map((file) => reportingFile(file, scan.failures));
  files.sort((a, b) => compare(a.name, b.name));
  const groups = new Map(INPUT_FORMATS.map((format) => [format, Array<InputFile>()]));
  // A folder may hold files that are not logs, so an unrecognised one is an error only if it was asked for.
  const wantedOf = (file: InputFile): PartKind | undefined => (file.name === query?.topic ? query.kind : undefined);
  const add = async (file: InputFile, format: FormatDescriptor): Promise<void> => {
    const failures = format === TABLE && !wantedOf(file) ? scan.skipped : scan.failures;
    const input = { files: [file], name: file.name, wanted: wantedOf(file), stated };
    for (const candidate of (await attempt(failures, () => candidatesOf(format, input))) ?? []) {
      scan.candidates.push({ ...candidate, topic: candidate.topic ? `${file.name}:${candidate.topic}` : file.name });
    }
  };
  for (const file of files) {
    const format = await attempt(wantedOf(file) ? scan.failures : scan.skipped, () => formatInFolder(file));
    if (format?.name === "kalibr") scan.noiseFiles.push(file);
    else if (format?.isMultiFile) groups.get(format)?.push(file);
    else if (format) await add(file, format);
  }
  for (const [format, parts] of groups) {
    if (!parts.length) continue;
    const input = { files: parts, name: parts.length > 1 ? name : parts[0].name, folder: files };
    const candidates = (await attempt(scan.failures, () => candidatesOf(format, input))) ?? [];
    scan.candidates.push(...candidates);
    if (format.tableHeader && !candidates.length) for (const file of parts) await add(file, TABLE);
  }
  return scan;
}

export async function scanSource(source: InputSource, query?: StreamQuery, stated?: StatedOptions): Promise<Scan> {
  if ("files" in source) return scanFolder(source, [], query, stated);
  const format = recognize(source);
  if (format.name === "zip") {
    const { folder, findings } = (await import("../binary/zip.js")).openZip(source);
    return scanFolder(folder, findings, query, stated);
  }
  const candidates = await candidatesOf(format, { files: [source], name: source.name, wanted: query?.kind, stated });
  return { candidates, noiseFiles: format.name === "kalibr" ? [source] : [], findings: [], failures: [], skipped: [] };
}
