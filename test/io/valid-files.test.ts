// Files that keep to their format in ways that are easy to miss.
import { memoryFile, readImuNoise, readLog } from "lienav/io";
import { expect, test } from "vitest";
import {
  f32,
  f64,
  folder,
  gpx,
  messages,
  near,
  range,
  read,
  rowOf,
  sentence,
  stamps,
  table,
  u16,
  u64,
  u8,
} from "./support/logs.js";
import { message, subscription, ulog } from "./support/ulog.js";

const gga = (i) => sentence(`GNGGA,12000${i}.00,4807.0,N,01131.0,E,1,08,1.0,${500 + i},M,0,M,,`);
const gsa = (mode) => sentence(`GNGSA,A,${mode},01,02,03,,,,,,,,,,1.0,1.0,`);

test("a 2-D fix has no height in NMEA or GPX", async () => {
  const modes = [[3], [2], [], [1, 2], [3, 2], []];
  const nmea = await read(modes.map((each, i) => gga(i) + each.map(gsa).join("")).join(""), "gnss");
  expect([...nmea.columns.sigma_up]).toEqual([4, 100, 100, 100, 4, 4]);
  const withoutHdop = (i) => sentence(`GNGGA,12000${i}.00,4807.0,N,01131.0,E,1,08,,${500 + i},M,0,M,,`) + gsa(2 + i);
  expect([...(await read(range(2, withoutHdop).join(""), "gnss")).columns.height]).toEqual([501]);
  const point = (fix, i) =>
    `<trkpt lat="47" lon="8"><ele>${i}</ele><time>2024-05-01T12:00:0${i}Z</time><fix>${fix}</fix></trkpt>`;
  const withoutDeclaration = gpx(["3d", "2d", "dgps"].map(point)).replace(/^.*\n/, "");
  expect([...(await read(withoutDeclaration, "gnss")).columns.height]).toEqual([0, 2]);
});

test("the combined GST wins over one constellation's", async () => {
  const gst = (talker, sigma) => sentence(`${talker}GST,120000.00,1,1,1,0,${sigma},${sigma},${sigma}`);
  expect((await read(gga(0) + gst("GP", 7) + gst("GN", 0.5) + gst("GL", 9), "gnss")).columns.sigma_east[0]).toBe(0.5);
});

test.each(["Location", "LocationGps"])(
  "Sensor Logger's %s has no height where its accuracy is negative",
  async (name) => {
    const header = "time,seconds_elapsed,altitude,verticalAccuracy,horizontalAccuracy,latitude,longitude";
    const rows = range(3, (i) => [`170000000${i}000000000`, i, ...(i === 1 ? [0, -1] : [1590, 4]), 5, 39.7, -105 + i]);
    const log = await readLog(folder({ [`${name}.csv`]: table(header, ...rows) }), "gnss");
    expect([log.format, [...log.columns.height]]).toEqual(["sensor-logger", [1590, 1590]]);
  },
);

const solutions = (position) =>
  range(2, (i) => `2024/05/01 12:00:0${i}.000 ${position} 1 12 0.0040 0.0050 0.0100 0.0000 0.0000 0.0000 1.00 9.9`);

test("RTKLIB's metres are told from degrees without a header", async () => {
  const baseline = await read(table(...solutions("12.0000 -7.2000 0.3000")), "gnss");
  expect(rowOf(baseline, 0, ["x", "y", "z", "sigma_east"])).toEqual([12, -7.2, 0.3, 0.004]);
  expect(messages(baseline)).toMatch("a baseline in metres");
  const ecef = await read(table(...solutions("0.0000 6378237.0000 0.0000")), "gnss");
  expect(rowOf(ecef, 0, ["lat", "lon", "height"])).toEqual(near([0, 90, 100], 6));
  const degrees = await read(table(...solutions("12.000000000 -7.200000000 0.3000")), "gnss");
  expect(rowOf(degrees, 0, ["lat", "lon", "sigma_east"])).toEqual([12, -7.2, 0.005]);
});

test("an RTKLIB header may name velocities that the rows lack", async () => {
  const header =
    "%  GPST e-baseline(m) n-baseline(m) u-baseline(m) Q ns sde(m) sdn(m) sdu(m) sden(m) sdnu(m) sdue(m) age(s) ratio ve(m/s) vn(m/s) vu(m/s)";
  expect([...(await read(table(header, ...solutions("12.0000 -7.2000 0.3000")), "gnss")).columns.x]).toEqual([12, 12]);
});

test("Kalibr files are read as PyYAML reads them", async () => {
  const text = table(
    "imu0:",
    "  T_i_b: [[1, 0, # a row [",
    "0],",
    "  [0, 1]",
    "  ]",
    "  gyroscope_noise_density: 9",
    "  gyroscope_noise_density: 1e-3",
    "  gyroscope_random_walk: '2e-05'",
    "  accelerometer_noise_density: 0.000_3",
    "  accelerometer_random_walk: !!float 0.4",
  );
  const noise = { gyroNoise: 1e-3, gyroBiasWalk: 2e-5, accelNoise: 3e-4, accelBiasWalk: 0.4 };
  expect(await readImuNoise(memoryFile("imu.yaml", text))).toEqual(noise);
});

test("PX4's vehicle_gnss nests sensor_gnss, and both are as of timestamp_sample", async () => {
  const formats = [
    "vehicle_gnss:uint64_t timestamp;uint64_t timestamp_sample;sensor_gnss receiver;float[3] antenna_offset;",
    "sensor_gnss:uint64_t timestamp;uint64_t timestamp_sample;double latitude;double longitude;double altitude_ellipsoid;float eph;float vel_north;float vel_east;float vel_down;uint8_t fix_type;uint8_t[7] _padding0;",
  ];
  const receiver = [u64(10e6, 9.95e6), f64(47, 8, 447), f32(0.5, 1, 2, 3), u8(3)];
  const log = ulog(formats, [
    subscription(0, "vehicle_gnss"),
    subscription(1, "sensor_gnss"),
    message("D", u16(0), u64(10e6, 9.89e6), ...receiver, new Uint8Array(7), f32(0, 0, 0)),
    message("D", u16(1), ...receiver),
  ]);
  for (const [topic, t] of [
    [undefined, 9.89],
    ["sensor_gnss", 9.95],
  ] as const) {
    const fixes = await read(log, "gnss", { topic });
    expect([stamps(fixes), rowOf(fixes, 0)]).toEqual([near([t]), [47, 8, 447, 0.5, 0.5, 1, 2, 1, -3]]);
  }
});
