import { type Finding, counted } from "../../core/findings.js";
import { badRows } from "../findings.js";
import { noOverlap } from "../clocks.js";
import { filterRows, isGap, usualInterval, withEpoch } from "../../core/series.js";
import type { ColumnSpec, TableForm } from "../table/columns.js";
import { axisColumns } from "./axes.js";
import type { Reading } from "./stream.js";

const GYRO_NAMES = "(imu)?(g|gyr(o(scope)?)?|w|omega|(field)?ang(ular)?(vel(ocity)?|rate)|rotationrate|wrss)";
const ACCEL_NAMES = "(imu)?(a|acc(el(erometer|eration)?)?|(field)?lin(ear)?acc(el(eration)?)?|arss)";
const GYRO = axisColumns("g", GYRO_NAMES, "angularRate");
const ACCEL = axisColumns("a", ACCEL_NAMES, "acceleration");

export const IMU_FORM: TableForm = { columns: [...GYRO, ...ACCEL], headerlessWidths: [7], hasSteadyRate: true };

/** The forms of a file with one sensor: with columns that name it, and with bare axes or no header. */
function halfForms(columns: ColumnSpec[]): [named: TableForm, bare: TableForm] {
  return [
    { columns, hasSteadyRate: true },
    {
      columns: columns.map((spec) => ({ ...spec, aliases: `${spec.key[1]}(axis)?` })),
      headerlessWidths: [4],
      hasSteadyRate: true,
    },
  ];
}

export const HALF_FORMS = { gyro: halfForms(GYRO), accel: halfForms(ACCEL) };

/** The rows of `base` at which `other` is known, with the columns of `other` interpolated to them. */
export function joinOnStamps(base: Reading, other: Reading): Reading {
  const { time } = withEpoch(other, base.epoch);
  const interval = usualInterval(time);
  const before: number[] = [];
  let at = 0;
  const joined = filterRows(base, (row) => {
    const t = base.time[row];
    while (at + 1 < time.length && time[at + 1] <= t + 1e-9) at++;
    const isKnown =
      Math.abs(t - time[at]) <= 1e-9 ||
      (t > time[at] && at + 1 < time.length && !isGap(time[at + 1] - time[at], interval));
    if (isKnown) before.push(at);
    return isKnown;
  });
  if (!before.length) throw noOverlap("The IMU's two logs", base, other);
  const interpolated = Object.entries(other.columns).map(([key, column]) => {
    const values = joined.time.map((t, row) => {
      const i = before[row];
      if (t - time[i] <= 1e-9) return column[i];
      return column[i] + ((t - time[i]) / (time[i + 1] - time[i])) * (column[i + 1] - column[i]);
    });
    return [key, values] as const;
  });
  const findings: Finding[] = [...base.findings, ...other.findings];
  // Two sensors never start and stop at quite the same moment.
  const dropped = base.time.length - before.length;
  if (dropped > 10) {
    const message = `${base.source}: ${counted(dropped, "row")} left out, for which ${other.source} has no samples.`;
    findings.push(badRows(message));
  }
  return {
    ...joined,
    source: base.source === other.source ? base.source : `${base.source} + ${other.source}`,
    findings,
    columns: { ...joined.columns, ...Object.fromEntries(interpolated) },
    unstatedUnits: [...new Set([base, other].flatMap(({ unstatedUnits = [] }) => unstatedUnits))],
  };
}
