// The sensors and estimated poses of an ArduPilot log, under the names of old and new firmware.
import type { Finding } from "../../core/findings.js";
import type { Log } from "../../core/series.js";
import { quaternionFromEuler } from "../../lie/quaternion.js";
import { badRows, noData } from "../findings.js";
import { FIX, fixOfMavlinkType, usableFixes } from "../logs/fixes.js";
import { isPlace, posesAtFirstRow } from "../logs/geodetic-poses.js";
import { IMU_KEYS, LogRows, keepRows, wholeRows } from "../logs/rows.js";
import { joinOnStamps } from "../logs/imu.js";
import type { FormatInput, StreamCandidate } from "../logs/stream.js";
import { readBinaryRecords, readTextRecords } from "./dataflash-records.js";

/** Before 4.0, further sensors had records of their own, such as IMU2. Since then, the field `I` tells them apart. */
const RECORDS = /^((IMU|GPS|GPA|MAG)[2-9]?|BAR[O2-9]|ARSP|ATT|POS)$/;
const DEGREE = Math.PI / 180;
const MILLIGAUSS = 1e-7;

/** For each record that is read, by its first three letters: the columns, and the fields that fill them. */
const COLUMNS: Record<string, Record<string, string>> = {
  IMU: Object.fromEntries(["GyrX", "GyrY", "GyrZ", "AccX", "AccY", "AccZ"].map((label, i) => [IMU_KEYS[i], label])),
  GPS: {
    lat: "Lat",
    lon: "Lng",
    height: "Alt",
    fix: "Status",
    hdop: "HDop",
    speed: "Spd",
    course: "GCrs",
    v_down: "VZ",
  },
  GPA: { horizontal_accuracy: "HAcc", vertical_accuracy: "VAcc", has_v_down: "VV" },
  MAG: { mx: "MagX", my: "MagY", mz: "MagZ" },
  BAR: { pressure: "Press" },
  ARS: { airspeed: "Airspeed" },
  ATT: { roll: "Roll", pitch: "Pitch", yaw: "Yaw" },
  POS: { lat: "Lat", lon: "Lng", height: "Alt" },
};

/** Since boot. In the GPS records of old firmware, TimeMS is the GPS time of week, and T the boot clock. */
function microseconds(type: string, field: (label: string) => number): number {
  const stamp = field("TimeUS");
  return Number.isNaN(stamp) ? 1000 * field(type === "GPS" ? "T" : "TimeMS") : stamp;
}

/** A GPA record has the accuracies of the GPS record with the same stamp. */
function fixesOf(gps: Log, gpa: Log | undefined): Log {
  const key = ({ epoch }: Log, t: number): number => Math.round(1e6 * (epoch + t));
  const rows = new Map(gpa && Array.from(gpa.time, (t, row) => [key(gpa, t), row]));
  const [horizontal_accuracy, vertical_accuracy, has_v_down] = Object.keys(COLUMNS.GPA).map((name) =>
    gps.time.map((t) => gpa?.columns[name][rows.get(key(gps, t)) ?? -1] ?? NaN),
  );
  const fix = gps.columns.fix.map(fixOfMavlinkType);
  const v_down = gps.columns.v_down.map((value, row) => (has_v_down[row] === 0 ? NaN : value));
  const columns = { ...gps.columns, fix, v_down, horizontal_accuracy, vertical_accuracy };
  return usableFixes({ ...gps, columns, heightAbove: "sea-level" });
}

function inTesla(log: Log): Log {
  const [mx, my, mz] = Object.values(log.columns).map((column) => column.map((value) => value * MILLIGAUSS));
  return { ...log, columns: { mx, my, mz } };
}

/** The autopilot's own estimate. ATT turns forward-right-down into north-east-down. */
function posesOf(positions: Log, attitudes: Log): Log {
  const ordered = wholeRows(attitudes);
  const { roll, pitch, yaw } = ordered.columns;
  const [qw, qx, qy, qz] = [0, 1, 2, 3].map(() => new Float64Array(roll.length));
  const q = [1, 0, 0, 0];
  for (let row = 0; row < roll.length; row++) {
    // The same attitude against east-north-up.
    quaternionFromEuler(Math.PI + roll[row] * DEGREE, -pitch[row] * DEGREE, Math.PI / 2 - yaw[row] * DEGREE, q);
    // Interpolation needs neighbours of the same sign.
    const isOpposite = q[0] * qw[row - 1] + q[1] * qx[row - 1] + q[2] * qy[row - 1] + q[3] * qz[row - 1] < 0;
    [qw[row], qx[row], qy[row], qz[row]] = q.map((value) => (isOpposite ? -value : value));
  }
  const { lat, lon } = positions.columns;
  const places = wholeRows(keepRows(positions, "without a position", (row) => isPlace(lat[row], lon[row])));
  const joined = joinOnStamps(places, { ...ordered, findings: [], columns: { qw, qx, qy, qz } });
  return posesAtFirstRow({ ...joined, heightAbove: "sea-level" });
}

export function findStreams({ files: [file] }: FormatInput): StreamCandidate[] {
  const records = new Map<string, { type: string; instance: number; rows: LogRows }>();
  const unstamped = new Set<string>();
  const readRecords = file.read(0, 1)[0] === 0xa3 ? readBinaryRecords : readTextRecords;
  const findings: Finding[] = readRecords(file, RECORDS, (name, field) => {
    const [type, index] = [name.slice(0, 3), field("I") & 255];
    const stamp = microseconds(type, field);
    if (!(stamp >= 0 && stamp < Number.MAX_SAFE_INTEGER)) return void unstamped.add(name);
    const topic = index ? `${name}/${index}` : name;
    let record = records.get(topic);
    if (!record) {
      record = { type, instance: index || (Number(name[3]) || 1) - 1, rows: new LogRows(Object.keys(COLUMNS[type])) };
      records.set(topic, record);
    }
    record.rows.add(Math.floor(stamp / 1e6), (stamp % 1e6) / 1e6, Object.values(COLUMNS[type]).map(field));
  });
  if (unstamped.size) {
    findings.push(badRows(`${file.name}: records of ${[...unstamped].join(", ")} without a stamp were left out.`));
  }
  const logOf = (topic: string): Log | undefined => records.get(topic)?.rows.log(`${file.name} ${topic}`, findings);
  const candidates = [...records].flatMap(([topic, { type, instance, rows }]): StreamCandidate[] => {
    const log = rows.log(`${file.name} ${topic}`, findings);
    const about = { format: "ardupilot", topic, rank: 2 - instance / 256 } as const;
    if (type === "IMU") return [{ ...about, kind: "imu", read: () => wholeRows(log) }];
    if (type === "MAG") return [{ ...about, kind: "magnetometer", read: () => inTesla(wholeRows(log)) }];
    if (type === "BAR") return [{ ...about, kind: "barometer", read: () => wholeRows(log) }];
    if (type === "ARS") return [{ ...about, kind: "airspeed", read: () => wholeRows(log) }];
    if (type === "GPS") {
      const hasFix = log.columns.fix.some((status) => fixOfMavlinkType(status) !== FIX.none);
      const read = (): Log => fixesOf(log, logOf(topic.replace("GPS", "GPA")));
      return [{ ...about, kind: "gnss", rank: hasFix ? about.rank : 0, read }];
    }
    const attitudes = type === "POS" && logOf("ATT");
    return attitudes ? [{ ...about, kind: "poses", read: () => posesOf(log, attitudes) }] : [];
  });
  if (candidates.length) return candidates;
  throw noData(`${file.name} is an ArduPilot log without IMU, GPS or POS records.`, findings);
}
