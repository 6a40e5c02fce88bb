// The input formats. A reader is loaded only when a file needs it, so this list is cheap to import.
import type { FormatReader, LogFormat } from "../logs/stream.js";

export interface FormatDescriptor {
  name: LogFormat | "zip" | "gzip" | "zstd" | "kalibr";
  /** For messages, the docs and the page. */
  title: string;
  /** The usual ones. They play no part in recognition. */
  extensions: string[];
  /** A binary file of the format begins with one of these. */
  magic?: string[];
  /** A capture, which may begin anywhere, has this among its first bytes, taken as characters. */
  sync?: RegExp;
  /** The start of a text file of the format matches one of these. */
  patterns?: RegExp[];
  /** Whether the first rows of a table without a header are of the format. The option `columns` overrules it. */
  fitsRows?: (rows: number[][]) => boolean;
  /** Among the tables of a folder, this matches the header of those that belong to the format. */
  tableHeader?: RegExp;
  /** Whether its files in one folder are read together. */
  isMultiFile?: boolean;
  /** Absent where the table reader reads the format, and for archives and noise files. */
  load?: () => Promise<{ findStreams: FormatReader }>;
}

/** Any text that no other format claims. */
export const TABLE: FormatDescriptor = {
  name: "table",
  title: "text tables",
  extensions: ["csv", "tsv", "txt"],
  load: () => import("../logs/tables.js"),
};

