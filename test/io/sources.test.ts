import { zipSync } from "fflate";
import { memoryFile, readImuNoise, readLog, readLogs } from "lienav/io";
import { describe, expect, test } from "vitest";
import { readConfig } from "../../src/config/parse.js";
import {
  FIXES,
  bytesOf,
  concat,
  folder,
  imuTable,
  messages,
  near,
  range,
  read,
  refusal,
  rowOf,
  stamps,
  table,
  u8,
} from "./support/logs.js";

const G = 9.80665;
const KALIBR =
  "gyroscope_noise_density: 1.0e-4 # white\ngyroscope_random_walk: 2e-5\naccelerometer_noise_density: 0.003\naccelerometer_random_walk: 4.0e-04\n";
const NOISE = { gyroNoise: 1e-4, gyroBiasWalk: 2e-5, accelNoise: 3e-3, accelBiasWalk: 4e-4 };

describe("separate gyro and accelerometer files", () => {
  const gyroRows = range(8, (i) => [10 + i / 10, i, 0, 0]);
  const accelRows = range(4, (i) => [10.05 + i / 5, 100 * (0.05 + i / 5), 0, 9]);

  test.each([
    ["their headers", ["a.csv", "t,gx,gy,gz"], ["b.csv", "t,ax,ay,az"]],
    ["their units", ["a.csv", "t,x (rad/s),y (rad/s),z (rad/s)"], ["b.csv", "t,x (m/s^2),y (m/s^2),z (m/s^2)"]],
    ["their names", ["Gyro.txt", "# raw"], ["Accel.txt", "t,x,y,z"]],
  ])(
    "are told apart by %s, and joined on the gyro's stamps",
    async (_, [gyroName, gyroHeader], [accelName, accelHeader]) => {
      const files = [
        memoryFile(accelName, table(accelHeader, ...accelRows)),
        memoryFile(gyroName, table(gyroHeader, ...gyroRows)),
      ];
      for (const sources of [files, [{ name: "both", files }]]) {
        const { streams } = await readLogs(sources);
        expect(streams).toHaveLength(1);
        const [{ input, kind, topic, accelInput, columns }] = streams;
        expect(stamps(streams[0])).toEqual(near([10.1, 10.2, 10.3, 10.4, 10.5, 10.6]));
        expect([...columns.gx, ...columns.ax]).toEqual(near([1, 2, 3, 4, 5, 6, 10, 20, 30, 40, 50, 60]));
        expect((await readLog(input, kind, { topic, accelInput })).columns).toEqual(columns);
      }
    },
  );

  test("take their own units, and are not interpolated over a gap", async () => {
    const accelInput = memoryFile(
      "b",
      table("t,x,y,z", ...range(60, (i) => [i / 10, 1, 0, 0]).filter((_, i) => i < 10 || i > 40)),
    );
    const log = await read(table(...range(60, (i) => [i / 10, 180, 0, 0])), "imu", {
      accelInput,
      units: { gx: "deg/s", ax: "g" },
    });
    expect([log.time.length, ...rowOf(log, 0, ["gx", "ax"]), messages(log)]).toEqual([
      29,
      Math.PI,
      G,
      expect.stringContaining("31 rows left out"),
    ]);
  });

  test("on different clocks are refused with both spans and the likely cause", async () => {
    const accelInput = memoryFile("b", table("t,x,y,z", ...range(9, (i) => [5e10 + i * 1e7, 1, 0, 0])));
    const error = await refusal(read(table(...range(9, (i) => [50 + i / 100, 1, 0, 0])), "imu", { accelInput }));
    expect(error).toMatch(/^no-overlap.*\n.*t = 50 to 50.08\n.*t = 50000000000 .*\n.*nanoseconds/);
  });

  test("are reported when one is missing", async () => {
    expect(messages(await readLogs([memoryFile("gyro.csv", table(...gyroRows))]))).toMatch(
      "no accelerometer samples go with them",
    );
  });
});

