import fs from "node:fs";
import { expect, test } from "vitest";
import { convertFiles } from "../../src/node/commands/log-files.js";
import { onDisk } from "../io/support/disk.js";
import { messages, refusal, table } from "../io/support/logs.js";
import { imuMessages, rosbag } from "../io/support/ros.js";
import { lienav } from "./support.js";

const BAG = rosbag([...imuMessages(3), ...imuMessages(1, "/spare")]);

test("it writes a plain table for each kind, and a summary", () => {
  const at = onDisk({
    "drive.bag": BAG,
    "fixes.txt": table("Time;Latitude;Longitude;Altitude (ft)", "1700000000,5;47,5;8;1000"),
  });
  const { status, stdout, stderr } = lienav(
    "convert",
    at("drive.bag"),
    at("fixes.txt"),
    "--out",
    at("out"),
    "--topic",
    "/spare",
    "--json",
  );
  expect([status, stderr]).toEqual([0, ""]);
  const text = (name) => fs.readFileSync(at(`out/${name}`), "utf8");
  expect(text("imu.csv")).toBe("t,gx,gy,gz,ax,ay,az\n1700000000.000000001,0,2,3,4,5,9.8\n");
  expect(text("gnss.csv")).toBe("t,lat,lon,height\n1700000000.5,47.5,8,304.8\n");
  expect(JSON.parse(stdout)).toEqual(JSON.parse(text("summary.json")));
  expect(JSON.parse(stdout)).toMatchObject({
    version: 1,
    streams: [
      { file: "imu.csv", topic: "/spare", rows: 1 },
      { file: "gnss.csv", heightAbove: "unstated" },
    ],
  });
});

test("a default topic is reported, and an unknown one refused", async () => {
  const at = onDisk({ "drive.bag": BAG });
  expect(await refusal(convertFiles([at("drive.bag")], { out: at("out"), topic: ["/nope"] }))).toMatch(
    "These can be read: /imu, /spare",
  );
  expect(fs.existsSync(at("out"))).toBe(false);
  expect(messages(await convertFiles([at("drive.bag")], { out: at("out") }))).toMatch(
    "in /imu, /spare; the first was taken. Choose with --topic",
  );
});

test("an input is never overwritten, also when it lies in a folder", async () => {
  const original = table("t,gx [deg/s],gy,gz,ax,ay,az", "0,1,2,3,4,5,6");
  const at = onDisk({ "imu.csv": original });
  for (const input of [at(), at("imu.csv")])
    expect(await refusal(convertFiles([input], { out: at() }))).toMatch("is an input");
  expect([fs.readdirSync(at()), fs.readFileSync(at("imu.csv"), "utf8")]).toEqual([["imu.csv"], original]);
});
