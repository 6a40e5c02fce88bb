// Tables as loggers and spreadsheets write them. Each is made from known rows, which must come back.
import { describe, expect, test } from "vitest";
import { bytesOf, concat, messages, near, range, read, refusal, rowOf, stamps, table, utc } from "./support/logs.js";

const IMU = "gx,gy,gz,ax,ay,az";
const sampleOf = (k) => [k, 2, 3, 4, 5, 6];
const imuText = (name, count, stampOf) => table(`${name},${IMU}`, ...range(count, (k) => [stampOf(k), ...sampleOf(k)]));
const imuAt = (...log) => read(imuText(...log), "imu");
const iso = (seconds) => new Date(Math.round(1000 * seconds)).toISOString();
const fixes = (header, rowAt, options?) => read(table(header, ...range(20, (k) => [k, ...rowAt(k)])), "gnss", options);

/** Every sample is there, in order, and within `error` of its true time. */
function expectTimes(log, count, timeOf, error = 1e-6) {
  expect(Array.from(log.columns.gx)).toEqual(range(count, (k) => k));
  expect(Math.max(...stamps(log).map((t, k) => Math.abs(t - timeOf(k))))).toBeLessThan(error);
}

describe("coordinates", () => {
  test.each([
    ["t,lat,N/S,lon,E/W,height", [33.5, "S", 70.25, "W", 9], [-33.5, -70.25]],
    ["t,lat,,lon,,height", [33.5, "s", 70.25, "e", 9], [-33.5, 70.25]],
    ["t,lat,lon,height,lat_dir,lon_dir", [33.5, 70.25, 9, "North", "West"], [33.5, -70.25]],
    ["t,lat,lon,height,a,b", [33.5, 70.25, 9, "S", "W"], [-33.5, -70.25]],
    ["t,lat,NS,lon,EW,height", [-33.5, "S", -70.25, "W", 9], [-33.5, -70.25]],
    ["t,lat,lon,height,wind", [33.5, 70.25, 9, "S"], [33.5, 70.25]],
    ["t,lat,N/S,lon,E/W,height", ["3330.0000", "S", "07015.0000", "W", 9], [-33.5, -70.25]],
    ["t,lat,lon,height", [-3330, 12215, 9], [-33.5, 122.25]],
    ["t,lat [ddmm.mmmm],lon [dddmm.mmmm],height", [30, 115, 9], [0.5, 1.25]],
    ["t,lat,lon,height", [Math.PI / 4, -Math.PI / 1.5, 9], [45, -120]],
    ["t,lat [deg],lon [deg],height", [0.8, 0.15, 9], [0.8, 0.15]],
    ["t,lat,lon,height", [0.001, 0.002, 9], [0.001, 0.002]],
  ])("%s with %j", async (header, row, degrees) => {
    expect(rowOf(await fixes(header, () => row), 5, ["lat", "lon"])).toEqual(near(degrees));
  });

  test("change their hemisphere from row to row", async () => {
    const log = await fixes("t,lat,NS,lon,EW,height", (k) => [Math.abs(k - 9.5) / 1e4, k < 10 ? "S" : "N", 32, "E", 9]);
    expect(Array.from(log.columns.lat)).toEqual(near(range(20, (k) => (k - 9.5) / 1e4)));
  });

  test("get their hemisphere after a long wait for the first fix", async () => {
    const rows = range(500, (k) => (k < 400 ? [k, 0, 0, 0, "", ""] : [k, 33.5, 70.25, 9, "S", "W"]));
    const log = await read(table("t,lat,lon,height,N/S,E/W", ...rows), "gnss");
    expect([log.time.length, ...rowOf(log, 0)]).toEqual([100, -33.5, -70.25, 9]);
  });

  test("of the size of radians are judged by the speed, and refused if it fits both", async () => {
    const moving = (step) => fixes("t,lat,lon,height", (k) => [0.8 + k * step, 0.15, 9]);
    expect(messages(await moving(2e-6))).toMatch("read as radians");
    expect((await moving(1e-4)).columns.lat[0]).toBe(0.8);
    expect(await refusal(moving(2e-5))).toMatch("degrees or radians");
  });
});

