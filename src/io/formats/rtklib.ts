// RTKLIB's solution files: geodetic (degrees, or degrees, minutes and seconds), ECEF, or a local baseline.
import { InputError } from "../../core/errors.js";
import type { Finding } from "../../core/findings.js";
import { ecefToGeodetic, enuAxes } from "../../geodesy/ecef.js";
import { GPS_EPOCH, WEEK, leapSeconds } from "../clocks.js";
import type { InputFile } from "../file.js";
import { FIX, usableFixes } from "../logs/fixes.js";
import { LogRows } from "../logs/rows.js";
import type { FormatInput, StreamCandidate } from "../logs/stream.js";
import type { Log } from "../../core/series.js";
import { Skipped } from "../table/rows.js";
import { decodeBytes } from "../text/decode.js";
import { forEachLine } from "../text/lines.js";
import { parseClock } from "../text/stamp.js";

const SEPARATORS = /[\s,;]+/;
const HEADER = /^%\s*(GPST|UTC|JST)[\s,;]+((?:latitude|x-ecef|e-baseline)\(.*)/;
const WITHOUT_HEADER = {
  "degrees and heights above the ellipsoid": "latitude longitude height Q ns sdn sde sdu",
  "ECEF coordinates": "x-ecef y-ecef z-ecef Q ns sdx sdy sdz sdxy sdyz sdzx",
  "a baseline in metres east, north and up": "e-baseline n-baseline u-baseline Q ns sde sdn sdu",
};
const DETAILS = ["sigma_east", "sigma_north", "sigma_up", "v_east", "v_north", "v_up", "fix"];
/** By Q: none, fixed, float, SBAS, DGPS, single, PPP, dead reckoning. */
const KINDS = [FIX.none, FIX.fixed, FIX.float, FIX.differential, FIX.differential, FIX.single, FIX.float, FIX.none];

/** A row's number under a name of the header; NaN if there is no such column. */
type Cell = (name: string) => number;

/** The names of the cells after the stamp, without units. An angle in degrees, minutes and seconds takes three. */
function cellNames(header: string): string[] {
  return header
    .trim()
    .split(SEPARATORS)
    .flatMap((written) => {
      const [name] = written.split("(");
      return written.includes("(d'") ? [name, `${name}'`, `${name}"`] : [name];
    });
}

/** RTKLIB writes degrees with nine decimals and metres with four. The Earth's radius is 6357 to 6378 km. */
function coordinatesOf(cells: string[]): keyof typeof WITHOUT_HEADER {
  if (Math.abs(Math.hypot(...cells.slice(0, 3).map(Number)) - 6.4e6) < 2e5) return "ECEF coordinates";
  const isInDegrees = cells.slice(0, 2).some((cell) => /\.\d{5}/.test(cell));
  return isInDegrees ? "degrees and heights above the ellipsoid" : "a baseline in metres east, north and up";
}

function angle(cell: Cell, name: string): number {
  const degrees = cell(name);
  const rest = (cell(`${name}'`) / 60 || 0) + (cell(`${name}"`) / 3600 || 0);
  return degrees < 0 || Object.is(degrees, -0) ? degrees - rest : degrees + rest;
}

function fromEcef(cell: Cell): number[] {
  const position = ["x-ecef", "y-ecef", "z-ecef"].map(cell);
  if (!(Math.hypot(...position) > 1e6 && Math.hypot(...position) < 1e9))
    return [NaN, NaN, NaN, NaN, NaN, NaN, NaN, NaN, NaN];
  const geodetic = ecefToGeodetic(position);
  const axes = enuAxes(geodetic);
  // Covariances are written as square roots that keep their sign.
  const [xx, yy, zz, xy, yz, zx] = ["sdx", "sdy", "sdz", "sdxy", "sdyz", "sdzx"].map(
    (name) => cell(name) * Math.abs(cell(name)),
  );
  const sigmas = axes.map(([x, y, z]) =>
    Math.sqrt(x * x * xx + y * y * yy + z * z * zz + 2 * (x * y * xy + y * z * yz + z * x * zx || 0)),
  );
  return [...geodetic, ...sigmas, ...axes.map(([x, y, z]) => x * cell("vx") + y * cell("vy") + z * cell("vz"))];
}

/** The position, then DETAILS. */
function valuesOf(names: string[], numbers: number[]): number[] {
  const cell: Cell = (name) => numbers[names.indexOf(name)] ?? NaN;
  const kind = KINDS[cell("Q")] ?? NaN;
  if (names[0] === "x-ecef") return [...fromEcef(cell), kind];
  const position =
    names[0] === "latitude" ? [angle(cell, "latitude"), angle(cell, "longitude"), cell("height")] : numbers.slice(0, 3);
  return [...position, ...["sde", "sdn", "sdu", "ve", "vn", "vu"].map(cell), kind];
}

/** From a date and a time, or a GPS week and its seconds, to whole seconds in UTC and a fraction. */
function stampOf(first: string, second: string, system: string): [number, number] {
  const clock = parseClock(`${first} ${second}`);
  const [, seconds, decimals = ""] = (/^\d{1,4}$/.test(first) && /^(\d{1,6})(\.\d*)?$/.exec(second)) || [];
  const whole = clock?.whole ?? GPS_EPOCH + WEEK * Number(first) + Number(seconds);
  const ahead = system === "GPST" ? leapSeconds(whole) : system === "JST" ? 9 * 3600 : 0;
  return [whole - ahead, clock?.fraction ?? Number(`0${decimals}`)];
}

function readRtklib(file: InputFile): Log {
  const findings: Finding[] = [];
  const skipped = new Skipped();
  let [system, names, isAboveGeoid] = ["GPST", Array<string>(), false];
  let rows: LogRows | undefined;
  forEachLine(file, (bytes, start, end, line) => {
    const text = decodeBytes(bytes.subarray(start, end)).trim();
    const header = HEADER.exec(text);
    if (header && rows && cellNames(header[2])[0] !== names[0]) {
      throw new InputError(
        "file",
        `${file.name}, line ${line}: the kind of coordinates changes. Split the file there.`,
      );
    }
    if (header) [system, names] = [header[1], cellNames(header[2])];
    isAboveGeoid ||= /^% *\(lat\/lon\/height=\w+\/geodetic/.test(text);
    if (!text || /^[%#]/.test(text)) return;
    const [first, second = "", ...cells] = text.split(SEPARATORS);
    if (!names.length) {
      const coordinates = coordinatesOf(cells);
      names = cellNames(WITHOUT_HEADER[coordinates]);
      findings.push({
        code: "assumed",
        message: `${file.name} has no header; GPS time and ${coordinates} were assumed.`,
      });
    }
    const [seconds, fraction] = stampOf(first, second, system);
    const numbers = cells.map(Number);
    // The header of a baseline may name velocities that its rows lack.
    const endsBeforeVelocity = numbers.length === names.findIndex((name) => /^v[nex]$/.test(name));
    if (numbers.length < names.length && !endsBeforeVelocity) return skipped.add(line, "cut short");
    if (!Number.isFinite(seconds + numbers[0] + numbers[1] + numbers[2]))
      return skipped.add(line, "not a stamp and a position");
    rows ??= new LogRows([...(names[0] === "e-baseline" ? ["x", "y", "z"] : ["lat", "lon", "height"]), ...DETAILS]);
    rows.add(seconds, fraction, valuesOf(names, numbers));
  });
  const unread = skipped.findings(file.name);
  if (!rows) throw new InputError("file", unread[0]?.message ?? `${file.name} has a header but no solutions.`);
  findings.push(...unread);
  return usableFixes({ ...rows.log(file.name, findings), heightAbove: isAboveGeoid ? "sea-level" : "ellipsoid" });
}

export function findStreams({ files: [file] }: FormatInput): StreamCandidate[] {
  return [{ kind: "gnss", format: "rtklib", rank: file.size, read: () => readRtklib(file) }];
}
