// u-blox's UBX protocol. Offsets and scales are those of its interface descriptions, for M8 and later.
import type { Finding } from "../../core/findings.js";
import type { Log } from "../../core/series.js";
import { startOfDay, unwrapClock, WEEK } from "../clocks.js";
import { noData } from "../findings.js";
import { FIX, usableFixes } from "../logs/fixes.js";
import { LogRows } from "../logs/rows.js";
import type { FormatInput, StreamCandidate } from "../logs/stream.js";
import { findStreams as findNmeaStreams } from "./nmea.js";
import { readUbxMessages } from "./ubx-frames.js";
import { EsfSamples } from "./ubx-sensors.js";

const [NAV_PVT, NAV_HPPOSLLH, ESF_MEAS, ESF_RAW] = [0x0107, 0x0114, 0x1002, 0x1003];
const POSITION_KEYS = ["lon", "lat", "height", "horizontal_accuracy", "vertical_accuracy"];
/** NAV-PVT's types of fix that have a measured 3-D position: alone, and combined with dead reckoning. */
const SPATIAL_FIXES = [3, 4];
const VALID_DATE_AND_TIME = 3;
const HAS_CALIBRATED_TAG = 8;

function kindOfFix(pvt: DataView): number {
  const flags = pvt.getUint8(21);
  const isValid = flags & 1 && !(pvt.byteLength >= 92 && pvt.getUint8(78) & 1);
  if (!isValid || !SPATIAL_FIXES.includes(pvt.getUint8(20))) return FIX.none;
  return [flags & 2 ? FIX.differential : FIX.single, FIX.float, FIX.fixed][flags >> 6] ?? NaN;
}

class UbxReader {
  /** `tow`, in ms, names the epoch that a message belongs to. */
  readonly solutions = new LogRows([...POSITION_KEYS, "v_north", "v_east", "v_down", "fix", "tow"]);
  readonly precise = new LogRows([...POSITION_KEYS, "tow"]);
  readonly sensors = { "ESF-RAW": new EsfSamples(true), "ESF-MEAS": new EsfSamples(false) };

  addSolution(pvt: DataView): void {
    if (pvt.byteLength < 84 || (pvt.getUint8(11) & VALID_DATE_AND_TIME) !== VALID_DATE_AND_TIME) return;
    const [month, day, hour, minute, second] = [6, 7, 8, 9, 10].map((at) => pvt.getUint8(at));
    const seconds = startOfDay(pvt.getUint16(4, true), month, day) + 3600 * hour + 60 * minute + second;
    if (Number.isNaN(seconds)) return;
    const [fraction, fix] = [pvt.getInt32(16, true) / 1e9, kindOfFix(pvt)];
    this.solutions.add(seconds, fraction, [
      ...[24, 28].map((at) => pvt.getInt32(at, true) / 1e7),
      pvt.getInt32(32, true) / 1e3,
      ...[40, 44].map((at) => pvt.getUint32(at, true) / 1e3),
      ...[48, 52, 56].map((at) => pvt.getInt32(at, true) / 1e3),
      fix,
      pvt.getUint32(0, true),
    ]);
    if (fix !== FIX.none) for (const samples of Object.values(this.sensors)) samples.addFix(seconds + fraction);
  }

  addPrecisePosition(message: DataView): void {
    if (message.byteLength < 36 || message.getUint8(3) & 1) return;
    const tow = message.getUint32(4, true);
    this.precise.add(Math.floor(tow / 1000), (tow % 1000) / 1000, [
      ...[0, 1].map((i) => (100 * message.getInt32(8 + 4 * i, true) + message.getInt8(24 + i)) / 1e9),
      (10 * message.getInt32(16, true) + message.getInt8(26)) / 1e4,
      ...[28, 32].map((at) => message.getUint32(at, true) / 1e4),
      tow,
    ]);
  }

