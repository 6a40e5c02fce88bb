// Small DataFlash logs. A record is [name, ...values], with values in the units that ArduPilot documents.
import { bytesOf, concat, f32, range, u16, u32, u64, u8 } from "./logs.js";

export const FORMATS = {
  IMU: ["QBffffff", "TimeUS,I,GyrX,GyrY,GyrZ,AccX,AccY,AccZ"],
  GPS: ["QBBIHBcLLeffffB", "TimeUS,I,Status,GMS,GWk,NSats,HDop,Lat,Lng,Alt,Spd,GCrs,VZ,Yaw,U"],
  GPA: ["QBCCCCB", "TimeUS,I,VDop,HAcc,VAcc,SAcc,VV"],
  ATT: ["QccC", "TimeUS,Roll,Pitch,Yaw"],
  POS: ["QLLe", "TimeUS,Lat,Lng,Alt"],
  MSG: ["QN", "TimeUS,Message"],
};
const padded = (text, length) => bytesOf(text.padEnd(length, "\0"));
const hundredths = (write) => (value) => write(Math.round(100 * value));
const WRITERS = {
  ...{ B: u8, H: u16, I: u32, Q: u64, f: f32, c: hundredths(u16), C: hundredths(u16) },
  ...{ e: hundredths(u32), E: hundredths(u32), L: (value) => u32(Math.round(1e7 * value)) },
  N: (text) => padded(String(text), 16),
};
const body = (characters, values) => concat([...characters].map((type, i) => WRITERS[type](values[i] ?? 0)));

export function dataflash(records, formats: Record<string, string[]> = FORMATS) {
  const names = Object.keys(formats);
  const definitions = Object.entries(formats).map(([name, [types, labels]], id) =>
    concat(u8(0xa3, 0x95, 128, id, 3 + body(types, []).length), padded(name, 4), padded(types, 16), padded(labels, 64)),
  );
  const data = records.map(([name, ...values]) =>
    concat(u8(0xa3, 0x95, names.indexOf(name)), body(formats[name][0], values)),
  );
  return concat(definitions, data);
}

export function dataflashText(records, formats: Record<string, string[]> = FORMATS) {
  const definitions = Object.entries(formats).map(([name, [types, labels]], id) => [
    "FMT",
    id,
    3 + body(types, []).length,
    name,
    types,
    labels,
  ]);
  return [...definitions, ...records].map((cells) => `${cells.join(", ")}\r\n`).join("");
}

/** Northwards at 11 m/s, pointing east and rolled by 90°. */
export const flightRecords = (seconds) =>
  range(seconds, (i) => {
    const [t, lat] = [(10 + i) * 1e6, -35 + i / 1e4];
    return [
      ["IMU", t, 0, i, 0.5, -0.25, 1, 2, -9.75],
      ["IMU", t, 1, -i, 0, 0, 0, 0, -9.5],
      ["MSG", t, "armed"],
      ["GPS", t + 500, 0, 3, 1000 * i, 2300, 9, 0.8, lat, 149.5, 584.25, 2, 90, 0.5, 0, 1],
      ["GPA", t + 500, 0, 1.2, 0.75, 1.5, 0.3, 1],
      ["ATT", t, 90, 0, 90],
      ["POS", t, lat, 149.5, 584],
    ];
  }).flat();
