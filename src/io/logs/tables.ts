// Which streams a table holds, and how each kind is read from one.
import { InputError } from "../../core/errors.js";
import { type LogReader, readAll } from "../../core/series.js";
import type { InputFile } from "../file.js";
import { UnknownColumnsError } from "../findings.js";
import { type TableForm, type TableOptions, fittingForm, keysOf } from "../table/columns.js";
import { type Layout, detectLayout } from "../table/layout.js";
import { type TableLog, openTable } from "../table/read.js";
import { GEODETIC_FORM, LOCAL_FORM, fixesOfTable } from "./gnss.js";
import { HALF_FORMS, IMU_FORM } from "./imu.js";
import { ODOMETRY_FORM, isTum, poseForms, validPoses } from "./poses.js";
import type { StatedOptions } from "./stated.js";
import type { FormatInput, LogFormat, StreamCandidate, PartKind, Reading } from "./stream.js";

/** Files whose bare x, y and z are not a position. */
const OTHER_SENSORS = /magnet|(^|[^a-z])mag([^a-z]|$)|gravity|orientation|compass|rotation/i;

/** Tables that are read only when their kind is asked for. */
const NAMED_FORMS = {
  magnetometer: [{ columns: ["mx", "my", "mz"].map((key) => ({ key, quantity: "magneticField" })) }],
  barometer: [{ columns: [{ key: "pressure", quantity: "pressure" }] }],
  airspeed: [{ columns: [{ key: "airspeed", quantity: "speed" }] }],
} satisfies Record<string, TableForm[]>;

function formsOf(kind: PartKind, layout: Layout): TableForm[] {
  if (kind === "gyro" || kind === "accel") return HALF_FORMS[kind];
  const forms = { imu: [IMU_FORM], gnss: [GEODETIC_FORM, LOCAL_FORM], odometry: [ODOMETRY_FORM], ...NAMED_FORMS };
  return kind === "poses" ? poseForms(layout) : forms[kind];
}

/** For a table with bare axes, only its name or its units can tell which half of an IMU it is. */
function halfByHints(name: string, { preamble }: Layout): "gyro" | "accel" | undefined {
  const header = preamble[0]?.cells.join(" ") ?? "";
  if (/gyr/i.test(name) || /(rad|deg|°)\/s/i.test(header)) return "gyro";
  return /acc(?!ura)/i.test(name) || /m\/s\^?[2²]|[[(]g[\])]/i.test(header) ? "accel" : undefined;
}

function kindsIn(file: InputFile, layout: Layout, stated?: StatedOptions): PartKind[] {
  const name = file.name.slice(file.name.lastIndexOf("/") + 1);
  const fitting = (forms: TableForm[]): TableForm | undefined => {
    const options = stated?.peek(file, keysOf(forms));
    const form = fittingForm(layout, forms, options);
    // Once the user has placed columns, the width of a table without a header says nothing of its kind.
    const isByWidth = form && fittingForm(layout, [{ ...form, headerlessWidths: [] }], options) === undefined;
    return isByWidth && Object.keys(stated?.peek(file)?.columns ?? {}).length ? undefined : form;
  };
  const fits = (...forms: TableForm[]): boolean => fitting(forms) !== undefined;
  const kinds = (["imu", "poses", "odometry"] as const).filter((kind) => fits(...formsOf(kind, layout)));
  const halves = (["gyro", "accel"] as const).filter((half) => !kinds.length && fits(HALF_FORMS[half][0]));
  if (fits(GEODETIC_FORM)) return [...kinds, ...halves, "gnss"];
  if (OTHER_SENSORS.test(name)) return [...kinds, ...halves];
  const half = kinds.length || halves.length ? undefined : halfByHints(name, layout);
  if (half && fits(HALF_FORMS[half][1])) return [half];
  const isSpatialPose = fitting(poseForms(layout))?.columns.some(({ key }) => key === "z");
  return [...kinds, ...halves, ...(!isSpatialPose && fits(LOCAL_FORM) ? (["gnss"] as const) : [])];
}

function formatOf(layout: Layout): LogFormat {
  if (layout.preamble[0]?.cells.some((name) => /^[a-z]_RS_/.test(name))) return "euroc";
  return isTum(layout) ? "tum" : "table";
}

function candidateOf(
  file: InputFile,
  layout: Layout,
  kind: PartKind,
  isMixed: boolean,
  stated?: StatedOptions,
): StreamCandidate {
  const forms = formsOf(kind, layout);
  const given = stated?.take(file, keysOf(forms));
  const open = (options: TableOptions): LogReader<TableLog> =>
    openTable(file, forms, given ?? options, { layout, isMixed });
  const read = (options: TableOptions): Reading => {
    const table = readAll(open(options));
    if (kind === "gnss") return fixesOfTable(table);
    if (kind !== "poses") return table;
    // TUM's format says metres and seconds.
    return validPoses(isTum(layout) ? { ...table, unstatedUnits: [] } : table);
  };
  const isPreferred = /truth|uncalibrated/i.test(file.name);
  const rank = /linear/i.test(file.name) ? 0 : file.size * (isPreferred ? 1e6 : 1);
  const isStreamed = kind !== "gnss" && kind !== "poses";
  return { kind, format: formatOf(layout), rank, isTable: true, read, ...(isStreamed && { open }) };
}

/** The streams that a table's header names. With `wanted`, that one, whatever the header says. */
export function findStreams({ files: [file], wanted, stated }: FormatInput): StreamCandidate[] {
  const layout = detectLayout(file);
  const kinds = kindsIn(file, layout, stated);
  if (wanted) {
    const isMixed = kinds.some((kind) => kind !== wanted);
    // Asked for an IMU, a gyro's file may find its accelerometer in the same folder.
    const half =
      wanted === "imu" && kinds.includes("gyro") ? [candidateOf(file, layout, "gyro", kinds.length > 1)] : [];
    return [...half, { ...candidateOf(file, layout, wanted, isMixed), rank: -1 }];
  }
  // Positions that come with an attitude are an estimator's output, and are the last choice as fixes.
  const demoted = (found: StreamCandidate): StreamCandidate =>
    found.kind === "gnss" && kinds.includes("poses") ? { ...found, rank: 0 } : found;
  if (kinds.length) return kinds.map((kind) => demoted(candidateOf(file, layout, kind, kinds.length > 1, stated)));
  const names = layout.preamble[0]?.cells.join(", ").slice(0, 300);
  const found = names ? `the columns ${names}` : `${layout.width} columns and no header`;
  const plain =
    "t,gx,gy,gz,ax,ay,az; t,lat,lon,height; t,x,y,z; t,x,y,z,qw,qx,qy,qz; t,x,y,yaw; or t,vx,vy,vz,wx,wy,wz";
  const advice = `Name its columns ${plain}; in the header, or under "columns" in the configuration.`;
  // A single row is a record of settings, not a log.
  throw new (layout.sample.length > 1 ? UnknownColumnsError : InputError)(
    "file",
    `${file.name} has ${found}, which is no known kind of log.\n${advice}`,
  );
}
