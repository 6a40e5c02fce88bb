import { memoryFile, readLog, readLogs } from "lienav/io";
import { describe, expect, test } from "vitest";
import { GNSS_LOGGER, KF_GINS_FIXES, KF_GINS_INCREMENTS, KITTI_POSES } from "./support/data-sets.js";
import { folder, messages, near, range, read, refusal, rowOf, stamps, table, utc } from "./support/logs.js";

describe("GnssLogger", () => {
  test("gives the GPS provider's fixes alone", async () => {
    const log = await read(GNSS_LOGGER, "gnss");
    expect(stamps(log)).toEqual([1_700_000_000, 1_700_000_001, 1_700_000_002]);
    expect(rowOf(log, 1)).toEqual(near([37.2, -122.5, 23.5, 4.25, 4.25, 3.5, 2, 0, NaN]));
  });

  test("gives the uncalibrated IMU, without the jitter of the wall clock", async () => {
    const log = await read(GNSS_LOGGER, "imu");
    expect([log.epoch, [...log.time]]).toEqual([1_700_000_000, near([0, 0.01, 0.02])]);
    expect(rowOf(log, 1)).toEqual(near([1, 0.2, 0.3, 0.5, 1.5, 9.5]));
  });

  test("names a provider that it does not know", async () => {
    expect(messages(await read(GNSS_LOGGER.replace("NLP", "BLE"), "gnss"))).toMatch("line 7: an unknown provider");
  });

  test("is read in its first layout", async () => {
    const header = "# Fix,Provider,Latitude,Longitude,Altitude,Speed,Accuracy,(UTC)TimeInMs";
    const rows = ["Fix,gps,37.5,-122.25,-33.0,0.0,3.0,1467321969000", "Fix,network,37,-122,0,0,30,1467321969500"];
    const log = await read(table(header, ...rows), "gnss");
    expect([stamps(log), rowOf(log, 0)]).toEqual([[1_467_321_969], [37.5, -122.25, -33, 3, 3, 6]]);
  });
});

describe("KITTI", () => {
  // Each number is its place, but for the position and the attitude.
  const packet = (i) => `${[49, 8 + i / 1e4, 113, 0, 0, Math.PI / 2, ...range(24, (k) => k + 6)].join(" ")}\n`;
  const drive = (indices) => ({
    "oxts/timestamps.txt": table(...range(4, (i) => `2011-09-26 14:01:22.${i}00000001`)),
    ...Object.fromEntries(indices.map((i) => [`oxts/data/000000000${i}.txt`, packet(i)])),
  });

  test("a raw drive gives the IMU in the vehicle's axes, the fixes and the poses", async () => {
    const [imu, gnss, poses] = (await readLogs([folder(drive([0, 1, 2, 3]))])).streams;
    expect([imu.epoch, imu.time[1], rowOf(imu, 0)]).toEqual([
      utc("2011-09-26T14:01:22"),
      0.100000001,
      [17, 18, 19, 11, 12, 13],
    ]);
    expect(rowOf(gnss, 1)).toEqual([49, 8.0001, 113, 23, 23, 46, 7, 6, 10]);
    // A degree of longitude is 73 172 m at 49°.
    expect(rowOf(poses, 1).slice(0, 7)).toEqual(near([7.317, 0, 0, Math.SQRT1_2, 0, 0, Math.SQRT1_2], 3));
  });

  test("a missing packet does not shift the stamps of the others", async () => {
    const gnss = await readLog(folder(drive([0, 2, 3])), "gnss");
    expect([gnss.time[1], gnss.columns.lon[1]]).toEqual(near([0.200000001, 8.0002]));
    expect(messages(gnss)).toMatch("1 packet left out; the first is line 2");
  });

  test("a packet alone is refused with the cure", async () => {
    expect(await refusal(read(packet(0), "imu"))).toMatch('Name the folder "oxts"');
  });

  test("poses are numbered by their rows, also after one that is damaged", async () => {
    const log = await read(KITTI_POSES.replace(" 2 0.96", " 2"), "poses");
    expect([stamps(log), rowOf(log, 2)]).toEqual([[0, 1, 3, 4], near([3, 2, 3, 0.8, 0, 0, 0.6])]);
  });
});

describe("KF-GINS", () => {
  test("fixes have sigmas north, east and down, and are no IMU", async () => {
    const { streams } = await readLogs([memoryFile("a.txt", KF_GINS_FIXES)]);
    expect(streams.map((log) => [log.kind, stamps(log)[0], rowOf(log, 0)])).toEqual([
      ["gnss", 456250, near([30.444780054, 114.4718661162, 21.095, 0.02, 0.01, 0.03])],
    ]);
    expect(await refusal(read(KF_GINS_FIXES, "imu"))).toMatch("KF-GINS (gnss)");
  });

  test("increments become rates, also after a lost row", async () => {
    const log = await read(KF_GINS_INCREMENTS, "imu");
    for (const row of log.time.keys()) expect(rowOf(log, row)).toEqual(near([0.1, -0.2, 0.3, 0.5, 1, -9.8], 5));
    expect([log.time.length, messages(log)]).toEqual([11, expect.stringMatching("increments")]);
  });

  test("a last number that is cut is not taken", async () => {
    const log = await read(KF_GINS_INCREMENTS.slice(0, -2), "imu");
    expect([log.time.length, messages(log)]).toEqual([10, expect.stringMatching("line 11")]);
    expect((await read(KF_GINS_INCREMENTS.trimEnd(), "imu")).time.length).toBe(11);
  });

  test("columns that are named overrule the guess", async () => {
    const columns = { t: 1, gx: 2, gy: 3, gz: 4, ax: 5, ay: 6, az: 7 };
    expect((await read(KF_GINS_INCREMENTS, "imu", { columns })).columns.az[0]).toBe(-0.049);
  });

  test.each([
    ["in m/s² at 100 Hz", 0.01, [0.01, 0.02, 0.03, 0.1, 0.2, 9.8]],
    ["in g at 10 Hz", 0.1, [0.01, 0.02, 0.03, 0.01, 0.02, 1]],
    ["that turns steadily in deg/s", 0.1, [30, 20, 10, 0.1, 0.2, 9.8]],
  ])("an IMU %s without a header is still read as written", async (_, dt, values) => {
    const log = await read(table(...range(20, (i) => [(i * dt).toFixed(2), ...values].join(" "))), "imu");
    expect([log.format, rowOf(log, 3)]).toEqual(["table", values]);
  });
});
