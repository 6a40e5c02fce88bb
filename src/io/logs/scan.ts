// Finds the streams in a source. Each format's reader is loaded when a file needs it.
import { InputError } from "../../core/errors.js";
import type { Finding } from "../../core/findings.js";
import type { Decompressor } from "../binary/compressed-file.js";
import type { InputFile, InputFolder, InputSource } from "../file.js";
import { type FormatDescriptor, INPUT_FORMATS, TABLE } from "../formats/list.js";
import type { TableOptions } from "../table/columns.js";
import { textHead } from "../text/decode.js";
import { readCandidate } from "./options.js";
import { recognize } from "./recognize.js";
import { type Memo, memoOf, withOwnArrays } from "./scan-cache.js";
import type { StatedOptions } from "./stated.js";
import type { FormatInput, StreamCandidate, PartKind } from "./stream.js";

/** Data sets hold these by the thousand, so they are not opened. */
const NEVER_LOGS =
  /(^|\/)(\.|__MACOSX\/)|\.(png|jpe?g|pgm|tiff?|bmp|mp4|mov|m4a|wav|pcd|ply|pdf|html|md|json|tar|tgz)(\.gz)?$/i;
const COMPRESSED = /\.(gz|zstd?)$/;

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

const describesTable = ({ columns = {}, units }: TableOptions = {}): boolean =>
  Object.keys(columns).length > 0 || units?.t !== undefined;

