import type { ColumnSpec } from "../table/columns.js";
import type { Quantity } from "../table/units.js";

/** The columns PREFIXx, PREFIXy and PREFIXz. In a header, the axis may stand after or before any of `names`. */
export function axisColumns(prefix: string, names: string, quantity: Quantity, optional = false): ColumnSpec[] {
  return [..."xyz"].map((axis) => ({
    key: prefix + axis,
    aliases: `(${names})${axis}|${axis}(${names})`,
    quantity,
    optional,
  }));
}

/** x, y, z of a position in a local frame with z up. */
export const POSITION_COLUMNS: ColumnSpec[] = [
  { key: "x", aliases: "(p|t|pos|(field)?(pose)*position|prsr)x|east(ing)?", quantity: "length" },
  { key: "y", aliases: "(p|t|pos|(field)?(pose)*position|prsr)y|north(ing)?", quantity: "length" },
  { key: "z", aliases: "(p|t|pos|(field)?(pose)*position|prsr)z|up|height|alt(itude)?", quantity: "length" },
];
