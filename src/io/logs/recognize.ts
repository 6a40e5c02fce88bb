// Tells formats apart by their first bytes, without loading their readers.
import { InputError } from "../../core/errors.js";
import type { InputFile } from "../file.js";
import { type FormatDescriptor, INPUT_FORMATS, TABLE } from "../formats/list.js";
import { detectLayout } from "../table/layout.js";
import { textHead } from "../text/decode.js";
import { decimalText } from "../text/number.js";

const HEAD_BYTES = 1 << 16;
/** Where a signature lies, the signature, and what to say. */
const NOT_READ: [number, string, string][] = [
  [0, "\xd0\xcf\x11\xe0", "a spreadsheet. Save it as CSV"],
  [257, "ustar", "a tar archive. Unpack it first"],
];

function byteText(file: InputFile, length: number): string {
  const bytes = file.read(0, length);
  let text = "";
  for (let at = 0; at < bytes.length; at += 4096) text += String.fromCharCode(...bytes.subarray(at, at + 4096));
  return text;
}

/** The format that a binary file's first bytes name, if any. */
export function formatByMagic(file: InputFile): FormatDescriptor | undefined {
  const start = byteText(file, 16);
  return INPUT_FORMATS.find(({ magic }) => magic?.some((bytes) => start.startsWith(bytes)));
}

/** The format that claims a table by its first numbers. One whose columns have names is left to those. */
function formatByNumbers(file: InputFile): FormatDescriptor | undefined {
  try {
    const { preamble, sample, width } = detectLayout(file);
    if (preamble.some(({ cells }) => cells.filter(Boolean).length >= width)) return undefined;
    const numbers = sample.map((cells) => cells.map((cell) => Number(decimalText(cell))));
    const rows = numbers.filter((row) => row.length === width && row.every(Number.isFinite));
    return rows.length ? INPUT_FORMATS.find(({ fitsRows }) => fitsRows?.(rows)) : undefined;
  } catch (error) {
    // The table reader says what is wrong.
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

/** Any other text is taken for a table; any other binary file is refused. */
export function recognize(file: InputFile): FormatDescriptor {
  const binary = formatByMagic(file);
  if (binary) return binary;
  const bytes = byteText(file, HEAD_BYTES);
  const known = NOT_READ.find(([offset, signature]) => bytes.startsWith(signature, offset));
  if (known) throw new InputError("file", `${file.name} is ${known[2]}.`);
  const head = textHead(file);
  const format =
    INPUT_FORMATS.find(({ sync }) => sync?.test(bytes)) ??
    INPUT_FORMATS.find(({ patterns }) => patterns?.some((pattern) => pattern.test(head)));
  if (format) return format;
  const controls = [...head.slice(0, 512)].filter((character) => character < "\t").length;
  if (controls <= 8) return formatByNumbers(file) ?? TABLE;
  const formats = INPUT_FORMATS.map(({ title }) => title).join(", ");
  throw new InputError("file", `${file.name} is a binary file of an unknown format. These can be read: ${formats}.`);
}
