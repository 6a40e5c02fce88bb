import type { Finding } from "../../core/findings.js";
import type { InputFile, InputSource } from "../file.js";
import type { Log, LogReader } from "../../core/series.js";
import type { TableOptions } from "../table/columns.js";
import type { StatedOptions } from "./stated.js";

export const LOG_KINDS = ["imu", "gnss", "poses", "odometry", "magnetometer", "barometer", "airspeed"] as const;

/**
 * What a log measures, and so which columns it has.
 *
 * - `imu`: `gx, gy, gz` (rad/s) and the specific force `ax, ay, az` (m/s²), in the sensor's axes.
 * - `gnss`: `lat, lon, height` (degrees, metres) or `x, y, z` (metres, z up); where known, `sigma_east, sigma_north,
 *   sigma_up` and `v_east, v_north, v_up`, which hold NaN in rows that lack them.
 * - `poses`: body to world, `x, y, z, qw, qx, qy, qz` with `vx`…, `bgx`… and `bax`… where known; or `x, y, yaw`.
 * - `odometry`: `vx, vy, vz` (m/s) and `wx, wy, wz` (rad/s), in the body frame.
 * - `magnetometer`: `mx, my, mz` (T), in the IMU's axes.
 * - `barometer`: the static `pressure` (Pa).
 * - `airspeed`: the indicated `airspeed` (m/s).
 */
export type LogKind = (typeof LOG_KINDS)[number];

/** The formats that logs are read from. More may be added. */
export type LogFormat =
  | "table"
  | "euroc"
  | "tum"
  | "nmea"
  | "rtklib"
  | "gpx"
  | "sensor-logger"
  | "rosbag"
  | "mcap"
  | "ulog"
  | "rosbag2"
  | "ardupilot"
  | "ubx"
  | "gnss-logger"
  | "kitti"
  | "kitti-poses"
  | "kf-gins";

/** A log, with what it is and where it was found. `readLog(input, kind, { topic, accelInput })` reads it again. */
export interface LogStream extends Log {
  /** What it measures. */
  kind: LogKind;
  /** The format that it was read from. */
  format: LogFormat;
  /** The file, folder or archive that holds it. */
  input: InputSource;
  /** Where the accelerometer was read from, if that is another source. */
  accelInput?: InputSource;
  /** Its name within the source: a topic of a bag or a ULog, or a file's path in a folder. */
  topic?: string;
  /** The columns, `t` too, for which neither the file nor its format states a unit. Their numbers are as written. */
  unstatedUnits: string[];
  /** For fixes in a bag with `/tf_static`: the antenna's position in each IMU's frame, in metres, by the IMU's topic. */
  leverArms?: Record<string, number[]>;
}

/** What a reader cannot tell from the source itself. */
export interface LogOptions extends TableOptions {
  /** Which stream to read, where the source has several of the kind. */
  topic?: string;
  /** For `imu`: the accelerometer's source, where the first one has only the gyro. */
  accelInput?: InputSource;
}

/** An IMU's noise, as continuous densities under the configuration's names. */
export interface ImuNoise {
  /** The gyro's white noise, in rad/s/√Hz. */
  gyroNoise: number;
  /** The accelerometer's white noise, in m/s²/√Hz. */
  accelNoise: number;
  /** The random walk of the gyro's bias, in rad/s²/√Hz. */
  gyroBiasWalk: number;
  /** The random walk of the accelerometer's bias, in m/s³/√Hz. */
  accelBiasWalk: number;
}

/** Everything that some sources hold. */
export interface LogContents {
  /** Within each source and kind, the one that `readLog` takes by default comes first. */
  streams: LogStream[];
  /** From the first Kalibr file among the sources. */
  noise?: { values: ImuNoise; input: InputSource };
  /** About files and streams that could not be read. Each stream has its own findings too. */
  findings: Finding[];
}

/** `gyro` and `accel` are the halves of an IMU. */
export type PartKind = LogKind | "gyro" | "accel";

export interface Reading extends Log {
  unstatedUnits?: string[];
  leverArms?: LogStream["leverArms"];
}

/** A stream that a format's reader has found. It is checked, and may be refused, only when it is read. */
export interface StreamCandidate {
  kind: PartKind;
  format: LogFormat;
  topic?: string;
  /** Of several candidates of a kind, the highest is the default. */
  rank: number;
  /** Whether `read` takes the options. Other formats fix their own columns. */
  isTable?: boolean;
  read(options: TableOptions): Reading;
  /** The same rows in chunks, where they can be streamed. */
  open?(options: TableOptions): LogReader<Reading>;
}

export interface FormatInput {
  /** One file; or, for a format with several, all of them in the order of their names. */
  files: InputFile[];
  /** What messages call them together. */
  name: string;
  /** The kind that the caller named the file for. */
  wanted?: PartKind;
  /** What the user says of the tables' columns and units. */
  stated?: StatedOptions;
  /** For a format with several files, everything in their folder. */
  folder?: InputFile[];
}

/** What a format's module exports as `findStreams`. */
export type FormatReader = (input: FormatInput) => StreamCandidate[];
