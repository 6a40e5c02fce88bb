// Tells formats apart by their first bytes, without loading their readers.
import { InputError } from "../../core/errors.js";
import type { InputFile } from "../file.js";
import { type FormatDescriptor, INPUT_FORMATS, TABLE } from "../formats/list.js";
import { textHead } from "../text/decode.js";

const NOT_READ: [string, string][] = [
  ["SQLite format 3", "an SQLite database. Convert a ROS 2 bag of this kind to MCAP with `ros2 bag convert`"],
  ["\x1f\x8b", "compressed with gzip. Unpack it first"],
  ["\x28\xb5\x2f\xfd", "compressed with zstd. Unpack it first"],
  ["\xd0\xcf\x11\xe0", "a spreadsheet. Save it as CSV"],
  ["\xa3\x95\x80", "an ArduPilot binary log. Export its IMU and GPS messages as CSV"],
  ["\xb5\x62", "a u-blox binary log without NMEA sentences. Convert it to NMEA or to an RTKLIB solution"],
];

/** Any other text is taken for a table; any other binary file is refused. */
export function recognize(file: InputFile): FormatDescriptor {
  const start = String.fromCharCode(...file.read(0, 16));
  const binary = INPUT_FORMATS.find(({ magic }) => magic?.some((bytes) => start.startsWith(bytes)));
  if (binary) return binary;
  const head = textHead(file);
  const text = INPUT_FORMATS.find(({ patterns }) => patterns?.some((pattern) => pattern.test(head)));
  if (text) return text;
  const known = NOT_READ.find(([signature]) => start.startsWith(signature));
  if (known) throw new InputError("file", `${file.name} is ${known[1]}.`);
  const controls = [...head.slice(0, 512)].filter((character) => character < "\t").length;
  if (controls <= 8) return TABLE;
  const formats = INPUT_FORMATS.map(({ title }) => title).join(", ");
  throw new InputError("file", `${file.name} is a binary file of an unknown format. These can be read: ${formats}.`);
}
