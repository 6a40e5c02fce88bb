// Small ROS recordings. Messages are serialized by Foxglove's libraries, from their definitions.
import { parse } from "@foxglove/rosmsg";
import { MessageWriter as Ros1Writer } from "@foxglove/rosmsg-serialization";
import { MessageWriter as CdrWriter } from "@foxglove/rosmsg2-serialization";
import { McapWriter, TempBuffer } from "@mcap/core";
import lz4 from "lz4js";
import { bytesOf, concat, range, u32, u64, u8 } from "./logs.js";

const numbers = (names) =>
  names
    .split(" ")
    .map((name) => `float64 ${name}`)
    .join("\n");
const POSE = numbers("x y z qx qy qz qw");
const TWIST = numbers("vx vy vz wx wy wz");
/** The standard definitions after their header, with nested messages written out. */
const BODIES = {
  "sensor_msgs/Imu": "float64[4] q\nfloat64[9] qc\nfloat64[3] gyro\nfloat64[9] gc\nfloat64[3] accel\nfloat64[9] ac",
  "sensor_msgs/NavSatFix": `int8 status\nuint16 service\n${numbers("lat lon alt")}\nfloat64[9] covariance\nuint8 known`,
  "nav_msgs/Odometry": `string child\n${POSE}\nfloat64[36] pc\n${TWIST}\nfloat64[36] tc`,
  "geometry_msgs/PoseStamped": POSE,
  "geometry_msgs/TransformStamped": `string child\n${POSE}`,
  "geometry_msgs/TwistStamped": TWIST,
  "std_msgs/String": "string text",
  "tf2_msgs/TFMessage": "",
};
const zeros = (count) => Array(count).fill(0);
const DEFAULTS = {
  seq: 7,
  frame: "base",
  child: "wheel",
  q: zeros(4),
  qc: zeros(9),
  gc: zeros(9),
  ac: zeros(9),
  pc: zeros(36),
  tc: zeros(36),
};
const writers = new Map();

export function serialize({ type, sec, nsec, ...fields }, ros2) {
  const header = `${ros2 ? "" : "uint32 seq\n"}uint32 sec\nuint32 nsec\nstring frame\n`;
  if (type === "tf2_msgs/TFMessage") {
    const definition = `tf2_msgs/Mounting[] transforms\n${"=".repeat(80)}\nMSG: tf2_msgs/Mounting\n${header}string child\n${POSE}`;
    const transforms = fields.transforms.map((each) => ({ seq: 0, sec, nsec, qx: 0, qy: 0, qz: 0, qw: 1, ...each }));
    return new (ros2 ? CdrWriter : Ros1Writer)(parse(definition, { ros2 })).writeMessage({ transforms });
  }
  if (!writers.has(header + type))
    writers.set(header + type, new (ros2 ? CdrWriter : Ros1Writer)(parse(header + BODIES[type], { ros2 })));
  return writers.get(header + type).writeMessage({ ...DEFAULTS, sec, nsec, ...fields });
}

export const START = 1_700_000_000;
export const imuMessages = (count, topic = "/imu", more = {}) =>
  range(count, (i) => ({
    topic,
    type: "sensor_msgs/Imu",
    sec: START,
    nsec: 1 + i * 1e7,
    gyro: [i, 2, 3],
    accel: [4, 5, 9.8],
    ...more,
  }));

export const fixMessages = (count, more: (i: number) => object = () => ({})) =>
  range(count, (i) => ({
    topic: "/fix",
    type: "sensor_msgs/NavSatFix",
    sec: START + i,
    nsec: 0,
    recorded: [START + i, 5],
    frame: "antenna",
    ...{ status: 0, service: 1, lat: 47 + i / 1000, lon: 8, alt: 400, covariance: zeros(9), known: 0 },
    ...more(i),
  }));

const sized = (bytes) => concat(u32(bytes.length), bytes);
const fields = (values) =>
  concat(
    Object.entries(values).map(([name, value]) =>
      sized(concat(bytesOf(`${name}=`), typeof value === "string" ? bytesOf(value) : value)),
    ),
  );
