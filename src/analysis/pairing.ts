// Brings two trajectories to the same times, the same frame and the same parts.
import { ReferenceTrack } from "./reference-track.js";
import type { Poses } from "./trajectory-error.js";
import { InputError } from "../core/errors.js";
import { type Finding, counted, rounded } from "../core/findings.js";
import { LocalFrame } from "../geodesy/local-frame.js";
import { noOverlap } from "../io/clocks.js";
import { distinctFindings } from "../io/findings.js";
import { type Log, rowsBefore, usualInterval } from "../core/series.js";
import { quaternionFromEuler, quaternionToEuler } from "../lie/quaternion.js";

/** In seconds. Unix stamps that were printed from doubles differ by less. */
const SAME_STAMP = 1e-6;

const hasPosition = ({ columns }: Log): boolean => Boolean(columns.x ?? columns.lat);
const hasAttitude = ({ columns }: Log): boolean => Boolean(columns.qw ?? columns.yaw);
const isFlat = ({ columns }: Log): boolean => !(columns.z ?? columns.height ?? columns.qw);

/** Whether every row has no rotation, as where fixes are written as poses: 0 0 0 1, in any order, or a yaw of 0. */
function hasPlaceholderAttitude({ time, columns: { qw, qx, qy, qz, yaw } }: Log): boolean {
  const parts = qw ? [qw, qx, qy, qz] : [yaw];
  const zeros = parts.filter((part) => part?.every((value) => value === 0));
  return time.length > 1 && zeros.length === (qw ? 3 : 1);
}

/** With x, y and z from its latitudes and longitudes. */
function inFrame(log: Log, frame: LocalFrame): Log {
  const { lat, lon, height } = log.columns;
  const [x, y, z] = [0, 1, 2].map(() => new Float64Array(lat.length));
  for (let row = 0; row < lat.length; row++)
    [x[row], y[row], z[row]] = frame.fromGeodetic([lat[row], lon[row], height?.[row] ?? frame.origin[2]]);
  return { ...log, columns: { ...log.columns, x, y, z } };
}

/** Latitudes and longitudes are preferred to x and y, since two runs seldom share an origin. */
function inOneFrame(logs: Log[], willAlign: boolean, findings: Finding[]): Log[] {
  const geodetic = logs.filter(({ columns }) => columns.lat);
  const converted = geodetic.length === 2 ? geodetic : geodetic.filter(({ columns }) => !columns.x);
  if (!converted.length) return logs;
  const local = logs.find((log) => !converted.includes(log) && hasPosition(log));
  if (local && !willAlign) {
    const message = `${converted[0].source} has latitudes and longitudes, but ${local.source} has only x and y from an unknown origin. Give --align.`;
    throw new InputError("invalid-argument", message);
  }
  const [one, other] = converted.map(({ heightAbove }) => heightAbove);
  if (other && one && one !== other && ![one, other].includes("unstated")) {
    const message =
      "One has heights above the ellipsoid and the other above sea level; the difference counts as error.";
    findings.push({ code: "units", message });
  }
  const { lat, lon, height } = converted[converted.length - 1].columns;
  const frame = new LocalFrame([lat[0], lon[0], height?.[0] ?? 0]);
  return logs.map((log) => (converted.includes(log) ? inFrame(log, frame) : log));
}

function coveredTimes(estimate: Log, reference: Log, maxGap: number, findings: Finding[]): Float64Array {
  const { time } = reference;
  const inside = estimate.time.filter((t) => t >= time[0] - SAME_STAMP && t <= time[time.length - 1] + SAME_STAMP);
  if (!inside.length)
    throw noOverlap("The trajectories", estimate, reference, "--offset adds seconds to the estimate's stamps.");
  const covered = inside.filter((t) => {
    const next = rowsBefore(time, t - SAME_STAMP);
    return time[next] - t <= SAME_STAMP || time[next] - time[next - 1] <= maxGap;
  });
  if (covered.length === inside.length) return covered;
  const message = `Gaps of more than ${rounded(maxGap)} s in ${reference.source} leave out ${counted(inside.length - covered.length, "pose")} of ${estimate.source}; --max-gap sets that limit.`;
  if (!covered.length) throw new InputError("no-overlap", message);
  findings.push({ code: "gap", message });
  return covered;
}

interface Parts {
  position: boolean;
  attitude: boolean;
  isPlanar: boolean;
}

function posesAt(log: Log, time: Float64Array, { position, attitude, isPlanar }: Parts): Poses {
  const track = new ReferenceTrack(
    hasAttitude(log) ? log : { ...log, columns: { ...log.columns, yaw: log.time.map(() => 0) } },
  );
  const positions = new Float64Array(position ? 3 * time.length : 0);
  const attitudes = new Float64Array(attitude ? 4 * time.length : 0);
  const euler = new Float64Array(3);
  time.forEach((t, row) => {
    // The quaternion, the velocity, and then the position.
    const values = track.at(t) ?? new Float64Array();
    if (isPlanar) {
      quaternionToEuler(values, euler);
      quaternionFromEuler(0, 0, euler[2], values);
    }
    for (let i = 0; position && i < (isPlanar ? 2 : 3); i++) positions[3 * row + i] = values[7 + i];
    for (let i = 0; attitude && i < 4; i++) attitudes[4 * row + i] = values[i];
  });
  return { time, positions, attitudes };
}

/** The estimate's poses that the reference covers, and the reference at their times, counted from its epoch. */
export function pairPoses(
  estimate: Log,
  reference: Log,
  willAlign: boolean,
  offset: number,
  maxGap = Math.max(1, 3 * usualInterval(reference.time) || 0),
): { estimate: Poses; reference: Poses; isPlanar: boolean; findings: Finding[] } {
  const shift = estimate.epoch - reference.epoch + offset;
  const logs = [{ ...estimate, epoch: reference.epoch, time: estimate.time.map((t) => t + shift) }, reference];
  const position = logs.every(hasPosition);
  const placeholder = position ? logs.find(hasPlaceholderAttitude) : undefined;
  const parts = { position, attitude: !placeholder && logs.every(hasAttitude), isPlanar: logs.some(isFlat) };
  if (!parts.position && !parts.attitude) {
    const message = `${estimate.source} and ${reference.source} share neither positions nor attitudes.`;
    throw new InputError("invalid-argument", message);
  }
  const findings = distinctFindings(logs.flatMap((log) => log.findings));
  const bare = logs.find((log) => !hasAttitude(log));
  if (bare)
    findings.push({ code: "assumed", message: `${bare.source} gives no attitudes, so only positions were compared.` });
  else if (placeholder) {
    const message = `${placeholder.source} has no rotation in any row, which was taken for a placeholder, so only positions were compared.`;
    findings.push({ code: "assumed", message });
  }
  if (parts.isPlanar && !logs.every(isFlat))
    findings.push({
      code: "assumed",
      message: "One trajectory is planar, so the other's height and tilt were left out.",
    });
  const time = coveredTimes(logs[0], reference, maxGap, findings);
  const poses = inOneFrame(logs, willAlign, findings).map((log) => posesAt(log, time, parts));
  return { estimate: poses[0], reference: poses[1], isPlanar: parts.isPlanar, findings };
}
