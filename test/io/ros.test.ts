import fc from "fast-check";
import { memoryFile, readLog, readLogs } from "lienav/io";
import lz4 from "lz4js";
import { describe, expect, test } from "vitest";
import { unpackLz4 } from "../../src/io/binary/lz4.js";
import {
  bytesOf,
  concat,
  folder,
  messages,
  near,
  range,
  read,
  refusal,
  rowOf,
  stamps,
  u32,
  u8,
} from "./support/logs.js";
import { START, bzip2Bag, imuMessages, mcap, rosbag } from "./support/ros.js";

const POSE = { x: 1, y: 2, z: 3, qx: 0, qy: 0.6, qz: 0, qw: 0.8 };
const TWIST = { vx: 1, vy: 2, vz: 3, wx: 4, wy: 5, wz: 6 };
const at = (topic, type, fields) => ({ topic, type, sec: START, nsec: 5e8, ...fields });
const fix = (fields) =>
  at("/fix", "sensor_msgs/NavSatFix", {
    status: 0,
    lat: 47,
    lon: 8,
    alt: 400,
    covariance: [1, 0, 0, 0, 4, 0, 0, 0, 9],
    known: 2,
    ...fields,
  });
const EVERYTHING = [
  ...imuMessages(30).map((message, i) => ({ ...message, frame: "x".repeat(i) })),
  ...[{}, { sec: START + 1, status: -1 }, { sec: START + 2, known: 0 }].map(fix),
  at("/odom", "nav_msgs/Odometry", { ...POSE, ...TWIST }),
  at("/pose", "geometry_msgs/PoseStamped", POSE),
  at("/vicon", "geometry_msgs/TransformStamped", POSE),
  at("/twist", "geometry_msgs/TwistStamped", TWIST),
  at("/chat", "std_msgs/String", { text: "hello" }),
];
const CONTAINERS = {
  "a bag": (list) => rosbag(list),
  "a bag with lz4": (list) => rosbag(list, { compression: "lz4" }),
  MCAP: (list) => mcap(list),
  "MCAP without chunks": (list) => mcap(list, { useChunks: false }),
  "MCAP with lz4": (list) => mcap(list, { compression: "lz4" }),
  "MCAP with zstd and ROS 1 messages": (list) => mcap(list, { compression: "zstd", encoding: "ros1" }),
};

describe.each(Object.entries(CONTAINERS))("%s", (_, make) => {
  test("gives every stream, on its header stamps", async () => {
    const { streams, findings } = await readLogs([memoryFile("drive", await make(EVERYTHING))]);
    const [imu, gnss, ...others] = streams;
    expect([findings, imu.findings, imu.epoch, imu.time[0], imu.time.length]).toEqual([[], [], START, 1e-9, 30]);
    expect(range(30, (row) => rowOf(imu, row))).toEqual(range(30, (i) => [i, 2, 3, 4, 5, 9.8]));
    expect([stamps(gnss), rowOf(gnss, 0), rowOf(gnss, 1)]).toEqual([
      [START + 0.5, START + 2.5],
      [47, 8, 400, 1, 2, 3],
      [47, 8, 400, NaN, NaN, NaN],
    ]);
    expect(others.map((stream) => [stream.kind, stream.topic, rowOf(stream, 0)])).toEqual([
      ...["/odom", "/pose", "/vicon"].map((topic) => ["poses", topic, [1, 2, 3, 0.8, 0, 0.6, 0]]),
      ...["/odom", "/twist"].map((topic) => ["odometry", topic, [1, 2, 3, 4, 5, 6]]),
    ]);
  });

  test("cut short gives what it holds, more as it grows, and nothing wrong", async () => {
    const whole = await make(imuMessages(40));
    const counts = [];
    for (const share of [0.3, 0.35, 0.5, 0.55, 0.7]) {
      const log = await read(whole.subarray(0, Math.floor(share * whole.length)), "imu");
      expect(range(log.time.length, (row) => rowOf(log, row))).toEqual(
        range(log.time.length, (i) => [i, 2, 3, 4, 5, 9.8]),
      );
      expect(messages(log)).toMatch(/^log.csv is cut short[^\n]*$/);
      counts.push(log.time.length);
    }
    expect(counts).toEqual(counts.toSorted((a, b) => a - b));
    expect(counts.at(-1)).toBeGreaterThan(20);
  });
});

test("bzip2 chunks are unpacked", async () => {
  expect(Array.from((await read(bzip2Bag(), "imu")).columns.gx)).toEqual([0, 1, 2]);
});

test("a damaged chunk costs only itself", async () => {
  const bag = rosbag(imuMessages(30), { compression: "lz4" });
  bag[Buffer.from(bag).indexOf(u32(0x184d2204))] = 0;
  const log = await read(bag, "imu");
  expect([log.columns.gx[0], log.time.length, messages(log)]).toEqual([
    10,
    20,
    expect.stringMatching(/damaged at byte \d+/),
  ]);

  const file = await mcap(imuMessages(30));
  file[Buffer.from(file).indexOf(new Uint8Array(Float64Array.of(15, 2, 3).buffer))] = 1;
  const checked = await read(file, "imu");
  expect([checked.columns.gx.includes(14), checked.columns.gx.at(-1), messages(checked)]).toEqual([
    false,
    29,
    expect.stringContaining("checksum"),
  ]);
});

