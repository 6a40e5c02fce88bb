// The `oxts` folder of a raw KITTI drive: timestamps.txt, and for its line n the file data/n.txt with 30 numbers.
import { InputError } from "../../core/errors.js";
import type { Log } from "../../core/series.js";
import { quaternionFromEuler } from "../../lie/quaternion.js";
import type { InputFile } from "../file.js";
import { noData } from "../findings.js";
import { usableFixes } from "../logs/fixes.js";
import { isPlace, posesAtFirstRow } from "../logs/geodetic-poses.js";
import { IMU_KEYS, LogRows, keepRows, wholeRows } from "../logs/rows.js";
import type { FormatInput, StreamCandidate } from "../logs/stream.js";
import { Skipped } from "../table/rows.js";
import { decodeBytes, textHead } from "../text/decode.js";
import { forEachLine } from "../text/lines.js";
import { parseClock } from "../text/stamp.js";

const PACKET_FILE = /^(.*)data\/(\d+)\.txt(\.gz)?$/;
const PACKET_NUMBERS = 30;
/** Places in a packet, by dataformat.txt. The rates and forces are those along the vehicle's axes, not the level ones. */
const PLACES = { lat: 0, lon: 1, height: 2, v_north: 6, v_east: 7, v_up: 10, horizontal_accuracy: 23 };
const IMU_PLACES = [17, 18, 19, 11, 12, 13];
const ROLL = 3;
const POSE_KEYS = ["lat", "lon", "height", "qw", "qx", "qy", "qz"];

function readDrive(stamps: InputFile, packets: Map<number, InputFile>, source: string): Record<string, Log> {
  const rows = [IMU_KEYS, Object.keys(PLACES), POSE_KEYS].map((keys) => new LogRows(keys));
  const skipped = new Skipped();
  const lines: string[] = [];
  forEachLine(stamps, (bytes, start, end) => void lines.push(decodeBytes(bytes.subarray(start, end)).trim()));
  const attitude = [1, 0, 0, 0];
  for (const [index, text] of lines.entries()) {
    const [stamp, packet] = [parseClock(text), packets.get(index)];
    const numbers = packet ? textHead(packet).trim().split(/\s+/).map(Number) : [];
    packets.delete(index);
    if (!text && !packet) continue;
    if (!stamp?.hasDate) skipped.add(index + 1, "not a date and a time");
    else if (numbers.length !== PACKET_NUMBERS) skipped.add(index + 1, "its file in data is missing or damaged");
    else {
      quaternionFromEuler(numbers[ROLL], numbers[ROLL + 1], numbers[ROLL + 2], attitude);
      const [imu, fix] = [IMU_PLACES, Object.values(PLACES)].map((places) => places.map((place) => numbers[place]));
      [imu, fix, [...numbers.slice(0, 3), ...attitude]].forEach((row, i) =>
        rows[i].add(stamp.whole, stamp.fraction, row),
      );
    }
  }
  for (const index of packets.keys()) skipped.add(index + 1, "the stamps end before it");
  const findings = skipped.findings(stamps.name, "packet");
  if (!rows[0].count) throw noData(`${source} has no packet with a stamp.`, findings);
  const [imu, gnss, poses] = rows.map((each) => each.log(source, findings));
  return { imu, gnss: { ...gnss, heightAbove: "sea-level" }, poses: { ...poses, heightAbove: "sea-level" } };
}

function posesOf(log: Log): Log {
  const { lat, lon } = log.columns;
  return posesAtFirstRow(wholeRows(keepRows(log, "without a position", (row) => isPlace(lat[row], lon[row]))));
}

/** Each folder with packets is one drive. */
export function findStreams({ files, name, folder = [] }: FormatInput): StreamCandidate[] {
  const drives = new Map<string | undefined, Map<number, InputFile>>();
  for (const file of files) {
    const [, path, index] = PACKET_FILE.exec(file.name) ?? [];
    drives.set(path, (drives.get(path) ?? new Map<number, InputFile>()).set(Number(index), file));
  }
  const candidates = [...drives].flatMap(([path, packets]): StreamCandidate[] => {
    const stamps = folder.find((file) => file.name.replace(/\.gz$/, "") === `${path}timestamps.txt`);
    if (!stamps) return [];
    const topic = path?.slice(0, -1) || undefined;
    const { imu, gnss, poses } = readDrive(stamps, packets, topic ?? name);
    const about = { format: "kitti", topic, rank: imu.time.length } as const;
    return [
      { ...about, kind: "imu", read: () => wholeRows(imu) },
      { ...about, kind: "gnss", read: () => usableFixes(gnss) },
      { ...about, kind: "poses", read: () => posesOf(poses) },
    ];
  });
  if (candidates.length) return candidates;
  const advice = 'Name the folder "oxts", which holds timestamps.txt and "data".';
  throw new InputError("file", `${name} has KITTI's OXTS packets without their stamps. ${advice}`);
}
