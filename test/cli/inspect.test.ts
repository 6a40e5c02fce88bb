import fs from "node:fs";
import { expect, test } from "vitest";
import { describeLogs } from "../../src/cli/describe-logs.js";
import { printable } from "../../src/cli/output.js";
import { inspectFiles } from "../../src/node/commands/log-files.js";
import { onDisk } from "../io/support/disk.js";
import { messages, range, table } from "../io/support/logs.js";
import { lienav } from "./support.js";

const imu = (row) => table("t,gx,gy,gz,ax,ay,az", ...range(200, (i) => [100 + i / 200, ...row(i)]));

test("it lists streams, rates, spans, units and faults, and writes nothing", () => {
  const at = onDisk({
    "imu.csv": imu(() => [0, 0, 0, 0, 0, 9.8]).replace(/^100\.[34].*\n/gm, ""),
    "gnss.csv": table("t [s],lat [deg],lon [deg],height [m]", "1700000000,47,8,400", "1700000002,47,8,401"),
  });
  const { status, stdout, stderr } = lienav("inspect", at());
  expect([status, stderr, fs.readdirSync(at()).length]).toEqual([0, "", 2]);
  expect(stdout).toContain(
    "imu: imu.csv (table)\n  160 rows at 200 Hz over 0.995 s, from t = 100\n  gx gy gz [rad/s] ax ay az [m/s²]\n  units assumed",
  );
  expect(stdout).toContain("(2023-11-14 22:13:20 UTC)\n  lat lon [deg] height [m]; height: above the ellipsoid\n[gap]");
  expect(stdout).toMatch(/has no samples for 0.205 s after t = 100.295[^]*Only one has calendar time/);
});

test.each([
  [() => [0, 0, 0.1, 0, 0, 9.8], /^$/],
  [() => [0, 0, 0, 0, 0, 1], /seems to be in g\b/],
  [() => [0, 0, 0, 0, 0, -0.0495], /increments/],
  [() => [0, 0, 0, 0, 0, 0.02], /gravity seems to have been removed/],
  [(i) => [0, 0, i / 2, 0, 0, 9.8], /deg\/s/],
  [(i) => [i / 1000, 0, 0, 0, 0, i > 50 && i < 56 ? 78.4 : 9.8], /5 rows at the limit .*az at ±78.4/],
])("the sizes of an IMU's numbers are judged (%#)", async (row, fault) => {
  expect(messages(await inspectFiles([onDisk({ "imu.csv": imu(row) })("imu.csv")]))).toMatch(fault);
});

test("control characters from a file do not reach the terminal", () => {
  expect(printable(describeLogs({ version: 1, streams: [], findings: [{ code: "gap", message: "a\x1b[2Jb" }] }))).toBe(
    "[gap] a?[2Jb",
  );
});
