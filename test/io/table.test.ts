import { memoryFile } from "lienav/io";
import { describe, expect, test } from "vitest";
import { readTable } from "../../src/io/table/read.js";
import { messages, near, range, read, refusal, rowOf, stamps, table, utc } from "./support/logs.js";

const HEADER = ["t", "gx", "gy", "gz", "ax", "ay", "az"];
const ROWS = range(20, (i) => [100 + i / 8, i, -0.5, 0.25, 1.5, -2.125, 9.75]);
const lines = (separator, header = HEADER, change = (row) => row) =>
  [header, ...ROWS.map(change)].map((row) => row.join(separator));
const CLEAN = lines(",");
const commas = (row) => row.map((x) => String(x).replace(".", ","));
const rowsOf = (log) => stamps(log).map((t, row) => [t, ...rowOf(log, row)]);
const imuAt = (header, times, options?) =>
  read(table(`${header},gx,gy,gz,ax,ay,az`, ...times.map((t, i) => [t, i, 0, 0, 0, 0, 9])), "imu", options);

describe("a table gives the same numbers, without findings, when saved with", () => {
  const forms = {
    "a byte-order mark and CRLF": `\uFEFF${CLEAN.join("\r\n")}\r\n`,
    "bare carriage returns and no last break": CLEAN.join("\r"),
    "UTF-16 LE and tabs": Buffer.from(`\uFEFF${lines("\t").join("\r\n")}`, "utf16le"),
    "UTF-16 BE without a mark": Buffer.from(CLEAN.join("\n"), "utf16le").swap16(),
    "Windows-1252": Buffer.from(table("Meßfahrt", ...lines(";", HEADER.with(6, "az (m/s²)"))), "latin1"),
    "semicolons and decimal commas": table("sep=;", ...lines(";", HEADER, commas)),
    "quoted decimal commas": table(...lines(",", HEADER, (row) => commas(row).map((x) => `"${x}"`))),
    bars: table(...lines(" | ")),
    "a blank after each comma": table(...lines(", ")),
    "a separator at each line's end": table(...CLEAN.map((line) => `${line},`)),
    "aligned blanks and a commented header": table(
      ...lines("   ", ["# time (s)", "Gyro X", "Gyro Y", "Gyro Z", "ax [m s^-2]", "ay", "az"]),
    ),
    "no header": table(...ROWS.map((row) => row.map((x) => x.toExponential(8).padStart(17)).join(""))),
    "titles, settings, comments and a repeated header": table(
      "Drive 3",
      "rate,8,range,16",
      "",
      ...CLEAN.slice(0, 9),
      "# pause",
      ",,,,,,",
      CLEAN[0],
      ...CLEAN.slice(9),
    ),
    "an index column without a name": table(...lines(",", ["", ...HEADER], (row, i) => [i, ...row])),
    "other names, another order and notes": table(
      ...lines(",", ["Note", "Acc X", "acc_y", "accelZ", "omegaX", "y gyro", "angular_velocity.z", "Time"], (r) => [
        '"left, ""sharp"" 1 2"',
        ...r.slice(4),
        ...r.slice(1, 4),
        r[0],
      ]),
    ),
  };
  test.each(Object.entries(forms))("%s", async (_, content) => {
    const log = await read(content, "imu");
    expect(rowsOf(log)).toEqual(ROWS);
    expect(log.findings).toEqual([]);
  });
});

test("units come from the header or the options, and unstated ones are named", async () => {
  const text = table("TimeMS,gx [deg/s],gy_dps,gz,ax (g),ay_mg,az", "1500,180,90,1,2,1000,3");
  const log = await read(text, "imu");
  expect(rowsOf(log)[0]).toEqual(near([1.5, Math.PI, Math.PI / 2, 1, 19.6133, 9.80665, 3]));
  expect(log.unstatedUnits).toEqual(["gz", "az"]);
  const stated = await read(text, "imu", { units: { t: "us", ax: "m/s^2", az: "g" } });
  expect([stamps(stated)[0], ...rowOf(stated, 0, ["ax", "az"])]).toEqual(near([0.0015, 2, 29.41995]));
});

test("columns can be stated by name or by position", async () => {
  const columns = { t: "clock", gx: "p", gy: "q", gz: 4, ax: 5, ay: 6, az: "w" };
  expect(
    rowsOf(await read(table(...lines(",", ["clock", "p [rad/s]", "q", "r", "u", "v", "w"])), "imu", { columns })),
  ).toEqual(ROWS);
  const reversed = Object.fromEntries(HEADER.map((key, i) => [key, 7 - i]));
  expect(rowsOf(await read(table(...ROWS.map((row) => row.toReversed())), "imu", { columns: reversed }))).toEqual(ROWS);
});

