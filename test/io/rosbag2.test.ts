import { readLog, readLogs } from "lienav/io";
import { describe, expect, test } from "vitest";
import { concat, folder, messages, near, range, read, rowOf, stamps } from "./support/logs.js";
import { START, fixMessages, imuMessages, mcap, rosbag, zstdFrame } from "./support/ros.js";
import { SQLITE_BAG, SQLITE_BAG_ZSTD } from "./support/sqlite-bag.js";

describe("a bag in SQLite", () => {
  test.each([
    ["plain", { "run_0.db3": SQLITE_BAG }],
    ["compressed", { "run_0.db3.zstd": SQLITE_BAG_ZSTD }],
    ["unpacked beside itself", { "run_0.db3": SQLITE_BAG, "run_0.db3.zstd": SQLITE_BAG_ZSTD }],
  ])("%s gives every stream, also of compressed messages", async (_, files) => {
    const { streams } = await readLogs([
      folder({ ...files, "metadata.yaml": "rosbag2_bagfile_information:\n  version: 5\n" }),
    ]);
    expect(streams.map((log) => [log.topic, log.time.length, messages(log), rowOf(log, log.time.length - 1)])).toEqual([
      ["/imu", 100, "", [99, 2, 3, 4, 5, 9.8]],
      ["/packed", 100, "", [99, 2, 3, 4, 5, 9.8]],
      ["/fix", 3, "", [47.002, 8, 400]],
      ["/odom", 5, "", [4, 2, 3, 1, 0, 0, 0]],
      ["/odom", 5, "", [1, 2, 3, 4, 5, 6]],
    ]);
    expect([streams[0].format, streams[0].epoch, streams[0].time[1]]).toEqual(["rosbag2", START, 0.010000001]);
  });

  test("that is cut, or has lost a page, gives the rest and says where", async () => {
    const blanked = SQLITE_BAG.slice().fill(0, 40 * 512, 41 * 512);
    for (const [bytes, fault] of [
      [SQLITE_BAG.subarray(0, -5000), /cut short/],
      [blanked, /damaged at byte 20480/],
    ] as const) {
      const log = await read(bytes, "imu", { topic: "/imu" });
      expect(messages(log)).toMatch(fault);
      expect(log.time.length > 50 && log.time.length < 100).toBe(true);
      expect([...log.columns.gx]).toEqual(
        near(
          [...log.time].map((t) => 100 * t),
          5,
        ),
      );
    }
  });

  test("with a write-ahead log says that it was not read", async () => {
    const log = await readLog(folder({ "a.db3": SQLITE_BAG, "a.db3-wal": new Uint8Array(600) }), "gnss");
    expect(messages(log)).toMatch("a.db3-wal were not read");
  });
});

test.each([rosbag, mcap])("/tf_static gives the antenna's place in the IMU's frame (%#)", async (write) => {
  const transforms = [
    // The IMU's x points along the base's y.
    { frame: "base", child: "imu", x: 1, y: 0, z: 0, qz: Math.SQRT1_2, qw: Math.SQRT1_2 },
    { frame: "/base", child: "mast", x: 0, y: 0, z: 1, qz: 1, qw: 0 },
    { frame: "mast", child: "antenna", x: 0.5, y: -0.25, z: 0.5 },
  ];
  const tf = { topic: "/tf_static", type: "tf2_msgs/TFMessage", sec: START, nsec: 0, transforms };
  const imus = [...imuMessages(2, "/imu", { frame: "imu" }), ...imuMessages(2, "/loose", { frame: "elsewhere" })];
  const log = await read(await write([...imus, ...fixMessages(2), tf]), "gnss");
  expect(log.leverArms).toEqual({ "/imu": near([0.25, 1.5, 1.5]) });
});

test("MCAP chunks are read in any order, and of several zstd frames", async () => {
  const fixes = fixMessages(60);
  const compressChunk = (data) => ({
    compression: "zstd",
    compressedData: concat(zstdFrame(data.subarray(0, 50)), zstdFrame(data.subarray(50))),
  });
  const log = await read(
    await mcap([...fixes.slice(30), ...fixes.slice(0, 30)], { chunkSize: 1, compressChunk }),
    "gnss",
  );
  expect([stamps(log), messages(log)]).toEqual([range(60, (i) => START + i), ""]);
  expect(log.columns.lat[59]).toBe(47.059);
});

test("rosbag's backup is no part of the recording", async () => {
  const bag = rosbag(fixMessages(30));
  const log = await readLog(folder({ "a.bag": bag, "a.orig.bag": bag }), "gnss");
  expect([log.time.length, messages(log)]).toEqual([30, ""]);
});

test("a status of unknown is no fix, unless no other is ever given", async () => {
  const some = await read(await mcap(fixMessages(4, (i) => ({ status: i < 2 ? -2 : 0 }))), "gnss");
  expect(stamps(some)).toEqual([START + 2, START + 3]);
  const all = await read(await mcap(fixMessages(4, () => ({ status: -2 }))), "gnss");
  expect([all.time.length, messages(all)]).toEqual([4, expect.stringMatching("unknown")]);
});
