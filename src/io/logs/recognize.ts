// Tells formats apart by their first bytes, without loading their readers.
import { InputError } from "../../core/errors.js";
import type { InputFile } from "../file.js";
import { textChunks } from "../text/decode.js";

const HEAD_BYTES = 1 << 16;

export type FileFormat = "zip" | "rosbag" | "mcap" | "ulog" | "gpx" | "nmea" | "rtklib" | "kalibr" | "table";

const SIGNATURES: [string, FileFormat][] = [
  ["PK\x03\x04", "zip"],
  ["PK\x05\x06", "zip"],
  ["#ROSBAG V", "rosbag"],
  ["\x89MCAP", "mcap"],
  ["ULog\x01\x12\x35", "ulog"],
];

const TEXT_MARKS: [RegExp, FileFormat][] = [
  [/^\s*<[^]*<(\w+:)?gpx[\s>]/, "gpx"],
  [/\$[A-Z]{2}(GGA|RMC|GNS|GLL|GSV|GSA|ZDA|VTG),/, "nmea"],
  [/^%[ \t]*(GPST|UTC|JST)[ \t,;]+(latitude|x-ecef|e-baseline)\(/m, "rtklib"],
  // Without its header: a stamp, a position, the quality, the satellites, six sigmas, the age and the ratio.
  [/^\s*(\d{4}\/\d\d\/\d\d [\d:.]+|\d{4} +\d+\.\d+)( +-?\d+\.\d{4,}){3} +[0-7] +\d+( +-?\d+\.\d+){8}\s/, "rtklib"],
  [/^[ \t]*["']?(gyroscope|accelerometer)_noise_density["']?[ \t]*:/m, "kalibr"],
];

const NOT_READ: [string, string][] = [
  ["SQLite format 3", "an SQLite database. Convert a ROS 2 bag of this kind to MCAP with `ros2 bag convert`"],
  ["\x1f\x8b", "compressed with gzip. Unpack it first"],
  ["\x28\xb5\x2f\xfd", "compressed with zstd. Unpack it first"],
  ["\xd0\xcf\x11\xe0", "a spreadsheet. Save it as CSV"],
  ["\xa3\x95\x80", "an ArduPilot binary log. Export its IMU and GPS messages as CSV"],
  ["\xb5\x62", "a u-blox binary log without NMEA sentences. Convert it to NMEA or to an RTKLIB solution"],
];

/** The start of a text file, with its ASCII characters intact whatever the encoding. */
export function textHead(file: InputFile): string {
  const [chunk = new Uint8Array()] = textChunks({
    name: file.name,
    size: Math.min(file.size, HEAD_BYTES),
    read: (offset) => file.read(offset, HEAD_BYTES),
  });
  return new TextDecoder().decode(chunk);
}

/** Any other text is taken for a table; any other binary file is refused. */
export function recognize(file: InputFile): FileFormat {
  const start = String.fromCharCode(...file.read(0, 16));
  const binary = SIGNATURES.find(([signature]) => start.startsWith(signature));
  if (binary) return binary[1];
  const head = textHead(file);
  const text = TEXT_MARKS.find(([mark]) => mark.test(head));
  if (text) return text[1];
  const known = NOT_READ.find(([signature]) => start.startsWith(signature));
  if (known) throw new InputError("file", `${file.name} is ${known[1]}.`);
  const controls = [...head.slice(0, 512)].filter((character) => character < "\t").length;
  if (controls <= 8) return "table";
  const formats = "text tables, NMEA, RTKLIB, GPX, zip, ROS 1 bags, MCAP and ULog";
  throw new InputError("file", `${file.name} is a binary file of an unknown format. These can be read: ${formats}.`);
}
