import { InputError } from "lienav";
import { memoryFile, readLog } from "lienav/io";
import { expect } from "vitest";

export const bytesOf = (text) => new TextEncoder().encode(text);
export const concat = (...parts) => new Uint8Array(Buffer.concat(parts.flat()));
export const folder = (files, name = "logs") => ({
  name,
  files: Object.entries(files).map(([path, content]) => memoryFile(path, content)),
});
export const read = (content, kind, options?) => readLog(memoryFile("log.csv", content), kind, options);
export const table = (...rows) => `${rows.map((row) => (Array.isArray(row) ? row.join(",") : row)).join("\n")}\n`;
export const range = (count, make) => Array.from({ length: count }, (_, i) => make(i));
export const utc = (iso) => Date.parse(`${iso}Z`) / 1000;
export const stamps = (log) => Array.from(log.time, (t) => log.epoch + t);
export const messages = (log) => log.findings.map(({ message }) => message).join("\n");

/** Matches numbers to `digits` decimals, and NaN to NaN. */
export const near = (values, digits = 9) =>
  values.map((value) => (Number.isNaN(value) ? NaN : expect.closeTo(value, digits)));

/** The named columns of one row. */
export const rowOf = (log, row, keys = Object.keys(log.columns)) => keys.map((key) => log.columns[key][row]);

/** "code: message" of the InputError that `promise` must end in. */
export async function refusal(promise) {
  const error = await promise.then(
    () => "accepted",
    (reason) => reason,
  );
  expect(error).toBeInstanceOf(InputError);
  return `${error.code}: ${error.message}`;
}

/** Writes through a sink, and returns the text. */
export function written(write) {
  const pieces = [];
  write((bytes) => pieces.push(bytes.slice()));
  return Buffer.concat(pieces).toString();
}

/** An NMEA sentence with its checksum. */
export function sentence(body) {
  const checksum = bytesOf(body).reduce((sum, byte) => sum ^ byte, 0);
  return `$${body}*${checksum.toString(16).toUpperCase().padStart(2, "0")}\r\n`;
}

export const gpx = (points) =>
  `<?xml version="1.0"?>\n<gpx version="1.1" xmlns="http://www.topografix.com/GPX/1/1"><trk><trkseg>\n${points.join("\n")}\n</trkseg></trk></gpx>\n`;

/** Little-endian numbers. */
export const u8 = (...values) => Uint8Array.from(values);
export const u16 = (...values) => new Uint8Array(Uint16Array.from(values).buffer);
export const u32 = (...values) => new Uint8Array(Uint32Array.from(values).buffer);
export const u64 = (...values) => new Uint8Array(BigUint64Array.from(values, BigInt).buffer);
export const f32 = (...values) => new Uint8Array(Float32Array.from(values).buffer);
export const f64 = (...values) => new Uint8Array(Float64Array.from(values).buffer);

export const imuTable = (rows) =>
  table("t,gx,gy,gz,ax,ay,az", ...range(rows, (i) => [i / 100, i, Math.sin(i), 0, 0, 0, 9.8]));
export const FIXES = table("t,lat,lon,height", "0,47,8,400", "1,47.1,8,400");
