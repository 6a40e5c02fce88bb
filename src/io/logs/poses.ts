import type { Log } from "../../core/series.js";
import type { ColumnSpec, TableForm } from "../table/columns.js";
import type { Layout } from "../table/layout.js";
import { SPACE } from "../table/cells.js";
import { POSITION_COLUMNS, axisColumns } from "./axes.js";
import { keepRows } from "./rows.js";

const [QW, ...QXYZ] = [..."wxyz"].map((axis): ColumnSpec => ({
  key: `q${axis}`,
  aliases: `(quat(ernion)?|(field)?(pose)*orientation|qrs)${axis}`,
  quantity: "number",
}));

const SPATIAL: TableForm = {
  columns: [
    ...POSITION_COLUMNS,
    QW,
    ...QXYZ,
    ...axisColumns("v", "vel(ocity)?|vrsr", "speed", true),
    ...axisColumns("bg", "gyrobias|bwrss", "angularRate", true),
    ...axisColumns("ba", "accelbias|barss", "acceleration", true),
  ],
  headerlessWidths: [17],
};
// Not "heading", which is usually clockwise from north.
const PLANAR: TableForm = {
  columns: [...POSITION_COLUMNS.slice(0, 2), { key: "yaw", aliases: "theta|psi", quantity: "angle" }],
};
const TUM: TableForm = { columns: [...POSITION_COLUMNS, ...QXYZ, QW], headerlessWidths: [8] };

const isUnit = (length: number): boolean => Math.abs(length - 1) < 0.05;

/** Eight numbers between blanks that end in a unit quaternion. With commas, its order could be wxyz as well. */
export function isTum({ separator, width, sample, preamble }: Layout): boolean {
  const scalarFirst = preamble.some(({ cells }) => cells.length === 8 && /^q.*w$/i.test(cells[4]));
  const units = sample.filter((cells) => isUnit(Math.hypot(...cells.slice(4).map(Number))));
  return (separator === SPACE || separator === 9) && width === 8 && !scalarFirst && 2 * units.length > sample.length;
}

export function poseForms(layout: Layout): TableForm[] {
  return isTum(layout) ? [SPATIAL, TUM] : [SPATIAL, PLANAR];
}

/** Without the rows in which a tracker had lost the body, and with the quaternion in the plain table's order. */
export function validPoses<Rows extends Log>(log: Rows): Rows {
  const { x, y, z, qw, qx, qy, qz, ...others } = log.columns;
  if (!qw) return log;
  const ordered = { ...log, columns: { x, y, z, qw, qx, qy, qz, ...others } };
  return keepRows(ordered, "whose quaternion is not of length 1", (row) =>
    isUnit(Math.hypot(qw[row], qx[row], qy[row], qz[row])),
  );
}

export const ODOMETRY_FORM: TableForm = {
  columns: [
    ...axisColumns("v", "vel(ocity)?|(field)?(twist)*linear", "speed"),
    ...axisColumns("w", "omega|(field)?(twist)*angular(velocity|rate)?", "angularRate"),
  ],
};