describe("a row of units", () => {
  const rows = range(20, (k) => [500 * k, 180, 90, 0, 1, 2, 3]);
  const [names, units] = [`t,${IMU}`, "ms,deg/s,deg/s,deg/s,g,m/s^2,-"];
  test.each([
    ["under the header", table(names, units, ...rows)],
    ["above it", table(units, names, ...rows)],
    [
      "in brackets, between blanks",
      table(`# ${names}`, `# ${units.replace(/[^,]+/g, "[$&]")}`, ...rows).replaceAll(",", " "),
    ],
    ["before a row of other words", table(names, units, ",Smp,Smp,Smp,Smp,Smp,Smp", ...rows)],
    ["repeated with the header", table(names, units, ...rows.slice(0, 4), names, units, ...rows.slice(4))],
  ])("%s is applied", async (_, text) => {
    const log = await read(text, "imu");
    expect([stamps(log)[19], ...rowOf(log, 19)]).toEqual(near([9.5, Math.PI, Math.PI / 2, 0, 9.80665, 2, 3]));
    expect([log.findings, log.unstatedUnits]).toEqual([[], ["az"]]);
  });

  test.each([
    [table(names, units.replace("deg/s", "LSB"), ...rows), 'line 2: "LSB" is not a known unit for column gx'],
    [table(names.replace("gx", "gx [rad/s]"), units, ...rows), "gx in rad/s, but the row of units in deg/s"],
    [table(names, units, ...rows, names, units.replace("deg", "rad"), "1e4,1,1,1,1,1,1"), "line 24: .*gx another unit"],
  ])("is refused if it cannot be (%#)", async (text, cause) => {
    expect(await refusal(read(text, "imu"))).toMatch(RegExp(cause));
  });
});

describe("a later header", () => {
  const joined = (header, rowAt) =>
    read(imuText("t", 400, (k) => k) + table(header, ...range(9, (k) => rowAt(400 + k))), "imu");
  test.each([
    ["t,ax,ay,az,gx,gy,gz", (k) => [k, 4, 5, 6, k, 2, 3]],
    ["# az,ay,ax,gz,gy,gx,t", (k) => [6, 5, 4, 3, 2, k, k]],
    ["temp,Time,Acc X,Acc Y,Acc Z,Gyro X,Gyro Y,Gyro Z", (k) => [20, k, 4, 5, 6, k, 2, 3]],
  ])("%s gives the order of the rows after it", async (header, rowAt) => {
    const log = await joined(header, rowAt);
    expectTimes(log, 409, (k) => k);
    expect([rowOf(log, 408), log.findings]).toEqual([sampleOf(408), []]);
  });

  test.each([
    ["t,gx [deg/s],gy,gz,ax,ay,az", "line 402: .*another unit for gx"],
    ["t,gx,gy,gz,mx,my,mz", "line 402: .*no column for ax, ay, az"],
  ])("%s is refused", async (header, cause) => {
    expect(await refusal(joined(header, (k) => [k, ...sampleOf(k)]))).toMatch(RegExp(cause));
  });
});

