import fs from "node:fs";
import { expect, test } from "vitest";
import { allanFile, compareFiles } from "../../src/node/commands/evaluation-files.js";
import { inspectFiles } from "../../src/node/commands/log-files.js";
import { onDisk } from "../io/support/disk.js";
import { FIXES, imuTable, messages, range, refusal, table } from "../io/support/logs.js";
import { lienav } from "./support.js";

const ODD = table("clock,p,q,r,ax,ay,az", ...range(300, (k) => [10 * k, 180, 0, 0, 0, 0, 9.8]));
const COLUMNS = "t=clock,gx=p,gy=q,gz=r";
const kinds = ({ streams }) => streams.map(({ kind }) => kind);

test("convert offers --columns for a table that it does not know, and takes it", () => {
  const at = onDisk({ "odd.csv": ODD.replace("ax,ay,az", "u,v,w"), "gnss.csv": FIXES });
  const refused = lienav("convert", at("odd.csv"), "--out", at("out"));
  expect(refused).toMatchObject({ status: 2, stderr: expect.stringContaining("with --columns KEY=COLUMN") });
  const flags = [
    "--columns",
    COLUMNS,
    "--columns",
    "odd.csv:ax=5,ay=6,az=w",
    "--units",
    "odd.csv:t=ms",
    "--units",
    "gx=deg/s",
  ];
  expect(lienav("convert", at("odd.csv"), at("gnss.csv"), "--out", at("out"), ...flags).stderr).toBe("");
  const lineOf = (name) => fs.readFileSync(at(`out/${name}`), "utf8").split("\n")[2];
  expect([lineOf("imu.csv"), lineOf("gnss.csv")]).toEqual([`0.01,${Math.PI},0,0,0,0,9.8`, "1,47.1,8,400"]);
});

test("inspect takes the flags for a file in a folder, and for a table without a header", async () => {
  const at = onDisk({ "odd.csv": ODD, "bare.txt": table(...range(9, (k) => [47, 8, 400, k, 1, 2, 3])) });
  expect(kinds(await inspectFiles([at()], { columns: [COLUMNS, "bare.txt:t=4,lat=1,lon=2,height=3"] }))).toEqual([
    "imu",
    "gnss",
  ]);
  expect(kinds(await inspectFiles([at("bare.txt")], { columns: ["t=4,lat=1,lon=2,height=3"] }))).toEqual(["gnss"]);
});

test.each([
  [{ units: ["gyro=deg/s"] }, "--units gyro=deg/s fits none"],
  [{ units: ["other.csv:t=ms"] }, "fits none"],
  [{ units: ["deg/s"] }, "expected [FILE:]KEY=VALUE"],
  [{ units: ["gx=rpm"] }, "with --units KEY=UNIT"],
  [{ columns: ["t=2"] }, "say which: --columns FILE:t=2"],
])("%j is refused", async (flags, cause) => {
  const at = onDisk({ "imu.csv": imuTable(9), "gnss.csv": FIXES });
  expect(await refusal(inspectFiles([at("imu.csv"), at("gnss.csv")], flags))).toContain(cause);
});

test("compare and allan offer and take them", async () => {
  const at = onDisk({
    "a.csv": table("t,x,y,z", ...range(9, (k) => [k, k, 0, 0])),
    "b.csv": table("clock,a,b,c", ...range(9, (k) => [k, 1000 * k, 500, 0])),
    "odd.csv": ODD,
  });
  const compare = (flags) => compareFiles(at("a.csv"), at("b.csv"), { out: at("out"), ...flags });
  expect(await refusal(compare({}))).toContain(`--columns ${at("b.csv")}:KEY=COLUMN`);
  const { absolute } = await compare({
    columns: ["t=clock", `${at("b.csv")}:x=2,y=3,z=4`],
    units: ["b.csv:x=mm,y=mm"],
  });
  expect(absolute.position.rmse).toBeCloseTo(0.5, 12);
  expect(await refusal(allanFile(at("odd.csv"), { out: at("out") }))).toContain("with --columns");
  expect((await allanFile(at("odd.csv"), { out: at("out"), columns: [COLUMNS], units: ["t=ms"] })).rate).toBeCloseTo(
    100,
  );
});

test("files that are no logs are skipped and named, but an unreadable log is refused", async () => {
  const at = onDisk({
    "imu.csv": imuTable(9),
    "notes.txt": "A sunny day.",
    "photo.jpg": new Uint8Array(99).fill(1),
    "reset.csv": table(
      "t,x,y,z",
      ...range(20, (k) => [100 * (k % 10) * (k < 10 ? 1 : 0.001) + (k < 10 ? 1e4 : 0), k, 0, 0]),
    ),
  });
  const summary = await inspectFiles(["notes.txt", "imu.csv", "photo.jpg"].map((name) => at(name)));
  expect(kinds(summary)).toEqual(["imu"]);
  expect(messages(summary)).toMatch(/Skipped: notes.txt has no rows.*\nSkipped: photo.jpg is a binary file/);
  expect(await refusal(inspectFiles([at("notes.txt"), at("photo.jpg")]))).toMatch(/notes.txt.*\nphoto.jpg/);
  expect(await refusal(inspectFiles([at("imu.csv"), at("reset.csv")]))).toMatch("time jumps back");
});

test("a folder says why a table in it was not read", async () => {
  const odd = ODD.replace("ax,ay,az", "u,v,w");
  const cause = /odd.csv has the columns clock, p, q.*--columns/;
  expect(await refusal(inspectFiles([onDisk({ "odd.csv": odd, "a.txt": "Notes" })()]))).toMatch(cause);
  expect(messages(await inspectFiles([onDisk({ "odd.csv": odd, "gnss.csv": FIXES })()]))).toMatch(cause);
});