describe("Sensor Logger", () => {
  const sensor = (x, y, z) =>
    table("time,seconds_elapsed,z,y,x", ...range(3, (i) => [`17000000000${i}0000001`, i / 100, z, y, x]));
  const metadata = (platform, standardised) =>
    table(
      "version,device name,platform,standardisation,sampleRateMs",
      `3,"Phone 1,2",${platform},${standardised},10|10|10|10|10|10|10|10`,
    );
  const calibrated = {
    "Gyroscope.csv": sensor(1, 2, 3),
    "Accelerometer.csv": sensor(0, -1, 0),
    "Magnetometer.csv": sensor(20, 30, 40),
  };
  const raw = { ...calibrated, "Gyroscope.csv": sensor(7, 7, 7), "GyroscopeUncalibrated.csv": sensor(1, 2, 3) };

  test.each([
    [
      "Android, raw",
      { ...raw, "AccelerometerUncalibrated.csv": sensor(0, 1, G), "Metadata.csv": metadata("android", false) },
    ],
    [
      "Android, total",
      { ...calibrated, "AccelerometerUncalibrated.csv": "", "TotalAcceleration.csv": sensor(0, 1, G) },
    ],
    [
      "iOS, raw",
      { ...raw, "AccelerometerUncalibrated.csv": sensor(0, -1 / G, -1), "Metadata.csv": metadata("ios", false) },
    ],
    ["iOS, raw, without metadata", { ...raw, "AccelerometerUncalibrated.csv": sensor(0, -1 / G, -1) }],
    [
      "iOS, standardised",
      { ...raw, "AccelerometerUncalibrated.csv": sensor(0, 1, G), "Metadata.csv": metadata("ios", true) },
    ],
    [
      "iOS, with gravity apart",
      { ...calibrated, "Gravity.csv": sensor(0, 0, -G), "Metadata.csv": metadata("ios", false) },
    ],
  ])("%s gives specific force in SI units, from a folder or a zip", async (_, files) => {
    const zipped = zipSync(
      Object.fromEntries(Object.entries(files).map(([name, text]) => [`ride/${name}`, bytesOf(text)])),
    );
    for (const source of [folder(files), memoryFile("ride.zip", zipped)]) {
      const { streams, findings } = await readLogs([source]);
      expect([findings, streams]).toMatchObject([
        [],
        [{ format: "sensor-logger", epoch: 1.7e9, unstatedUnits: [], findings: [] }],
      ]);
      expect([streams[0].time[1], ...rowOf(streams[0], 1)]).toEqual(near([0.010000001, 1, 2, 3, 0, 1, G], 12));
    }
  });

  test("without gravity is refused with the cure", async () => {
    expect(await refusal(readLog(folder(calibrated), "imu"))).toMatch('Record "Gravity"');
  });

  test("locations have sigmas and velocities", async () => {
    const header =
      "time,seconds_elapsed,altitude,latitude,altitudeAboveMeanSeaLevel,bearing,horizontalAccuracy,verticalAccuracy,longitude,speed";
    const log = await readLog(
      folder({ "Location.csv": table(header, "1700000000000000000,0,450,47,400,90,3,5,8,2") }),
      "gnss",
    );
    expect([log.heightAbove, ...rowOf(log, 0)]).toEqual(["ellipsoid", ...near([47, 8, 450, 3, 3, 5, 2, 0, NaN])]);
  });
});

test("a EuRoC folder gives its IMU, its truth first, and its noise", async () => {
  const names = (prefix, axes, unit) => [...axes].map((axis) => `${prefix}_${axis} [${unit}]`);
  const poses = table(
    ["#timestamp [ns]", ...names("p_RS_R", "xyz", "m"), ...names("q_RS", "wxyz", "")],
    "1403715273262142976,1,2,3,0.8,0.6,0,0",
  );
  const source = folder({
    "mav0/cam0/data.csv": table("#timestamp [ns],filename", "1403715273262142976,1403715273262142976.png"),
    "mav0/imu0/data.csv": table(
      ["#timestamp [ns]", ...names("w_RS_S", "xyz", "rad s^-1"), ...names("a_RS_S", "xyz", "m s^-2")],
      "1403715273262142976,1,2,3,4,5,6",
    ),
    "mav0/imu0/sensor.yaml": `%YAML:1.0\nT_BS: !!opencv-matrix\n  cols: 4\n${KALIBR}`,
    "mav0/a_vicon/data.csv": poses,
    "mav0/state_groundtruth_estimate0/data.csv": poses,
  });
  const { streams, noise, findings } = await readLogs([source]);
  expect(streams.map(({ format, topic }) => `${format} ${topic.split("/")[1]}`)).toEqual([
    "euroc imu0",
    "euroc state_groundtruth_estimate0",
    "euroc a_vicon",
  ]);
  expect([noise, findings, streams[0].time[0], streams[0].unstatedUnits]).toEqual([
    { values: NOISE, input: source },
    [],
    0.262142976,
    [],
  ]);
});

