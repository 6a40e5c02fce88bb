// Tables of a fixed number of columns without a header.
import type { InputFile } from "../file.js";
import { Cells } from "../table/cells.js";
import { forEachLine } from "../text/lines.js";
import { parseNumber } from "../text/number.js";

const decimalsIn = (cell: string): number => /[.,](.*)/.exec(cell)?.[1].length ?? 0;

/**
 * Visits each line that begins with a number, or with the "nan" of a lost one. A last line that has no line break, and fewer
 * decimals in its last number than the line before, is taken to be cut, and comes without that number.
 */
export function forEachNumberRow(
  file: InputFile,
  separator: number,
  visit: (numbers: number[], line: number) => void,
): void {
  const cells = new Cells(separator);
  let decimals = 0;
  forEachLine(file, (bytes, start, end, line) => {
    cells.split(bytes, start, end);
    const numbers = Array.from({ length: cells.count }, (_, i) => parseNumber(bytes, cells.starts[i], cells.ends[i]));
    if (Number.isNaN(numbers[0] ?? NaN) && !/^-?(nan|inf)/i.test(cells.text(bytes, 0))) return;
    const before = decimals;
    decimals = decimalsIn(cells.text(bytes, cells.count - 1));
    visit(end === bytes.length && decimals < before ? numbers.slice(0, -1) : numbers, line);
  });
}
