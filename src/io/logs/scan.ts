// Finds the streams in a source. Each format's reader is loaded when a file needs it.
import { InputError } from "../../core/errors.js";
import type { Finding } from "../../core/findings.js";
import type { InputFile, InputFolder, InputSource } from "../file.js";
import { type FileFormat, recognize, textHead } from "./recognize.js";
import type { StreamCandidate, PartKind } from "./stream.js";
import { tableOffers } from "./tables.js";

/** Data sets hold these by the thousand, so they are not opened. */
const NEVER_LOGS = /(^|\/)(\.|__MACOSX\/)|\.(png|jpe?g|pgm|tiff?|bmp|mp4|mov|m4a|wav|pcd|ply|pdf|html|md|json)$/i;

export interface Scan {
  offers: StreamCandidate[];
  /** Kalibr files. */
  noiseFiles: InputFile[];
  /** About the source as a whole, such as an archive that is cut short. */
  findings: Finding[];
  /** Why files of a known format gave nothing. */
  failures: InputError[];
}

/** What the caller is after. A table that the caller names is read as that kind, whatever its header says. */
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

/** Several `files` are the parts of one ROS recording; other formats have one. */
async function offersOf(
  format: FileFormat,
  files: InputFile[],
  name: string,
  wanted?: PartKind,
): Promise<StreamCandidate[]> {
  const [file] = files;
  switch (format) {
    case "table":
      return tableOffers(file, wanted);
    case "nmea":
      return (await import("../formats/nmea.js")).nmeaOffers(file);
    case "rtklib":
      return (await import("../formats/rtklib.js")).rtklibOffers(file);
    case "gpx":
      return (await import("../formats/gpx.js")).gpxOffers(file);
    case "ulog":
      return (await import("../formats/ulog.js")).ulogOffers(file);
    case "rosbag":
      return (await import("../formats/rosbag.js")).rosbagOffers(files, name);
    case "mcap":
      return (await import("../formats/mcap.js")).mcapOffers(files, name);
    case "kalibr":
    case "zip":
      return [];
  }
}

/** A file whose bytes cannot be had, being damaged or locked, is a failure even if it is never recognised. */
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

async function scanFolder({ name, files: all }: InputFolder, findings: Finding[], wish?: StreamQuery): Promise<Scan> {
  const { compare } = new Intl.Collator("en", { numeric: true });
  const scan: Scan = { offers: [], noiseFiles: [], findings, failures: [] };
  const files = all.filter((file) => !NEVER_LOGS.test(file.name)).map((file) => reportingFile(file, scan.failures));
  files.sort((a, b) => compare(a.name, b.name));
  const recordings = { rosbag: [] as InputFile[], mcap: [] as InputFile[] };
  const phoneFiles: InputFile[] = [];
  // A folder has files that are not logs, so it is no fault if one that was not asked for is not recognised.
  const wantedOf = (file: InputFile): PartKind | undefined => (file.name === wish?.topic ? wish.kind : undefined);
  const add = async (file: InputFile, format: FileFormat): Promise<void> => {
    const failures = format === "table" && !wantedOf(file) ? [] : scan.failures;
    for (const offer of (await attempt(failures, () => offersOf(format, [file], file.name, wantedOf(file)))) ?? []) {
      scan.offers.push({ ...offer, topic: offer.topic ? `${file.name}:${offer.topic}` : file.name });
    }
  };
  for (const file of files) {
    const format = await attempt(wantedOf(file) ? scan.failures : [], () => recognize(file));
    if (format === "kalibr") scan.noiseFiles.push(file);
    else if (format === "rosbag" || format === "mcap") recordings[format].push(file);
    else if (format === "table" && /^"?time"?[,;\t]"?seconds_elapsed/.test(textHead(file))) phoneFiles.push(file);
    else if (format) await add(file, format);
  }
  for (const format of ["rosbag", "mcap"] as const) {
    const parts = recordings[format];
    if (!parts.length) continue;
    const offers = await attempt(scan.failures, () => offersOf(format, parts, parts.length > 1 ? name : parts[0].name));
    scan.offers.push(...(offers ?? []));
  }
  if (phoneFiles.length) {
    const { sensorLoggerOffers } = await import("../formats/sensor-logger.js");
    const offers = sensorLoggerOffers(phoneFiles, files);
    scan.offers.push(...offers);
    if (!offers.length) for (const file of phoneFiles) await add(file, "table");
  }
  return scan;
}

export async function scanSource(source: InputSource, wish?: StreamQuery): Promise<Scan> {
  if ("files" in source) return scanFolder(source, [], wish);
  const format = recognize(source);
  if (format === "zip") {
    const { folder, findings } = (await import("../binary/zip.js")).openZip(source);
    return scanFolder(folder, findings, wish);
  }
  const offers = await offersOf(format, [source], source.name, wish?.kind);
  return { offers, noiseFiles: format === "kalibr" ? [source] : [], findings: [], failures: [] };
}