test("an earlier result in a folder is not taken for the fixes", async () => {
  const result = table("t,x,y,z,qw,qx,qy,qz,lat,lon,height", ...range(9, (i) => [i, 0, 0, 0, 1, 0, 0, 0, 47, 8, 400]));
  expect((await readLog(folder({ "gnss.csv": FIXES, "out/trajectory.csv": result }), "gnss")).topic).toBe("gnss.csv");
});

test("Kalibr's own output is read, and a lacking value is named", async () => {
  expect(await readImuNoise(memoryFile("imu.yaml", `imu0:\n${KALIBR.replace(/^(?=.)/gm, "  ")}`))).toEqual(NOISE);
  expect(await refusal(readImuNoise(memoryFile("imu.yaml", KALIBR.replace("2e-5", "-1"))))).toMatch(
    "gyroscope_random_walk is -1",
  );
  expect(await refusal(readImuNoise(folder({ "gnss.csv": FIXES })))).toMatch("no Kalibr file");
});

test("a stream that cannot be read is a finding beside others, and a refusal alone", async () => {
  const broken = FIXES.replaceAll(",47", ",470");
  const { streams, findings } = await readLogs([
    folder({ "imu.csv": imuTable(3), "gnss.csv": broken, "notes.txt": "hello" }),
  ]);
  expect([streams.length, findings]).toEqual([
    1,
    [{ code: "bad-rows", message: expect.stringMatching(/^Not read: gnss.csv.*not in degrees/) }],
  ]);
  expect(await refusal(readLogs([memoryFile("gnss.csv", broken)]))).toMatch("not in degrees");
});

test.each([
  [bytesOf("SQLite format 3\0"), "an SQLite database with a damaged header"],
  [concat(new Uint8Array(257), bytesOf("ustar")), "tar archive. Unpack it"],
  [u8(0x1f, 0x8b, 8, 0), "gzip"],
  [zipSync({ "[Content_Types].xml": u8() }), "Save it as CSV"],
  [Uint8Array.from(range(300, (i) => (i * i) % 11)), "binary file of an unknown format"],
  [table("a,b", "1,2"), "the columns a, b, which is no known kind of log"],
])("another kind of file is refused with what to do (%#)", async (content, advice) => {
  expect(await refusal(readLogs([memoryFile("file", content)]))).toMatch(advice);
});

describe("configurations", () => {
  const config = (text, name = "run.yaml") => readConfig(memoryFile(name, text));

  test("may be YAML, by their name or their content", async () => {
    const expected = { version: 1, a: { noise: 1e-3, file: "imu.csv" }, b: { noise: 1e-3, file: "no" } };
    const text = "# note\nversion: 1\na: &shared\n  noise: 1e-3\n  file: imu.csv\nb:\n  <<: *shared\n  file: no\n";
    expect(await config(Buffer.from(`\uFEFF${text}`, "utf16le"))).toEqual(expected);
    expect(await config(text, "settings")).toEqual(expected);
    expect(await config(`// note\n${JSON.stringify(expected)}`, "settings")).toEqual(expected);
  });

  const laughs = `a0: &a0 [1, 1]\n${range(30, (i) => `a${i + 1}: &a${i + 1} [*a${i}, *a${i}]`).join("\n")}`;
  test.each([
    ["a: 1\na: 2", "run.yaml", /^configuration: run.yaml, line 2: not valid YAML/],
    ["a: *missing", "run.yaml", /^configuration.*missing/],
    [laughs, "run.yaml", /^too-large.*aliases/],
    ["a: &a [*a]", "run.yaml", /^too-large/],
    ["[".repeat(50_000), "run.yaml", /^too-large.*64 levels/],
    ["[".repeat(70) + "]".repeat(70), "run.json", /^too-large.*64 levels/],
    ["[".repeat(500_000), "run.json", /^too-large.*64 levels/],
  ])("that are wrong or past a limit are refused (%#)", async (text, name, cause) => {
    expect(await refusal(config(text, name))).toMatch(cause);
  });
});

test("a mistyped option is refused, and not taken for its default", async () => {
  await expect(readLog(memoryFile("imu.csv", ""), "imu", { unit: {} })).rejects.toThrow('readLog has no "unit"');
});
