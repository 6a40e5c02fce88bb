import { readLogs, memoryFile } from "lienav/io";
import { expect, test } from "vitest";
import { likelyClockFault, leapSeconds } from "../../src/io/clocks.js";
import { messages, near, range, read, refusal, rowOf, stamps, table, utc } from "./support/logs.js";

const SIGMAS = ["sigma_east", "sigma_north", "sigma_up"];
const VELOCITY = ["v_east", "v_north", "v_up"];
/** A moving receiver, with these cells after each position. */
const fixes = (header, ...extras) =>
  read(table(`t,lat,lon,height,${header}`, ...extras.map((extra, i) => [i, 47 + i / 1e4, 8, 400, extra])), "gnss");

test("a sigma of 0 is unknown, not exact", async () => {
  const log = await fixes("sigma_east,sigma_north,sigma_up", "1,2,3", "0,0,0", ",,");
  expect(range(3, (row) => rowOf(log, row, SIGMAS))).toEqual([
    [1, 2, 3],
    [NaN, NaN, NaN],
    [NaN, NaN, NaN],
  ]);
  expect(Object.keys((await fixes("sde,sdn,sdu", "0,0,0")).columns)).toEqual(["lat", "lon", "height"]);
});

test("sigmas come from accuracies, or from the HDOP and the kind of fix", async () => {
  expect(rowOf(await fixes("hAcc [mm],vAcc [mm],hdop", "1500,4000,9"), 0, SIGMAS)).toEqual([1.5, 1.5, 4]);
  const gga = await fixes("hdop,quality", "1.5,1", "1.5,2", "1.5,5", "1.5,4", "1.5,0", "1.5,6");
  expect(Array.from(gga.columns.sigma_east)).toEqual(near([3, 1.2, 0.6, 0.03]));
  expect(gga.columns.sigma_up[0]).toBe(6);
  expect(messages(gga)).toMatch(/2 rows without a 3-D fix.*\n.*estimated from the HDOP/);
  const autopilot = await fixes("HDop,Status", "1,1", "1,2", "1,3", "1,4", "1,5", "1,6");
  expect(Array.from(autopilot.columns.sigma_north)).toEqual([2, 0.8, 0.4, 0.02]);
  expect(stamps(await fixes("status", 0, -1, 2))).toEqual([0, 2]);
});

test("rows at (0, 0), with empty cells or with a negative accuracy are missing, not data", async () => {
  const log = await read(
    table(
      "t,lat,lon,height,accuracy",
      "0,0,0,0,5",
      "1,,,,",
      "2,47,8,400,-1",
      "3,47,,400,5",
      "4,0,8,400,5",
      "5,470,8,400,5",
      "6,47,0,400,5",
    ),
    "gnss",
  );
  expect(stamps(log)).toEqual([4, 6]);
  expect(await refusal(read(table("t,lat,lon,height", "0,0,0,0"), "gnss"))).toMatch("only rows without a 3-D fix");
  expect(await refusal(read(table("t,lat,lon,height", "0,470000000,80000000,1"), "gnss"))).toMatch(
    /not in degrees.*degE7/,
  );
});

test("a long wait for the first fix does not hide the table", async () => {
  const log = await read(
    table("t,lat,lon,height", ...range(500, (i) => `${i},,,`), "500,47,8,400", "501,47.1,8,400"),
    "gnss",
  );
  expect(stamps(log)).toEqual([500, 501]);
});

test("velocities are east, north and up; a speed of -1 or without a unit is none", async () => {
  expect(rowOf(await fixes("vn,ve,vd", "1,2,3"), 0, VELOCITY)).toEqual([2, 1, -3]);
  const log = await fixes("speed (km/h),bearing", "36,30", "-1,-1");
  expect(range(2, (row) => rowOf(log, row, VELOCITY))).toEqual([near([5, 5 * Math.sqrt(3), NaN]), [NaN, NaN, NaN]]);
  expect((await fixes("speed,bearing", "36,30")).columns.v_east).toBeUndefined();
  expect(messages(await fixes("speed (furlongs)", 3))).toMatch("The column was left out");
});

test("a stale first fix goes, with its copy", async () => {
  const log = await read(
    table("t,lat,lon,height", "900,46,8,400", "1000,46,8,400", ...range(5, (i) => [1001 + i, 47 + i / 1e4, 8, 400])),
    "gnss",
  );
  expect([stamps(log)[0], messages(log)]).toEqual([1001, expect.stringMatching(/100 s older.*stale/)]);
});

test("one table holds both streams, with each fix repeated or with empty cells between", async () => {
  for (const between of [(fix) => fix, () => ",,"]) {
    const fixAt = (i) => `${47 + Math.floor(i / 20) / 1e4},8,400`;
    const text = table(
      "t,gx,gy,gz,ax,ay,az,lat,lon,height",
      ...range(100, (i) => [i / 100, 0, 0, 0, 0, 0, 9.8, i % 20 ? between(fixAt(i)) : fixAt(i)]),
    );
    const [imu, gnss] = (await readLogs([memoryFile("both.csv", text)])).streams;
    expect([imu.kind, imu.time.length, imu.findings]).toEqual(["imu", 100, []]);
    expect(stamps(gnss)).toEqual([0, 0.2, 0.4, 0.6, 0.8]);
    expect(messages(gnss)).toMatch(/^$|95 repeats/);
  }
});

test("a receiver that stands still keeps its equal fixes", async () => {
  const log = await read(table("t,x,y,z", ...range(100, (i) => [i / 10, Math.max(0, i - 70), 0, 0])), "gnss");
  expect(log.time.length).toBe(100);
});

test.each([
  ["height", "1000", 1000, "ellipsoid"],
  ["alt", "1000", 1000, "unstated"],
  ["hMSL", "1000", 1000, "sea-level"],
  ["alt_msl,geoid_separation", "1000,50", 1050, "ellipsoid"],
  ["altitude,altitude_ellipsoid", "1000,1050", 1050, "ellipsoid"],
])("under %s, %s is the height %d above: %s", async (header, cells, height, reference) => {
  const log = await read(table(`t,lat,lon,${header}`, `0,47,8,${cells}`), "gnss");
  expect([log.columns.height[0], log.heightAbove]).toEqual([height, reference]);
});

test("GPS time gains its leap seconds when they happen", () => {
  expect(
    ["1980-06-01T00:00:00", "2005-06-01T00:00:00", "2017-01-01T00:00:16", "2017-01-01T00:00:18"].map((iso) =>
      leapSeconds(utc(iso)),
    ),
  ).toEqual([0, 13, 17, 18]);
});

test.each([
  [1.7e9 - 315964800 + 18, 1, "GPS time, from 1980"],
  [1.7e9 + 18, 0.1, "18 s apart"],
  [1.7e9 - 7200, 1, "2 h apart"],
  [1.7e9 - 1024 * 604800, 1, "week rollover"],
  [345600, 1, "Only one has calendar time"],
  [1.7e12, 1000, "milliseconds"],
  [1.7e9 + 1e6, 1, /^$/],
])("a log from %d in steps of %d beside one in Unix time: %s", (start, step, cause) => {
  const series = (epoch, interval) => ({ epoch, time: Float64Array.from(range(50, (i) => i * interval)), columns: {} });
  expect(likelyClockFault(series(1.7e9, 0.01), series(start, step))).toMatch(cause);
});
