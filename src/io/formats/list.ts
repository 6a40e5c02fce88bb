// The input formats. A reader is loaded only when a file needs it, so this list is cheap to import.
import type { FormatReader, LogFormat } from "../logs/stream.js";

export interface FormatDescriptor {
  name: LogFormat | "zip" | "kalibr";
  /** For messages, the docs and the page. */
  title: string;
  /** The usual ones. They play no part in recognition. */
  extensions: string[];
  /** A binary file of the format begins with one of these. */
  magic?: string[];
  /** The start of a text file of the format matches one of these. */
  patterns?: RegExp[];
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
const GPX = [/^\s*<[^]*<(\w+:)?gpx[\s>]/];
const NMEA = [/\$[A-Z]{2}(GGA|RMC|GNS|GLL|GSV|GSA|ZDA|VTG),/];
const KALIBR = [/^[ \t]*["']?(gyroscope|accelerometer)_noise_density["']?[ \t]*:/m];

/** Where a text matches several formats, the first wins. */
export const INPUT_FORMATS: readonly FormatDescriptor[] = [
  TABLE,
  { name: "euroc", title: "EuRoC", extensions: ["csv"] },
  { name: "tum", title: "TUM", extensions: ["txt", "tum"] },
  { name: "gpx", title: "GPX", extensions: ["gpx"], patterns: GPX, load: () => import("./gpx.js") },
  { name: "nmea", title: "NMEA", extensions: ["nmea", "log"], patterns: NMEA, load: () => import("./nmea.js") },
  { name: "rtklib", title: "RTKLIB", extensions: ["pos"], patterns: RTKLIB, load: () => import("./rtklib.js") },
  { name: "kalibr", title: "Kalibr YAML", extensions: ["yaml", "yml"], patterns: KALIBR },
  { name: "zip", title: "zip", extensions: ["zip"], magic: ["PK\x03\x04", "PK\x05\x06"] },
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