const record = (header, data = u8()) => concat(sized(fields(header)), sized(data));
const inChunks = (items, size) => range(Math.ceil(items.length / size), (i) => items.slice(i * size, (i + 1) * size));

/** A zstd frame of two blocks that are not compressed. */
export function zstdFrame(data) {
  const block = (bytes, isLast) => concat(u32((bytes.length << 3) | isLast).subarray(0, 3), bytes);
  const half = data.length >> 1;
  return concat(
    u32(0xfd2fb528),
    u8(0xa0),
    u32(data.length),
    block(data.subarray(0, half), 0),
    block(data.subarray(half), 1),
  );
}

const PACKERS = { none: (data) => data, lz4: (data) => lz4.compress(data), zstd: zstdFrame };

export function rosbag(messages, { compression = "none", perChunk = 10, pack = PACKERS[compression] } = {}) {
  const connections = new Map();
  const chunks = inChunks(messages, perChunk).map((group) => {
    const records = group.flatMap((message) => {
      const { topic, type } = message;
      const isNew = !connections.has(topic);
      const conn = u32(isNew ? connections.size : [...connections.keys()].indexOf(topic));
      if (isNew) connections.set(topic, record({ op: u8(7), conn, topic }, fields({ topic, type, md5sum: "*" })));
      const data = record(
        { op: u8(2), conn, time: u32(...(message.recorded ?? [START + 5, 0])) },
        serialize(message, false),
      );
      return isNew ? [connections.get(topic), data] : [data];
    });
    return record({ op: u8(5), compression, size: u32(concat(records).length) }, pack(concat(records)));
  });
  const start = (index) =>
    concat(bytesOf("#ROSBAG V2.0\n"), record({ op: u8(3), index_pos: u64(index) }, bytesOf("    ")));
  return concat(start(start(0).length + concat(chunks).length), chunks, [...connections.values()]);
}

export async function mcap(messages, { compression = "none", encoding = "cdr", ...options } = {}) {
  const writable = new TempBuffer();
  const compressChunk =
    compression === "none" ? undefined : (data) => ({ compression, compressedData: PACKERS[compression](data) });
  const writer = new McapWriter({ writable, chunkSize: 3000, compressChunk, ...options });
  await writer.start({ profile: "ros2", library: "test" });
  const channels = new Map();
  for (const message of messages) {
    const { topic, type, recorded: [sec, nsec] = [START + 5, 0] } = message;
    if (!channels.has(topic)) {
      const name = encoding === "cdr" ? type.replace("/", "/msg/") : type;
      const schemaId = await writer.registerSchema({ name, encoding: "ros2msg", data: bytesOf(BODIES[type]) });
      channels.set(
        topic,
        await writer.registerChannel({ topic, schemaId, messageEncoding: encoding, metadata: new Map() }),
      );
    }
    const logTime = BigInt(sec) * 1_000_000_000n + BigInt(nsec);
    await writer.addMessage({
      channelId: channels.get(topic),
      sequence: 0,
      logTime,
      publishTime: 0n,
      data: serialize(message, encoding === "cdr"),
    });
  }
  await writer.end();
  return writable.get();
}

/** Three IMU messages, in a chunk that bzip2 packed. */
export const bzip2Bag = () => rosbag(imuMessages(3), { compression: "bz2", pack: () => Buffer.from(BZIP2, "base64") });
const BZIP2 =
  "QlpoMTFBWSZTWUHQ3poAAH3/4P7yRAAJErIGxDAIAL673iAgAAFwYAAwALlCNUamAmjBNMmAAATADAaA0AAGmg0A0AaBFIiE9NRptJmp6gAADQ/Sj1NwdzocFwrWQ1MlM1zdfUja6gkaphLW6zZMAsYFSkCpbzOGLOp2MDnhJMMfe12w1JSDwYRpCA8kzfzyiSrVGJFmPQOyuI3MxeaBnKIxAFxVDkP58s36IDj+HhYJN05xIo2GY3Rod++ReFAv5QzhYW1hjDSuj1XaaVjN4LLf3+9EMnFyydL/i7kinChIIOhvTQA=";