  addMeasurements(message: DataView): void {
    if (message.byteLength < 12) return;
    const isCalibrated = message.getUint8(4) & HAS_CALIBRATED_TAG;
    const end = message.byteLength - (isCalibrated ? 4 : 0);
    const tag = message.getUint32(isCalibrated ? end : 0, true);
    // Firmware that does not state the number of words leaves these bits at 0.
    const stated = 8 + 4 * (message.getUint8(5) >> 3 || Infinity);
    for (let at = 8; at + 4 <= Math.min(end, stated); at += 4)
      this.sensors["ESF-MEAS"].add(message.getUint32(at, true), tag);
  }

  addRawSamples(message: DataView): void {
    for (let at = 4; at + 8 <= message.byteLength; at += 8) {
      this.sensors["ESF-RAW"].add(message.getUint32(at, true), message.getUint32(at + 4, true));
    }
  }
}

/** NAV-PVT, with the further digits of the NAV-HPPOSLLH of the same epoch. */
function refined(solutions: Log, precise: Log): Log {
  const rows = new Map(Array.from(precise.columns.tow, (tow, row) => [tow, row]));
  const { tow, lat } = solutions.columns;
  const matches = Array.from(tow, (each, row) => {
    const match = rows.get(each) ?? -1;
    // In a log of more than a week, the same time of week comes again.
    return Math.abs(precise.columns.lat[match] - lat[row]) < 2e-7 ? match : -1;
  });
  const columns = POSITION_KEYS.map(
    (key) => [key, solutions.columns[key].map((value, row) => precise.columns[key][matches[row]] ?? value)] as const,
  );
  return { ...solutions, columns: { ...solutions.columns, ...Object.fromEntries(columns) } };
}

function withoutDates(precise: Log): Log {
  const log = { ...precise, time: precise.time.slice() };
  unwrapClock(log, WEEK);
  const message = `${log.source} has no NAV-PVT, so its stamps are seconds of the GPS week, and each position was taken for a 3-D fix.`;
  const finding: Finding = { code: "assumed", message };
  return { ...log, findings: [...log.findings, finding] };
}

export function findStreams(input: FormatInput): StreamCandidate[] {
  const [file] = input.files;
  const reader = new UbxReader();
  const { findings, nmeaFixes } = readUbxMessages(file, {
    [NAV_PVT]: (payload) => reader.addSolution(payload),
    [NAV_HPPOSLLH]: (payload) => reader.addPrecisePosition(payload),
    [ESF_MEAS]: (payload) => reader.addMeasurements(payload),
    [ESF_RAW]: (payload) => reader.addRawSamples(payload),
  });
  const [solutions, precise] = [reader.solutions, reader.precise].map((rows) => rows.log(file.name, findings));
  const candidates: StreamCandidate[] = [];
  const about = { kind: "gnss", format: "ubx", rank: file.size } as const;
  if (solutions.time.length) candidates.push({ ...about, read: () => usableFixes(refined(solutions, precise)) });
  else if (precise.time.length && !nmeaFixes)
    candidates.push({ ...about, read: () => usableFixes(withoutDates(precise)) });
  // The sentences repeat the same fixes with fewer digits, unless NAV-PVT was switched on for only a part of the log.
  if (nmeaFixes > 2 * solutions.time.length) {
    const [nmea] = findNmeaStreams(input);
    for (const candidate of candidates) candidate.topic = "NAV-PVT";
    candidates.push(candidates.length ? { ...nmea, topic: "NMEA", rank: file.size / 2 } : nmea);
  }
  for (const [topic, samples] of Object.entries(reader.sensors)) {
    const read = (): Log => samples.log(`${file.name} ${topic}`, findings);
    if (samples.count) candidates.push({ kind: "imu", format: "ubx", topic, rank: samples.count, read });
  }
  if (candidates.length) return candidates;
  const lacking = `${file.name} is a u-blox log without a dated NAV-PVT, NAV-HPPOSLLH, NMEA fixes or ESF samples.`;
  throw noData(`${lacking} Raw observations must first be solved, for example with RTKLIB.`, findings);
}
