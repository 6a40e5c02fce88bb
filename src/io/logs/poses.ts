import type { InputFile } from "../file.js";
import type { Log } from "../series.js";
import type { ColumnSpec, TableForm, TableOptions } from "../table/columns.js";
import { readTable } from "../table/read.js";
import { POSITION_COLUMNS, axisColumns } from "./axes.js";

const QUATERNION_COLUMNS = [..."wxyz"].map((axis): ColumnSpec => ({
  key: `q${axis}`,
  aliases: `(quat(ernion)?|orientation|qrs)${axis}`,
  quantity: "number",
}));

const POSES: TableForm = {
  columns: [
    ...POSITION_COLUMNS,
    ...QUATERNION_COLUMNS,
    ...axisColumns("v", "vel(ocity)?|vrsr", "speed", true),
    ...axisColumns("bg", "gyrobias|bwrss", "angularRate", true),
    ...axisColumns("ba", "accelbias|barss", "acceleration", true),
  ],
  // Not 8: there, the order of the quaternion could be wxyz or TUM's xyzw.
  headerlessWidths: [17],
};

/** Reads body-to-world poses `x, y, z, qw, qx, qy, qz`, with `vx`…, `bgx`… and `bax`… if the file has them. */
export function readPoses(file: InputFile, options?: TableOptions): Log {
  return readTable(file, [POSES], options);
}
