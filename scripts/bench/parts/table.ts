// Our table reader against uDSV, from a file on disk to the same columns of numbers.
import { readFileSync, rmSync, writeFileSync } from "node:fs";
import path from "node:path";
import { readLog } from "lienav/io";
import { diskSource } from "lienav/node";
import { inferSchema, initParser } from "udsv";
import { type Figures, WORK, spread } from "../harness.js";

const ROWS = 200_000;
const REPEATS = 7;
const STYLES: Record<string, (value: number) => string> = {
  fixed: (value) => value.toFixed(6),
  full: String,
  exponent: (value) => value.toExponential(9),
};

function writeLog(file: string, format: (value: number) => string): void {
  const lines = Array.from({ length: ROWS }, (_, row) => {
    const values = [0, 1, 2, 3, 4, 5].map((axis) => (axis < 3 ? 0.3 : 9) * Math.sin(0.37 * row + axis));
    return [(1_700_000_000 + row / 200).toFixed(3), ...values.map(format)].join(",");
  });
  writeFileSync(file, `t,gx,gy,gz,ax,ay,az\n${lines.join("\n")}\n`);
}

function readWithUdsv(file: string): number[][] {
  const text = readFileSync(file, "utf8");
  return initParser(inferSchema(text)).typedCols<number[]>(text);
}

export async function measure(): Promise<Figures> {
  const figures: Figures = { ratios: {}, measurements: {} };
  const file = path.join(WORK, "table.csv");
  for (const [style, format] of Object.entries(STYLES)) {
    writeLog(file, format);
    const [ours, theirs]: number[][] = [[], []];
    for (let repeat = 0; repeat < REPEATS; repeat++) {
      const began = performance.now();
      const log = await readLog(diskSource(file), "imu");
      const between = performance.now();
      const [, ...columns] = readWithUdsv(file);
      ours.push(between - began);
      theirs.push(performance.now() - between);
      const isSame = Object.values(log.columns).every((column, i) =>
        columns[i].every((value, row) => value === column[row]),
      );
      if (!isSame || log.time.length !== ROWS) throw new Error(`The readers disagree on the ${style} table.`);
    }
    figures.measurements[`table-${style}-ms`] = spread(ours);
    figures.measurements[`table-${style}-udsv-ms`] = spread(theirs);
    figures.ratios[`table-${style}`] = spread(ours).median / spread(theirs).median;
  }
  rmSync(file);
  return figures;
}