const RTKLIB = [
  /^%[ \t]*(GPST|UTC|JST)[ \t,;]+(latitude|x-ecef|e-baseline)\(/m,
  // Without its header: a stamp, a position, the quality, the satellites, six sigmas, the age and the ratio.
  /^\s*(\d{4}\/\d\d\/\d\d [\d:.]+|\d{4} +\d+\.\d+)( +-?\d+\.\d{4,}){3} +[0-7] +\d+( +-?\d+\.\d+){8}\s/,
];
const GPX = [/^\s*(?=<)[^]*<(\w+:)?gpx[\s>]/];
const NMEA = [/\$[A-Z]{2}(GGA|RMC|GNS|GLL|GSV|GSA|ZDA|VTG),/];
const KALIBR = [/(^|[{,])[ \t]*["']?(gyroscope|accelerometer)_noise_density["']?[ \t]*:/m];
const ARDUPILOT = [/^"?FMT"? *[,;\t|] *"?\d+"? *[,;\t|] *"?\d+"? *[,;\t|]/m];
const GNSS_LOGGER = [/^"?# *(Fix"? *[,;\t|] *"?Provider|Raw"? *[,;\t|] *"?(utcTimeMillis|ElapsedRealtimeMillis))/m];
/** The header of NAV-PVT, NAV-HPPOSLLH, ESF-MEAS or ESF-RAW. */
// eslint-disable-next-line no-control-regex
const UBX = /\xb5\x62(\x01\x07[\x54\x5c]\0|\x01\x14\x24\0|\x10[\x02\x03][^][\0-\x03])/;
/** One line of 30 numbers. */
const OXTS = [/^\s*(-?\d[\d.e+-]* +){29}-?\d[\d.]*\s*$/];

const mostly = <Item>(items: Item[], holds: (item: Item, index: number) => boolean): boolean =>
  items.filter(holds).length > 0.8 * items.length;

/** Twelve numbers, of which those of the rotation make three rows of length 1. */
const isKittiPose = (row: number[]): boolean =>
  row.length === 12 && [0, 4, 8].every((at) => Math.abs(Math.hypot(...row.slice(at, at + 3)) - 1) < 0.01);

/** Seven columns that no IMU's rates would give: fixes with their sigmas, or increments. */
function isKfGins(rows: number[][]): boolean {
  if (rows.length < 3 || !mostly(rows, (row) => row.length === 7 && row[0] >= 0 && row[0] <= 604_800)) return false;
  const steps = rows.slice(1).map((row, i) => row.map((value, column) => value - rows[i][column]));
  // A place that moves by less than 0.005° (550 m) a second, at up to 50 Hz, with more decimals than a made-up rate has.
  const isFix = ([dt, north, east]: number[], i: number): boolean => {
    const [, lat, lon, , ...sigmas] = rows[i];
    const isPlace = Math.abs(lat) <= 90 && Math.abs(lon) <= 360 && Math.hypot(lat, lon) > 1;
    const isSlow = dt > 0.019 && Math.hypot(north, east) < 0.005 * dt;
    return isPlace && isSlow && Math.min(...sigmas) >= 0 && Number(lat.toFixed(4)) !== lat;
  };
  // Velocity grows by about g·dt. Below 20 Hz, a specific force in units of g would look the same.
  const isIncrement = ([dt]: number[], i: number): boolean =>
    dt < 0.051 && Math.abs(Math.hypot(...rows[i].slice(4)) / (9.8 * dt) - 1) < 0.5;
  return mostly(steps, isFix) || mostly(steps, isIncrement);
}

/** Where a text matches several formats, the first wins. */
export const INPUT_FORMATS: readonly FormatDescriptor[] = [
  TABLE,
  { name: "euroc", title: "EuRoC", extensions: ["csv"] },
  { name: "tum", title: "TUM", extensions: ["txt", "tum"] },
  { name: "gpx", title: "GPX", extensions: ["gpx"], patterns: GPX, load: () => import("./gpx.js") },
  {
    name: "gnss-logger",
    title: "GnssLogger",
    extensions: ["txt"],
    patterns: GNSS_LOGGER,
    load: () => import("./gnss-logger.js"),
  },
  {
    name: "ardupilot",
    title: "ArduPilot",
    extensions: ["bin", "log"],
    magic: ["\xa3\x95\x80"],
    patterns: ARDUPILOT,
    load: () => import("./ardupilot.js"),
  },
  { name: "ubx", title: "UBX", extensions: ["ubx"], magic: ["\xb5\x62"], sync: UBX, load: () => import("./ubx.js") },
  { name: "nmea", title: "NMEA", extensions: ["nmea", "log"], patterns: NMEA, load: () => import("./nmea.js") },
  { name: "rtklib", title: "RTKLIB", extensions: ["pos"], patterns: RTKLIB, load: () => import("./rtklib.js") },
  { name: "kalibr", title: "Kalibr YAML", extensions: ["yaml", "yml"], patterns: KALIBR },
  { name: "zip", title: "zip", extensions: ["zip"], magic: ["PK\x03\x04", "PK\x05\x06"] },
  { name: "gzip", title: "gzip", extensions: ["gz"], magic: ["\x1f\x8b"] },
  // pzstd begins with a skippable frame.
  { name: "zstd", title: "zstd", extensions: ["zst", "zstd"], magic: ["\x28\xb5\x2f\xfd", "\x50\x2a\x4d\x18"] },
  {
    name: "kitti",
    title: "KITTI OXTS",
    extensions: ["txt"],
    patterns: OXTS,
    isMultiFile: true,
    load: () => import("./kitti-oxts.js"),
  },
  {
    name: "kitti-poses",
    title: "KITTI poses",
    extensions: ["txt"],
    fitsRows: (rows) => mostly(rows, isKittiPose),
    load: () => import("./kitti-poses.js"),
  },
  { name: "kf-gins", title: "KF-GINS", extensions: ["txt"], fitsRows: isKfGins, load: () => import("./kf-gins.js") },
  {
    name: "rosbag2",
    title: "ROS 2 bags",
    extensions: ["db3"],
    magic: ["SQLite format 3\0"],
    isMultiFile: true,
    load: () => import("./rosbag2.js"),
  },
  {
    name: "rosbag",
    title: "ROS 1 bags",
    extensions: ["bag"],
    magic: ["#ROSBAG V"],
    isMultiFile: true,
    load: () => import("./rosbag.js"),
  },
  {
    name: "mcap",
    title: "MCAP",
    extensions: ["mcap"],
    magic: ["\x89MCAP"],
    isMultiFile: true,
    load: () => import("./mcap.js"),
  },
  { name: "ulog", title: "ULog", extensions: ["ulg"], magic: ["ULog\x01\x12\x35"], load: () => import("./ulog.js") },
  {
    name: "sensor-logger",
    title: "Sensor Logger",
    extensions: ["zip"],
    tableHeader: /^"?time"?[,;\t]"?seconds_elapsed/,
    isMultiFile: true,
    load: () => import("./sensor-logger.js"),
  },
];
