import type { InputFile } from "../file.js";
import type { Log } from "../series.js";
import type { TableForm, TableOptions } from "../table/columns.js";
import { readTable } from "../table/read.js";
import { axisColumns } from "./axes.js";

const IMU: TableForm = {
  columns: [
    ...axisColumns("g", "gyr(o(scope)?)?|w|omega|(field)?angular(velocity|rate)|rotationrate|wrss", "angularRate"),
    ...axisColumns("a", "acc(el(erometer|eration)?)?|(field)?linearacceleration|arss", "acceleration"),
  ],
  headerlessWidths: [7],
};

/** Reads `gx, gy, gz` (rad/s) and the specific force `ax, ay, az` (m/s²), in the sensor's axes. */
export function readImu(file: InputFile, options?: TableOptions): Log {
  return readTable(file, [IMU], options);
}
