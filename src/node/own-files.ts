// Which files lienav wrote, and so may replace or remove.
import { createHash } from "node:crypto";
import fs from "node:fs";
import path from "node:path";
import { textChunks, textHead } from "../io/text/decode.js";
import { diskFile } from "./files.js";

/** Holds the SHA-256 of each result in its folder that has no signature, such as a plain table. */
export const MANIFEST = ".lienav.json";
const MAX_JSON_BYTES = 1 << 26;

/** For a file's name, what only lienav writes at the start of such a file. */
const SIGNATURES: [name: RegExp, head: RegExp][] = [
  [/^trajectory\.csv$/, /^t,(x,y|qw,qx),.*,sigma_(attitude_z|yaw)_deg\b/],
  [/^covariance\.csv$/, /^t,p_0_0,/],
  [/^trajectory\.tum$/, /^# Body to world, in metres\. /],
  [/^trajectory\.gpx$/, /^<\?xml .*\n<gpx version="1.1" creator="lienav"/],
  [/^trajectory\.kml$/, /^<\?xml .*\n<kml .*\n<Placemark><name>lienav</],
  [/^trajectory\.geojson$/, /^\{"type":"Feature","properties":\{"start":.*"heightAbove":/],
  [/^imu\.yaml$/, /^(\w+: \d\.\d{4}e[+-]\d+ # \S+\/sqrt\(Hz\)\n){4}rostopic: .*\nupdate_rate: .*\n$/],
  [/^shard-\d+-of-\d+\.json$/, /^\{"version":1,"scenario":/],
  [/./, /^<!doctype html>\n(.*\n){3}.*"default-src 'none'; img-src data:; style-src 'unsafe-inline'; script-src 'sha/],
];

/** The parts of summary.json, run.json and the manifest that say which files go with them. */
interface Stored {
  version?: unknown;
  findings?: unknown;
  files?: Record<string, string>;
  streams?: { file?: string; columns?: string[]; start?: number }[];
  format?: string;
  decisions?: unknown;
  tuning?: unknown;
  $schema?: string;
  truth?: { file?: string };
}

function storedIn(folder: string, name: string): Stored | undefined {
  const file = path.join(folder, name);
  try {
    if (fs.statSync(file).size > MAX_JSON_BYTES) return undefined;
    const stored = JSON.parse(fs.readFileSync(file, "utf8")) as Stored;
    return stored.version === 1 ? stored : undefined;
  } catch {
    return undefined;
  }
}

function summaryIn(folder: string, name = "summary.json"): Stored | undefined {
  const summary = storedIn(folder, name);
  return Array.isArray(summary?.findings) ? summary : undefined;
}

const headOf = (file: string): string =>
  fs.existsSync(file) && fs.statSync(file).isFile() ? textHead(diskFile(file)) : "";

/** Whether the content of `file` shows that it is lienav's result of this name. */
function hasSignature(file: string, name: string): boolean {
  if (name === "summary.json") return summaryIn(path.dirname(file), path.basename(file)) !== undefined;
  const head = headOf(file);
  return SIGNATURES.some(([names, heads]) => names.test(name) && heads.test(head));
}

function digest(file: string): string {
  const hash = createHash("sha256");
  for (const chunk of textChunks(diskFile(file))) hash.update(chunk);
  return hash.digest("hex");
}

/** A simulated table has every digit of its doubles, which no sensor's log has. */
const isSimulated = (file: string): boolean => /^t,[\w,]+\n-?\d{1,2}[.,][^]*,-?\d+\.\d{14}/.test(headOf(file));

/** Release 1.0.0 wrote no manifest. Its files without a signature are known by the summary or run.json beside them. */
function isUnlistedResult(folder: string, name: string): boolean {
  const [file, summary, config] = [path.join(folder, name), summaryIn(folder), storedIn(folder, "run.json")];
  const converted = Array.isArray(summary?.streams) && summary.streams.find((stream) => stream?.file === name);
  if (converted) {
    const [header, first = ""] = headOf(file).split("\n", 2);
    return header === `t,${String(converted.columns)}` && Math.abs(parseFloat(first) - Number(converted.start)) < 1e-6;
  }
  if (name === "optimized.g2o") return summary?.format === "g2o";
  if (name === "optimized.txt") return summary?.format === "bal";
  if (!headOf(path.join(folder, "run.json")).startsWith('{\n  "$schema": ')) return false;
  const isSimulation = config?.truth?.file === "truth.csv" && isSimulated(path.join(folder, "truth.csv"));
  if (name === "run.json") return isSimulation || Boolean(summary?.decisions ?? summary?.tuning);
  return isSimulation && JSON.stringify(config).includes(`"file":${JSON.stringify(name)}`) && isSimulated(file);
}

const listedIn = (folder: string): Record<string, string> => ({ ...storedIn(folder, MANIFEST)?.files });

/** Whether lienav wrote the file that has this name now. */
export function isOwnFile(folder: string, name: string): boolean {
  const file = path.join(folder, name);
  if (!fs.existsSync(file) || !fs.statSync(file).isFile()) return false;
  if (name === MANIFEST) return storedIn(folder, name)?.files !== undefined;
  if (hasSignature(file, name)) return true;
  const listed = listedIn(folder)[name];
  return listed ? listed === digest(file) : isUnlistedResult(folder, name);
}

/** The folder's manifest once each copy has taken its name; undefined if it needs no change. */
export function manifestWith(folder: string, copies: { copy: string; name: string }[]): string | undefined {
  const unsigned = copies.filter(({ copy, name }) => !hasSignature(copy, name));
  if (!unsigned.length) return undefined;
  const files = { ...listedIn(folder), ...Object.fromEntries(unsigned.map(({ copy, name }) => [name, digest(copy)])) };
  return `${JSON.stringify({ version: 1, files }, null, 2)}\n`;
}