test.each([
  ["", "log.csv is empty"],
  [table(CLEAN[0]), "no rows of numbers"],
  [table("Title", ...lines(",", HEADER.with(6, "q"))), "log.csv, line 2: no column for az among"],
  [table(...ROWS.map((row) => row.slice(1))), "6 columns and no header"],
  [table(...lines(",", [...HEADER, "az"], (row) => [...row, 1])), 'line 1: "az" and "az" could each be az'],
  [table(...lines(",", HEADER.with(1, "gx [rpm]"))), 'line 1: "rpm" is not a known unit for column gx'],
  [table(...lines(",", HEADER, commas)), "decimal commas"],
  [table(...lines(" ", HEADER, (row, i) => [i, ...row])), "7 names, but rows have 8 cells"],
  [table(...lines(";", HEADER, (row) => row.with(4, "1,234"))), 'ax is "1,234".*thousands'],
  [
    table(...lines(",", HEADER, (row, i) => (i > 9 ? row.with(2, "oops") : row))),
    'line 12: gy is "oops", not a number. Only 10 of 20',
  ],
  [table(...lines(",", HEADER, (row, i) => row.with(0, 45355.4 + i / 86400))), "spreadsheet's days"],
  [table(...CLEAN, ...CLEAN.slice(1)).replace(/^10(\d)/gm, "1$10"), "line 22: time jumps back"],
  [table("1,".repeat(5000)), "too-large.*4096 cells"],
])("a table that cannot be read safely is refused with its place and cause (%#)", async (content, cause) => {
  expect(await refusal(read(content, "imu"))).toMatch(RegExp(cause));
});

test("a mistyped key in the options is refused", async () => {
  expect(await refusal(read(table(...CLEAN), "imu", { units: { gyro: "dps" } }))).toMatch(/^configuration.*"gyro"/);
});

test("bad rows are left out, counted and placed", async () => {
  const text = table(
    ...CLEAN.with(3, "100.25,2,,0,0,0,9").with(5, "100.5,NaN,0,0,0,0,9").with(8, "100.8,1,2,3,4,5,6,7"),
  );
  const log = await read(`${text}103,0.0`, "imu");
  expect(Array.from(log.columns.gx)).toEqual(range(20, (i) => i).filter((i) => ![2, 4, 7].includes(i)));
  expect(messages(log)).toMatch(
    /1 row left out; the first is line 9: 8 cells.*\n.*3 rows left out; the first is line 4: no value for gy/,
  );
});

test("a last line that ends within its last number is not data", async () => {
  const log = await read(CLEAN.join("\n").slice(0, -3), "imu");
  expect([log.time.length, messages(log)]).toEqual([19, expect.stringContaining("line 21: cut short")]);
});

