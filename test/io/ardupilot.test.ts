import { memoryFile, readLogs } from "lienav/io";
import { describe, expect, test } from "vitest";
import { dataflash, dataflashText, flightRecords } from "./support/ardupilot.js";
import { concat, messages, near, range, read, rowOf, stamps } from "./support/logs.js";

describe.each([
  ["binary", dataflash],
  ["text", dataflashText],
])("a %s log", (_, write) => {
  test("gives each IMU by its instance, the first by default", async () => {
    const log = write(flightRecords(3));
    const imu = await read(log, "imu");
    expect([imu.format, imu.topic, stamps(imu)]).toEqual(["ardupilot", "IMU", [10, 11, 12]]);
    expect(rowOf(imu, 2)).toEqual([2, 0.5, -0.25, 1, 2, -9.75]);
    expect(rowOf(await read(log, "imu", { topic: "IMU/1" }), 2)).toEqual([-2, 0, 0, 0, 0, -9.5]);
  });

  test("gives 3-D fixes with the accuracies of GPA", async () => {
    const twoDimensional = ["GPS", 13e6, 0, 2, 0, 2300, 3, 5, -35, 149, 0, 0, 0, 0, 0, 1];
    const gnss = await read(write([...flightRecords(3), twoDimensional]), "gnss");
    expect([stamps(gnss), gnss.heightAbove]).toEqual([near([10.0005, 11.0005, 12.0005]), "sea-level"]);
    expect(rowOf(gnss, 1)).toEqual(near([-34.9999, 149.5, 584.25, 0.75, 0.75, 1.5, 2, 0, -0.5]));
  });

  test("gives the autopilot's poses in east, north and up", async () => {
    const poses = await read(write(flightRecords(3)), "poses");
    // A degree of latitude is 110 941 m at 35°.
    expect(rowOf(poses, 1, ["x", "y", "z"])).toEqual(near([0, 11.095, 0], 2));
    // Forward is east, the right wing points down, and so the belly points north.
    const [qw, qx, qy, qz] = rowOf(poses, 0, ["qw", "qx", "qy", "qz"]).map((q) => q * Math.sign(poses.columns.qw[0]));
    expect([qw, qx, qy, qz]).toEqual(near([Math.SQRT1_2, -Math.SQRT1_2, 0, 0]));
  });

  test("of old firmware is on the boot clock, not on GPS time", async () => {
    const axes = ["Iffffff", "TimeMS,GyrX,GyrY,GyrZ,AccX,AccY,AccZ"];
    const formats = { IMU: axes, IMU2: axes, GPS: ["BIHcLLeeI", "Status,TimeMS,Week,HDop,Lat,Lng,RelAlt,Alt,T"] };
    const records = range(2, (i) => [
      ["IMU2", 5000 + 20 * i, 2, 0, 0, 0, 0, -9],
      ["IMU", 5000 + 20 * i, 1, 0, 0, 0, 0, -9],
      ["GPS", 3, 400_000_000 + 200 * i, 1800, 1.5, 47, 8, 3, 403, 5010 + 200 * i],
    ]);
    const { streams } = await readLogs([memoryFile("log", write(records.flat(), formats))]);
    expect(streams.map((log) => [log.topic, stamps(log), rowOf(log, 0)[log.kind === "imu" ? 0 : 2]])).toEqual([
      ["IMU", near([5, 5.02]), 1],
      ["IMU2", near([5, 5.02]), 2],
      ["GPS", near([5.01, 5.21]), 403],
    ]);
  });
});

test("a record that has lost bytes is left out, and the place is named", async () => {
  const [whole, start] = [dataflash(flightRecords(3)), dataflash(flightRecords(1)).length];
  const imu = await read(concat(whole.subarray(0, start + 14), whole.subarray(start + 17)), "imu");
  expect(stamps(imu)).toEqual([10, 12]);
  expect(messages(imu)).toMatch(`damaged at byte ${start}`);
});

test("a cut is reported, and the blank end of a flash page is not", async () => {
  const [whole, start] = [dataflash(flightRecords(3)), dataflash(flightRecords(2)).length];
  const cut = await read(whole.subarray(0, start + 20), "imu", { topic: "IMU" });
  expect([stamps(cut), messages(cut)]).toEqual([[10, 11], expect.stringMatching(`cut short.*byte ${start}`)]);
  const padded = await read(concat(whole, new Uint8Array(300).fill(255)), "poses");
  expect([stamps(padded), messages(padded)]).toEqual([[10, 11, 12], ""]);
});

test("a text log that is cut within its last number does not give that number", async () => {
  const imu = await read(`${dataflashText(flightRecords(2))}IMU, 12000000, 0, 2, 0.5, -0.25, 1, 2, -9`, "imu");
  expect(stamps(imu)).toEqual([10, 11]);
});

test("a text log says which records have lost their FMT", async () => {
  const gnss = await read(dataflashText(flightRecords(2)).replace(/^FMT.*IMU.*/, ""), "gnss");
  expect(messages(gnss)).toMatch(/4 records left out.*no FMT defines IMU/);
});

test.each([dataflash, dataflashText])("the field is in tesla, beside the pressure and the airspeed", async (write) => {
  const [field, air] = [
    ["Qfff", "TimeUS,MagX,MagY,MagZ"],
    ["Qff", "TimeUS,Alt,Press"],
  ];
  const formats = { MAG: field, MAG2: field, BARO: air, BAR2: air, ARSP: ["Qf", "TimeUS,Airspeed"] };
  const records = [
    ["MAG2", 1e6, 1, 2, 3],
    ["MAG", 1e6, 200, -50, 400],
    ["BAR2", 1e6, 0, 9e4],
    ["BARO", 1e6, 3, 101_325],
    ["ARSP", 1e6, 17.5],
  ];
  const log = write(records, formats);
  expect(rowOf(await read(log, "magnetometer"), 0).map((tesla) => 1e6 * tesla)).toEqual(near([20, -5, 40]));
  expect(rowOf(await read(log, "barometer"), 0)).toEqual([101_325]);
  expect(rowOf(await read(log, "barometer", { topic: "BAR2" }), 0)).toEqual([9e4]);
  expect(rowOf(await read(log, "airspeed"), 0)).toEqual([17.5]);
});
