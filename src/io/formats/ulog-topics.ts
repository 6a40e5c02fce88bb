// The PX4 topics that hold our streams, under the field names of old and new firmware.
import { FIX, fixOfMavlinkType } from "../logs/fixes.js";
import { IMU_KEYS } from "../logs/rows.js";
import type { LogKind } from "../logs/stream.js";

/** A field of the current message, such as `gyro_rad[0]`; NaN if the format has no such field. */
export type FieldReader = (name: string) => number;

export interface UlogTopic {
  kind: LogKind;
  /** Of several topics of a kind, the highest is the default. */
  rank: number;
  keys: string[];
  /** The field with the stamp, in microseconds; `timestamp` where the format lacks it. */
  stamp?: string;
  row(field: FieldReader): number[];
}

const axesOf = (name: string): string[] => [0, 1, 2].map((axis) => `${name}[${axis}]`);
const [RATES, FORCES, ANGLES, VELOCITIES] = ["gyro_rad", "accelerometer_m_s2", "delta_angle", "delta_velocity"].map(
  axesOf,
);
const NO_ACCELEROMETER = 0x7fffffff;

const SENSOR_COMBINED: UlogTopic = {
  kind: "imu",
  rank: 2,
  keys: IMU_KEYS,
  row(field) {
    const isValid = field("accelerometer_timestamp_relative") !== NO_ACCELEROMETER;
    return [...RATES.map(field), ...FORCES.map((name) => (isValid ? field(name) : NaN))];
  },
};

const VEHICLE_IMU: UlogTopic = {
  kind: "imu",
  rank: 1,
  keys: IMU_KEYS,
  stamp: "timestamp_sample",
  row: (field) => [
    ...ANGLES.map((name) => (1e6 * field(name)) / field("delta_angle_dt")),
    ...VELOCITIES.map((name) => (1e6 * field(name)) / field("delta_velocity_dt")),
  ],
};

const either = (...values: number[]): number => values.find((value) => !Number.isNaN(value)) ?? NaN;

const GPS: Omit<UlogTopic, "rank"> = {
  kind: "gnss",
  stamp: "timestamp_sample",
  keys: "lat lon height sea_level_height fix horizontal_accuracy vertical_accuracy hdop v_east v_north v_down".split(
    " ",
  ),
  row(field) {
    const fix = fixOfMavlinkType(field("fix_type"));
    const isExtrapolated = field("fix_type") === 8;
    const velocity = (axis: string): number =>
      field("vel_ned_valid") === 0 ? NaN : either(field(`vel_${axis}`), field(`vel_${axis[0]}_m_s`));
    return [
      either(field("latitude"), field("latitude_deg"), field("lat") / 1e7),
      either(field("longitude"), field("longitude_deg"), field("lon") / 1e7),
      either(field("altitude_ellipsoid"), field("altitude_ellipsoid_m"), field("alt_ellipsoid") / 1e3),
      either(field("altitude_msl"), field("altitude_msl_m"), field("alt") / 1e3),
      isExtrapolated ? FIX.none : fix,
      field("eph"),
      field("epv"),
      field("hdop"),
      velocity("east"),
      velocity("north"),
      velocity("down"),
    ];
  },
};

/** A topic whose columns are its fields times `factor`. */
function scaled(kind: LogKind, keys: string[], fields: string[], factor = 1): UlogTopic {
  return { kind, rank: 1, keys, stamp: "timestamp_sample", row: (field) => fields.map((name) => factor * field(name)) };
}

const GAUSS = 1e-4;

export const ULOG_TOPICS = new Map<string, UlogTopic>([
  ["sensor_combined", SENSOR_COMBINED],
  ["vehicle_imu", VEHICLE_IMU],
  ["vehicle_gps_position", { ...GPS, rank: 2 }],
  ["vehicle_gnss", { ...GPS, rank: 2 }],
  ["sensor_gnss", { ...GPS, rank: 1 }],
  ["sensor_gps", { ...GPS, rank: 1 }],
  ["vehicle_magnetometer", scaled("magnetometer", ["mx", "my", "mz"], axesOf("magnetometer_ga"), GAUSS)],
  ["vehicle_air_data", scaled("barometer", ["pressure"], ["baro_pressure_pa"])],
  ["airspeed", scaled("airspeed", ["airspeed"], ["indicated_airspeed_m_s"])],
]);