describe("stamps", () => {
  const START = utc("2024-05-01T12:00:00");
  const GPS_WEEK = 2312; // began on 2024-04-28
  const OF_WEEK = 3 * 86400 + 12 * 3600 + 18;
  test.each([
    ["t", ["1714564800000", "1714564800250"], /Unix time in ms/],
    ["t", ["1714564800000000", "1714564800250000"], /Unix time in µs/],
    ["timestamp [ns]", ["1714564800000000000", "1714564800250000000"], /^$/],
    ["time", ["2024-05-01T14:00:00+02:00", "2024-05-01T12:00:00.25Z"], /^$/],
    ["time", ["2024-05-01 12:00:00", "2024-05-01 12:00:00.250"], /without a time zone/],
    ["date,time (UTC)", ["2024-05-01,12:00:00", "2024-05-01,12:00:00.25"], /^$/],
    ["sec,nanosec", ["1714564800,0", "1714564800,250000000"], /^$/],
    ["GPST", ["2024/05/01 12:00:18.000", "2024/05/01 12:00:18.250"], /^$/],
    ["gps_week,tow", [`${GPS_WEEK},${OF_WEEK}`, `${GPS_WEEK},${OF_WEEK}.25`], /^$/],
    ["t [GPST]", [GPS_WEEK * 604800 + OF_WEEK, GPS_WEEK * 604800 + OF_WEEK + 0.25], /^$/],
  ])("as %s, such as %j, become Unix time in UTC", async (header, times, finding) => {
    const log = await imuAt(header, times);
    expect(stamps(log)).toEqual([START, START + 0.25]);
    expect(messages(log)).toMatch(finding);
    expect(log.unstatedUnits).not.toContain("t");
  });

  test("with a blank inside are one cell between blanks", async () => {
    const log = await read(
      table("date time x y z", "2024-05-01 12:00:00.5Z 1 2 3", "2024-05-01 12:00:01.5Z 4 5 6"),
      "gnss",
    );
    expect(rowsOf(log)).toEqual([
      [START + 0.5, 1, 2, 3],
      [START + 1.5, 4, 5, 6],
    ]);
  });

  test("run on past the end of the GPS week, and past midnight", async () => {
    expect(stamps(await imuAt("tow", [604799.8, 604799.9, "0.0", 0.1]))).toEqual(
      near([604799.8, 604799.9, 604800, 604800.1]),
    );
    expect(stamps(await imuAt("time", ["23:59:59.5", "00:00:00.5"]))).toEqual([86399.5, 86400.5]);
  });

  test("in nanoseconds since power-on are not taken for Unix milliseconds", async () => {
    expect((await imuAt("t", [2e12, 2e12 + 1e7, 2e12 + 2e7])).unstatedUnits).toContain("t");
  });

  test.each([
    [
      [0, 0.01, 0.01, 0.010003, 0.009, 0.02],
      [0, 4, 1, 3, 5],
      /1 row put back in time order; the first is line 6.*\n.*repeated stamp.*line 4/,
    ],
    [[5, 4, 3, 2], [3, 2, 1, 0], /^$/],
    [[10, 10.1, 9999, 10.3, 10.4, 10.5], [0, 1, 3, 4, 5], /far from the neighbours.*line 4/],
    [[10, 10.1, 0, 10.3, 10.4, 10.5], [0, 1, 3, 4, 5], /far from the neighbours.*line 4/],
    [[10, 10.1, 10.2, 10.3, 1], [0, 1, 2, 3], /far from the neighbours.*line 6/],
    [[10, 10.1, 10.2, 10.3, 1e9], [0, 1, 2, 3], /far from the neighbours.*line 6/],
  ])("%j keep the rows %j", async (times, rows, finding) => {
    const log = await imuAt("t", times);
    expect(Array.from(log.columns.gx)).toEqual(rows);
    expect(messages(log)).toMatch(finding);
  });

  test("keep their digits after an unset first one", async () => {
    const log = await imuAt("t [ns]", ["0", ...range(4, (i) => `171456480000000000${i}`)]);
    expect([log.epoch, ...log.time]).toEqual([START, 0, 1e-9, 2e-9, 3e-9]);
  });

  test("may be shared by several rows where the form says so", () => {
    const form = { columns: [{ key: "id", quantity: "number" }], sharedStamps: true };
    const log = readTable(memoryFile("a.csv", table("t,id", "1,5", "1,3", "1,4", "1.5,8", "1.2,7", "1.5,6")), [form]);
    expect(Array.from(log.columns.id)).toEqual([5, 3, 4, 7, 8, 6]);
  });
});

test("poses are spatial, planar or TUM; eight bare columns with commas are ambiguous", async () => {
  const planar = await read(table("t,x,y,yaw [deg]", "0,1,2,90"), "poses");
  expect(rowOf(planar, 0, ["x", "y", "yaw"])).toEqual([1, 2, Math.PI / 2]);
  const rows = ["1 1 2 3 0 0.6 0 0.8", "2 1 2 3 0 0.6 0 0.8", "3 0 0 0 0 0 0 0"];
  for (const header of ["# a title", "# timestamp tx ty tz qx qy qz qw"]) {
    const tum = await read(table(header, ...rows), "poses");
    expect([tum.format, Object.keys(tum.columns).join(), ...rowOf(tum, 1)]).toEqual([
      "tum",
      "x,y,z,qw,qx,qy,qz",
      1,
      2,
      3,
      0.8,
      0,
      0.6,
      0,
    ]);
    expect(messages(tum)).toMatch("1 row whose quaternion is not of length 1");
  }
  expect(await refusal(read(table(...rows).replaceAll(" ", ","), "poses"))).toMatch("8 columns and no header");
});

test("odometry is a twist in the body frame", async () => {
  const log = await read(table("t,wx,wy,wz [deg/s],vx [km/h],vy,vz", "0,1,2,180,36,4,5"), "odometry");
  expect(rowOf(log, 0)).toEqual(near([10, 4, 5, 1, 2, Math.PI]));
});