/** A table that a format has claimed by its numbers is read as a plain table if the caller names its columns. */
async function overruledByColumns(
  format: FormatDescriptor,
  own: StreamCandidate[],
  input: FormatInput,
): Promise<StreamCandidate[]> {
  const tables = (await TABLE.load?.())?.findStreams(input).filter(({ kind }) => kind === input.wanted) ?? [];
  return tables.map((table) => {
    const claimed = own.find(({ kind }) => kind === table.kind);
    const read: StreamCandidate["read"] = (options) => {
      if (describesTable(options)) return table.read(options);
      if (claimed) return readCandidate(claimed, options);
      const found = `${input.name} has no header, and its numbers are those of ${format.title} (${own[0].kind})`;
      throw new InputError("file", `${found}. To read it as ${table.kind}, name its columns.`);
    };
    return { ...(claimed ?? table), isTable: true, read, open: undefined };
  });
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

/** A file, unpacked if it is compressed as a whole. */
interface Opened {
  file: InputFile;
  format: FormatDescriptor;
}

class Scanner {
  readonly scan: Scan = { candidates: [], noiseFiles: [], findings: [], failures: [], skipped: [] };
  private decompressor: Decompressor | undefined;

  constructor(
    private readonly query: StreamQuery | undefined,
    private readonly stated: StatedOptions | undefined,
    private readonly memo: Memo | undefined,
  ) {}

  async addFile(source: InputFile): Promise<void> {
    const { file, format } = await this.open(source, recognize, undefined);
    if (format.name === "zip") {
      const { folder, findings } = (await import("../binary/zip.js")).openZip(file);
      this.scan.findings.push(...findings);
      return this.addFolder(folder);
    }
    if (format.name === "kalibr") this.scan.noiseFiles.push(file);
    this.scan.candidates = await this.candidatesOf(format, {
      files: [file],
      name: file.name,
      wanted: this.query?.kind,
    });
  }

  async addFolder({ name, files: all }: InputFolder): Promise<void> {
    const { scan } = this;
    const { compare } = new Intl.Collator("en", { numeric: true });
    const names = new Set(all.map((file) => file.name));
    // Playing a compressed ROS 2 bag leaves the unpacked file beside it.
    const isCopy = (file: InputFile): boolean =>
      COMPRESSED.test(file.name) && names.has(file.name.replace(COMPRESSED, "")) && !this.wantedOf(file);
    const files = all
      .filter((file) => !NEVER_LOGS.test(file.name) && !isCopy(file))
      .map((file) => reportingFile(file, scan.failures))
      .sort((a, b) => compare(a.name, b.name));
    const groups = new Map(INPUT_FORMATS.map((format) => [format, Array<InputFile>()]));
    for (const [i, source] of files.entries()) {
      // A folder may hold files that are not logs, so an unrecognised one is an error only if it was asked for.
      const failures = this.wantedOf(source) ? scan.failures : scan.skipped;
      const opened = await attempt(failures, () => this.open(source, formatInFolder, scan.failures));
      if (!opened) continue;
      const { file, format } = opened;
      files[i] = file;
      if (format.name === "kalibr") scan.noiseFiles.push(file);
      else if (format.isMultiFile) groups.get(format)?.push(file);
      else await this.addFromFolder(file, format);
    }
    for (const [format, parts] of groups) {
      if (!parts.length) continue;
      const input = { files: parts, name: parts.length > 1 ? name : parts[0].name, folder: files };
      const candidates = (await attempt(scan.failures, () => this.candidatesOf(format, input))) ?? [];
      scan.candidates.push(...candidates);
      if (format.tableHeader && !candidates.length) for (const file of parts) await this.addFromFolder(file, TABLE);
    }
  }

  private wantedOf(file: InputFile): PartKind | undefined {
    return file.name === this.query?.topic ? this.query.kind : undefined;
  }

  private async addFromFolder(file: InputFile, format: FormatDescriptor): Promise<void> {
    const input = { files: [file], name: file.name, wanted: this.wantedOf(file) };
    const failures = format === TABLE && !input.wanted ? this.scan.skipped : this.scan.failures;
    for (const candidate of (await attempt(failures, () => this.candidatesOf(format, input))) ?? []) {
      this.scan.candidates.push({
        ...candidate,
        topic: candidate.topic ? `${file.name}:${candidate.topic}` : file.name,
      });
    }
  }

  /** A compressed file that cannot be unpacked is also added to `failures`, since it may well be a log. */
  private async open(file: InputFile, formatOf: typeof recognize, failures: InputError[] | undefined): Promise<Opened> {
    const outer = formatOf(file);
    const compression = outer.name;
    if (compression !== "gzip" && compression !== "zstd") return { file, format: outer };
    const unpack = async (): Promise<ReturnType<Decompressor["open"]>> => {
      this.decompressor ??= new (await import("../binary/compressed-file.js")).Decompressor();
      return this.decompressor.open(file, compression);
    };
    const { content, findings } = await (this.memo?.(`content ${file.name}`, unpack) ?? unpack()).catch((error) => {
      if (error instanceof InputError) failures?.push(error);
      throw error;
    });
    this.scan.findings.push(...findings);
    const format = formatOf(content);
    if (format.name !== "gzip" && format.name !== "zstd") return { file: content, format };
    throw new InputError("file", `${file.name} is compressed twice. Unpack it first.`);
  }

  private async candidatesOf(format: FormatDescriptor, input: FormatInput): Promise<StreamCandidate[]> {
    const find = async (): Promise<StreamCandidate[]> =>
      (await format.load?.())?.findStreams({ ...input, stated: this.stated }) ?? [];
    // What a table holds depends on what is asked for, and finding it takes only the first lines.
    if (format === TABLE) return find();
    if (format.fitsRows && describesTable(this.stated?.peek(input.files[0]))) return this.candidatesOf(TABLE, input);
    if (format.fitsRows && input.wanted) return overruledByColumns(format, await find(), input);
    return this.memo ? (await this.memo(`${format.name} ${input.name}`, find)).map(withOwnArrays) : find();
  }
}

export async function scanSource(source: InputSource, query?: StreamQuery, stated?: StatedOptions): Promise<Scan> {
  const scanner = new Scanner(query, stated, memoOf(source));
  await ("files" in source ? scanner.addFolder(source) : scanner.addFile(source));
  return scanner.scan;
}