describe("stamps", () => {
  const packed = (t) => iso(t).slice(11, 23).replaceAll(":", "");
  const halfDay = (t) => `${Math.floor(t / 3600) % 12 || 12}${iso(t).slice(13, 23)} ${t % 86400 < 43200 ? "AM" : "PM"}`;
  test.each([
    ["hhmmss, whose minute ends after the first rows", "time", 45_280, packed],
    ["hhmmss over midnight", "time", 86_390, packed],
    ["hhmmss without its leading zero", "time", 35_990, (t) => Number(packed(t))],
    ["hhmmss as a number, soon after midnight", "time", 1000, (t) => Number(packed(t))],
    ["hhmmss within a minute", "utc", 45_240, packed],
    ["hhmmss by its unit", "t [hhmmss.sss]", 65, (t) => Number(packed(t))],
    ["seconds that begin like hhmmss", "time", 123_440, (t) => t.toFixed(2)],
    ["mm:ss.00 over the hour", "time", 3590, (t) => iso(t).slice(14, 22)],
    ["AM and PM over noon", "time", 43_190, halfDay],
    ["AM and PM over one o'clock", "time", 46_790, halfDay],
    ["micros() that wraps", "micros", 4290, (t) => Math.round(1e6 * t) % 2 ** 32],
    ["signed microseconds", "t [us]", 2140, (t) => Math.round(1e6 * t) | 0],
    ["16-bit milliseconds", "millis", 60, (t) => Math.round(1e3 * t) % 2 ** 16],
    ["seconds from a counter of microseconds", "t", 4290, (t) => ((Math.round(1e6 * t) % 2 ** 32) / 1e6).toFixed(6)],
  ])("as %s", async (_, name, start, write) => {
    const timeOf = (k) => start + k / 50;
    expectTimes(await imuAt(name, 1500, (k) => write(timeOf(k))), 1500, timeOf);
  });

  test("as hhmmss take a date, and with PM stay one cell between blanks", async () => {
    expect(stamps(await imuAt("date,utc", 3, (k) => `2024-05-01,12000${k}`))[2]).toBe(utc("2024-05-01T12:00:02"));
    expect(stamps(await read(imuText("t", 3, (k) => `1:00:0${k} PM`).replaceAll(",", " "), "imu"))[2]).toBe(46_802);
  });

  test("in milliseconds are not taken for hhmmss", async () => {
    for (const step of [10, 50, 100, 1000])
      expectTimes(await imuAt("t", 50, (k) => 10_000 + step * k), 50, (k) => 10_000 + step * k);
  });

  test("of a counter that is reset are refused", async () => {
    expect(await refusal(imuAt("millis", 4000, (k) => (20 * k) % 64_000))).toMatch("time jumps back");
  });

  test.each([
    ["packets of four", (k) => Math.floor(k / 4) * 0.08, 1e-6],
    ["whole seconds, begun within one", (k) => Math.floor(k / 50 + 0.6) - 0.6, 1e-6],
    ["a clock of 30 ms", (k) => Math.floor((2 * k) / 3) * 0.03, 0.0101],
    ["bursts of five", (k) => Math.floor(k / 5) * 0.1 + (k % 5) * 1e-4, 1e-6],
  ])("by %s are spread", async (_, stampOf, error) => {
    const log = await imuAt("t", 1000, (k) => stampOf(k).toFixed(6));
    expectTimes(log, 1000, (k) => k / 50, error);
    expect(messages(log)).toMatch(/spread evenly .* (50|49|51)[.\d]* Hz/);
  });

  test("are not spread across a lost packet", async () => {
    const timeOf = (k) => (k < 400 ? k : k + 4) / 50;
    expectTimes(await imuAt("t", 800, (k) => timeOf(k - (k % 4))), 800, timeOf);
  });

  test("are not spread over copies of a row, or over two sensors' rows", async () => {
    const copies = table(`t,${IMU}`, ...range(100, (k) => [k >> 1, ...sampleOf(k >> 1)]));
    const two = table(`t,imu,${IMU}`, ...range(100, (k) => [k >> 1, k % 2, ...sampleOf(k % 2 ? -1 : k >> 1)]));
    for (const text of [copies, two]) expectTimes(await read(text, "imu"), 50, (k) => k);
  });

  test.each([() => "1.75200E+12", (k) => `1.7520${k >> 8}E+09`, () => 17])(
    "that were rounded are refused (%#)",
    async (write) => {
      expect(await refusal(imuAt("t", 600, write))).toMatch("spreadsheet rounded");
    },
  );

  test("lose one wild last row", async () => {
    const log = await imuAt("t", 101, (k) => (k < 100 ? k / 50 : 999));
    expectTimes(log, 100, (k) => k / 50);
    expect(messages(log)).toMatch("line 102");
  });
});

test.each([
  ["its own stamps", `millis,${IMU}`, (k) => [20 * k, ...sampleOf(k % 2)], 0],
  ["its own stamps and no header", "Ready", (k) => [k / 50, ...sampleOf(k % 2)], 0],
  ["no stamps", IMU, (k) => sampleOf(k % 2), 45_000],
  ["neither", "Ready", (k) => sampleOf(k % 2), 45_000],
])("Arduino's serial monitor, on a table with %s", async (_, header, rowAt, start) => {
  const lines = [header, ...range(50, rowAt)].map(
    (line, i) => `${iso(45_000 + (i - 1) / 50).slice(11, 23)} -> ${line}`,
  );
  const log = await read(table(...lines), "imu");
  expect(stamps(log)).toEqual(near(range(50, (k) => start + k / 50)));
  expect([rowOf(log, 49), log.findings]).toEqual([sampleOf(1), []]);
});

test.each([
  [0, 100],
  [0, 3 << 20],
  [255, 3 << 20],
])("a file that ends in bytes of %i, %i of them, is read", async (byte, count) => {
  const log = await read(concat(bytesOf(imuText("t", 5, (k) => k)), new Uint8Array(count).fill(byte)), "imu");
  expectTimes(log, 5, (k) => k);
  expect(log.findings).toEqual([]);
});
