// A navigator's state as JSON that loses nothing: JSON itself has no typed arrays, −0, NaN or infinities.
import { crc32 } from "@foxglove/crc";
import { checkVersion } from "../../core/checks.js";
import { InputError } from "../../core/errors.js";
import type { SessionSnapshot } from "../../navigation/live-session.js";
import type { StreamsSnapshot } from "../../navigation/streams.js";
import type { NavigatorConfig } from "./config.js";
import type { IntakeSnapshot } from "./intake.js";
import { fromVersion1 } from "./version-1.js";

const FORMAT = "lienav-navigator";
const VERSION = 2;
/** Far deeper than any saved state. */
const MAX_DEPTH = 32;

type Json = null | boolean | number | string | Json[] | { [key: string]: Json };

/** Plain data for `JSON.stringify`. */
export interface SavedNavigator {
  /** "lienav-navigator". */
  format: string;
  /** Of this format. */
  version: number;
  /** Of `content`. */
  checksum: number;
  /** What it holds is no part of the interface. */
  content: unknown;
}

interface NavigatorSnapshot {
  config: NavigatorConfig;
  horizon: number;
  intake: IntakeSnapshot;
  streams: StreamsSnapshot;
  session?: SessionSnapshot;
}

/** Keys are sorted, so that a store which reorders them changes nothing. */
function encode(value: unknown): Json {
  if (typeof value === "number") {
    if (Object.is(value, -0)) return { $number: "-0" };
    return Number.isFinite(value) ? value : { $number: String(value) };
  }
  if (typeof value === "string" || typeof value === "boolean") return value;
  if (value instanceof Float64Array) return { $floats: Array.from(value, encode) };
  if (Array.isArray(value)) return value.map(encode);
  if (typeof value !== "object" || value === null) return null;
  const entries = Object.entries(value).filter(([, each]) => each !== undefined);
  return Object.fromEntries(entries.sort(([a], [b]) => (a < b ? -1 : 1)).map(([key, each]) => [key, encode(each)]));
}

function decode(json: Json, depth: number): unknown {
  if (typeof json !== "object" || json === null || depth > MAX_DEPTH) return depth > MAX_DEPTH ? null : json;
  if (Array.isArray(json)) return json.map((each) => decode(each, depth + 1));
  if (typeof json.$number === "string") return Number(json.$number);
  if (Array.isArray(json.$floats)) return Float64Array.from(json.$floats, (each) => Number(decode(each, depth + 1)));
  return Object.fromEntries(Object.entries(json).map(([key, each]) => [key, decode(each, depth + 1)]));
}

function checksumOf(content: Json): number {
  return crc32(new TextEncoder().encode(JSON.stringify(content)));
}

export function pack(snapshot: NavigatorSnapshot): SavedNavigator {
  const content = encode(snapshot);
  return { format: FORMAT, version: VERSION, checksum: checksumOf(content), content };
}

/** What `pack` was given. The checksum stands in for a check of its shape. */
export function unpack(saved: SavedNavigator): NavigatorSnapshot {
  const refuse = (message: string): never => {
    throw new InputError("invalid-argument", message);
  };
  if (saved?.format !== FORMAT)
    refuse(`This is not a saved navigator: expected an object whose format is "${FORMAT}".`);
  checkVersion(saved, "The saved navigator", VERSION);
  const snapshot = decode(saved.content as Json, 0);
  if (checksumOf(encode(snapshot)) !== saved.checksum)
    refuse("The saved navigator is damaged: its checksum does not match.");
  return (saved.version === 1 ? fromVersion1(snapshot as object) : snapshot) as NavigatorSnapshot;
}
