import { ULog } from "@foxglove/ulog";
import { expect, test } from "vitest";
import {
  bytesOf,
  concat,
  f32,
  f64,
  messages,
  near,
  read,
  refusal,
  rowOf,
  stamps,
  u16,
  u32,
  u64,
  u8,
} from "./support/logs.js";
import { COMBINED, combinedMessages, flags, imuUlog, message, subscription, ulog } from "./support/ulog.js";

const SUBSCRIBED = subscription(0, "sensor_combined");
const QUALITY =
  "float eph;float epv;float vel_n_m_s;float vel_e_m_s;float vel_d_m_s;uint8_t fix_type;bool vel_ned_valid;";

test("the IMU agrees with Foxglove's reader", async () => {
  const bytes = imuUlog(20);
  const reference = new ULog({
    open: async () => bytes.length,
    size: () => bytes.length,
    read: async (at, length) => bytes.slice(at, at + length),
  });
  await reference.open();
  const expected = [];
  for await (const { value } of reference.readMessages()) {
    if (value) expected.push(near([Number(value.timestamp) / 1e6, ...value.gyro_rad, ...value.accelerometer_m_s2]));
  }
  const log = await read(bytes, "imu");
  expect(expected).toHaveLength(20);
  expect(stamps(log).map((t, row) => [t, ...rowOf(log, row)])).toEqual(expected);
});

test.each([
  ["int32_t lat;int32_t lon;int32_t alt;int32_t alt_ellipsoid;", u32(-475e6, 825e5, 400e3, 450e3), 450, "ellipsoid"],
  ["int32_t lat;int32_t lon;int32_t alt;int32_t alt_ellipsoid;", u32(-475e6, 825e5, 400e3, 0), 400, "sea-level"],
  [
    "double latitude_deg;double longitude_deg;double altitude_msl_m;double altitude_ellipsoid_m;",
    f64(-47.5, 8.25, 400, 450),
    450,
    "ellipsoid",
  ],
])("fixes are read from %s", async (fields, place, height, heightAbove) => {
  const data = [2, 3].map((type) =>
    message("D", u16(4), u64(type * 1e6), u16(0, 0), place, f32(1.5, 2.5, 1, 2, 3), u8(type, 1)),
  );
  const formats = ["extra:uint16_t a;", `sensor_gps:uint64_t timestamp;extra[2] nested;${fields}${QUALITY}`];
  const log = await read(ulog(formats, [subscription(4, "sensor_gps", 1), ...data]), "gnss");
  expect([log.topic, log.heightAbove, ...stamps(log), ...rowOf(log, 0)]).toEqual([
    "sensor_gps/1",
    heightAbove,
    3,
    -47.5,
    8.25,
    height,
    1.5,
    1.5,
    2.5,
    2,
    1,
    -3,
  ]);
});

test("a single IMU's increments become rates, at the time of their sample", async () => {
  const format =
    "vehicle_imu:uint64_t timestamp;uint64_t timestamp_sample;float[3] delta_angle;float[3] delta_velocity;uint16_t delta_angle_dt;uint16_t delta_velocity_dt;";
  const log = await read(
    ulog(
      [format],
      [subscription(0, "vehicle_imu"), message("D", u16(0), u64(2e6, 1.5e6), f32(1, 2, 3, 4, 5, 6), u16(4000, 5000))],
    ),
    "imu",
  );
  expect([...stamps(log), ...rowOf(log, 0)]).toEqual([1.5, 250, 500, 750, 800, 1000, 1200]);
});

test("unknown messages are passed over, and reading resumes after damage or a cut", async () => {
  const parts = [
    SUBSCRIBED,
    ...combinedMessages(3),
    message("Z", bytesOf("future")),
    new Uint8Array(50),
    ...combinedMessages(3, 3),
  ];
  const log = await read(ulog([COMBINED], parts).subarray(0, -5), "imu");
  expect(Array.from(log.columns.gx)).toEqual([0, 1, 2, 3, 4]);
  expect(messages(log)).toMatch(/damaged at byte \d+.*\n.*cut short/);
});

test("appended data follows an unfinished message", async () => {
  const before = [SUBSCRIBED, ...combinedMessages(2), combinedMessages(1, 2)[0].subarray(0, 9)];
  const log = await read(
    concat(ulog([COMBINED], before, flags(1, ulog([COMBINED], before).length)), combinedMessages(2, 3)),
    "imu",
  );
  expect([Array.from(log.columns.gx), log.findings]).toEqual([[0, 1, 3, 4], []]);
});

test("unknown incompatible features, and formats that contain themselves, are refused", async () => {
  expect(await refusal(read(ulog([COMBINED], [SUBSCRIBED, ...combinedMessages(1)], flags(2)), "imu"))).toMatch(
    "does not know",
  );
  expect(
    await refusal(read(ulog(["sensor_combined:sensor_combined again;"], [SUBSCRIBED, ...combinedMessages(1)]), "imu")),
  ).toMatch("damaged");
});

test.each([
  ["magnetometer", "vehicle_magnetometer", "float[3] magnetometer_ga;", [0.25, -0.5, 0.125], [25e-6, -50e-6, 12.5e-6]],
  ["barometer", "vehicle_air_data", "float baro_alt_meter;float baro_pressure_pa;", [12, 101_325], [101_325]],
  ["airspeed", "airspeed", "float indicated_airspeed_m_s;float true_airspeed_m_s;", [17.5, 19], [17.5]],
])("the %s is in SI units", async (kind, topic, fields, values, expected) => {
  const data = [subscription(0, topic), message("D", u16(0), u64(2e6), f32(...values))];
  const log = await read(ulog([`${topic}:uint64_t timestamp;${fields}`], data), kind);
  expect([stamps(log), rowOf(log, 0)]).toEqual([[2], near(expected, 10)]);
});