test("a chunk that claims to be huge is refused before it is unpacked", async () => {
  const bag = rosbag(imuMessages(3), { compression: "lz4" });
  bag.set(u32(2 ** 31), Buffer.from(bag).indexOf("size=") + 5);
  expect(await refusal(read(bag, "imu"))).toMatch(/^too-large.*2147483648 bytes/);
});

test("a topic can be chosen; the default and a wrong choice are explained", async () => {
  const bag = rosbag([...imuMessages(3, "/camera/imu"), ...imuMessages(5)]);
  const usual = await read(bag, "imu");
  expect([usual.topic, messages(usual)]).toEqual([
    "/imu",
    expect.stringContaining("in /imu, /camera/imu; the first was taken"),
  ]);
  expect(await read(bag, "imu", { topic: "camera/imu" })).toMatchObject({ topic: "/camera/imu", findings: [] });
  expect(await refusal(read(bag, "imu", { topic: "/nope" }))).toMatch(/"\/nope".*in \/camera\/imu/);
  expect(await refusal(read(bag, "gnss"))).toMatch("has no GNSS fixes");
  expect(await refusal(read(rosbag(EVERYTHING.slice(-1)), "imu"))).toMatch("It has std_msgs/String");
});

test("units can be corrected, but columns cannot be chosen", async () => {
  const bag = rosbag(imuMessages(2));
  expect(rowOf(await read(bag, "imu", { units: { ax: "g" } }), 0, ["ax", "ay"])).toEqual([4 * 9.80665, 5]);
  expect(await refusal(read(bag, "imu", { columns: { ax: 1 } }))).toMatch('"columns" is for tables');
  expect(await refusal(read(bag, "imu", { units: { t: "ms" } }))).toMatch('"t" cannot be set');
});

test("a gyro topic and an accelerometer topic make one IMU", async () => {
  const accel = imuMessages(4, "/accel/sample", { gyro: [0, 0, 0] }).map((message, i) => ({
    ...message,
    nsec: 1 + i * 2e7,
    accel: [10 * i, 0, 9],
  }));
  const log = await read(
    rosbag([...imuMessages(4, "/gyro/sample", { ac: [-1, 0, 0, 0, 0, 0, 0, 0, 0] }), ...accel]),
    "imu",
  );
  expect(Array.from(log.columns.ax)).toEqual(near([0, 5, 10, 15]));
});

test("messages without a header stamp get the recorder's", async () => {
  const list = imuMessages(2).map((message, i) => ({ ...message, sec: 0, nsec: 0, recorded: [START + i, 25e7] }));
  for (const file of [rosbag(list), await mcap(list)]) {
    const log = await read(file, "imu");
    expect([...stamps(log), messages(log)]).toEqual([
      START + 0.25,
      START + 1.25,
      expect.stringContaining("without a header stamp"),
    ]);
  }
});

test("the parts of a split recording are joined in their order", async () => {
  const part = (from) => mcap(imuMessages(9).slice(from, from + 3));
  const parts = {
    "a_10.mcap": await part(6),
    "a_2.mcap": await part(3),
    "a_1.mcap": await part(0),
    "metadata.yaml": "rosbag2_bagfile_information:\n",
  };
  expect(Array.from((await readLog(folder(parts), "imu")).columns.gx)).toEqual(range(9, (i) => i));
});

test("LZ4 undoes another packer, and reads frames with every optional field", () => {
  const runs = fc.array(fc.tuple(fc.uint8Array({ maxLength: 40, size: "max" }), fc.nat(60)), { minLength: 1 });
  fc.assert(
    fc.property(runs, (parts) => {
      const data = concat(parts.flatMap(([bytes, times]) => Array(times).fill(bytes)));
      const out = new Uint8Array(data.length);
      return unpackLz4(lz4.compress(data), out) === data.length && Buffer.compare(out, data) === 0;
    }),
    { seed: 1, numRuns: 40 },
  );
  // A stored block "ab", then a block that copies 6 bytes from 2 back and adds "c". The checksums are the lz4 command's.
  const frame = concat(
    u32(0x184d2204),
    u8(0x5c, 0x40),
    u32(9, 0),
    u8(0),
    u32(2 ** 31 + 2),
    bytesOf("ab"),
    u32(0x4999fc53, 5),
    u8(2, 2, 0, 0x10, 99),
    u32(0xd7783d1, 0, 0x5fcb305a),
  );
  const out = new Uint8Array(18);
  unpackLz4(concat(frame, frame), out);
  expect(Buffer.from(out).toString()).toBe("ababababcababababc");
  for (const at of [19, frame.length - 1]) {
    expect(() => unpackLz4(frame.with(at, frame[at] ^ 1), out)).toThrow("checksum is wrong");
  }
});
