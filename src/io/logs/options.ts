// Applies a user's `columns` and `units` to a stream of any format.
import { InputError } from "../../core/errors.js";
import type { TableOptions } from "../table/columns.js";
import { EXAMPLE_UNITS, type Quantity, unitFactor } from "../table/units.js";
import type { StreamCandidate, Reading } from "./stream.js";

const QUANTITIES: [RegExp, Quantity][] = [
  [/^[gw][xyz]$/, "angularRate"],
  [/^a[xyz]$/, "acceleration"],
  [/^([xyz]|height|sigma_.*)$/, "length"],
  [/^v/, "speed"],
];

/** The options without the keys that belong to the IMU's other half. */
export function optionsForHalf({ columns = {}, units = {} }: TableOptions, half: "gyro" | "accel"): TableOptions {
  const other = half === "gyro" ? /^a[xyz]$/ : /^g[xyz]$/;
  const own = <Value>(all: Record<string, Value>): Record<string, Value> =>
    Object.fromEntries(Object.entries(all).filter(([key]) => !other.test(key)));
  return { columns: own(columns), units: own(units) };
}

/** A format fixes its units, but some drivers do not keep to them: `units` then says what the numbers really are. */
export function readCandidate(candidate: StreamCandidate, options: TableOptions): Reading {
  const log = candidate.read(options);
  if (candidate.isTable) return log;
  const refuse = (cause: string): never => {
    throw new InputError("configuration", `${log.source}: ${cause}.`);
  };
  if (Object.keys(options.columns ?? {}).length) refuse(`"columns" is for tables, and this is ${candidate.format}`);
  const scaled = Object.entries(options.units ?? {}).map(([key, unit]) => {
    const quantity = Object.hasOwn(log.columns, key) ? QUANTITIES.find(([keys]) => keys.test(key))?.[1] : undefined;
    if (!quantity) return refuse(`the unit of "${key}" cannot be set for ${candidate.format}`);
    const factor =
      unitFactor(quantity, unit) ?? refuse(`"${unit}" is not a known unit for ${key}. Use ${EXAMPLE_UNITS[quantity]}`);
    return [key, log.columns[key].map((value) => value * factor)] as const;
  });
  return { ...log, columns: { ...log.columns, ...Object.fromEntries(scaled) } };
}
