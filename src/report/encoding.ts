// A report as JSON. Each array of numbers is an origin and, in base 64, single-precision offsets from it: a third of
// the size of decimals, far quicker to write, and as precise for UTM coordinates as for local ones.
import type { Report } from "./report.js";

interface Packed {
  origin: number;
  float32: string;
}

/** Function arguments are limited in number. */
const CHUNK = 8192;

function pack(values: Float64Array): Packed {
  let [least, most] = [Infinity, -Infinity];
  for (let i = 0; i < values.length; i++) {
    if (values[i] < least) least = values[i];
    if (values[i] > most) most = values[i];
  }
  // The number nearest to zero within the range, so that the small values of a logarithmic axis keep their digits.
  const nearest = Math.min(Math.max(0, least), most);
  const origin = Number.isFinite(nearest) ? nearest : 0;
  const offsets = new DataView(new ArrayBuffer(4 * values.length));
  for (let i = 0; i < values.length; i++) offsets.setFloat32(4 * i, values[i] - origin);
  const bytes = new Uint8Array(offsets.buffer);
  let binary = "";
  for (let at = 0; at < bytes.length; at += CHUNK)
    binary += Reflect.apply(String.fromCharCode, undefined, bytes.subarray(at, at + CHUNK)) as string;
  return { origin, float32: btoa(binary) };
}

function unpack({ origin, float32 }: Packed): Float64Array {
  const offsets = new DataView(Uint8Array.from(atob(float32), (letter) => letter.charCodeAt(0)).buffer);
  return new Float64Array(offsets.byteLength / 4).map((_, i) => origin + offsets.getFloat32(4 * i));
}

const isPacked = (value: unknown): value is Packed => typeof value === "object" && value !== null && "float32" in value;

/** Without "<", so that no name in it can end the element that holds it. */
export function encodeReport(report: Report): string {
  const json = JSON.stringify(report, (_, value: unknown) => (value instanceof Float64Array ? pack(value) : value));
  return json.replaceAll("<", "\\u003c");
}

export function decodeReport(json: string): Report {
  return JSON.parse(json, (_, value: unknown) => (isPacked(value) ? unpack(value) : value)) as Report;
}
