import { gzipSync } from "node:zlib";
import { zipSync } from "fflate";
import { memoryFile, readLog, readLogs } from "lienav/io";
import { describe, expect, test } from "vitest";
import { Decompressor } from "../../src/io/binary/compressed-file.js";
import { Xxh64, xxh32 } from "../../src/io/binary/xxhash.js";
import { openPlain, columnsOf, plainForm } from "../../src/io/logs/plain.js";
import { openingOnce } from "../../src/io/logs/scan-cache.js";
import { FIXES, bytesOf, concat, folder, imuTable, messages, range, read, refusal, u32, u8 } from "./support/logs.js";
import { fixMessages, imuMessages, rosbag, zstdFrame } from "./support/ros.js";
import { SQLITE_BAG_ZSTD } from "./support/sqlite-bag.js";

const gzip = (content) => new Uint8Array(gzipSync(content));
const TEXT = imuTable(5000);

describe("gzip", () => {
  test.each([
    ["one member", gzip(TEXT)],
    ["several members", concat(gzip(TEXT.slice(0, 777)), gzip(""), gzip(TEXT.slice(777)))],
    ["padding after it", concat(gzip(TEXT), new Uint8Array(512))],
    ["a zip archive in it", gzip(zipSync({ "imu.csv": bytesOf(TEXT) }))],
  ])("with %s reads as the plain file", async (_, bytes) => {
    const log = await read(bytes, "imu");
    expect([log.columns, log.findings]).toEqual([(await read(TEXT, "imu")).columns, []]);
  });

  test("is opened in a folder, where the unpacked copy is preferred, and for a plain table", async () => {
    const { streams } = await readLogs([folder({ "a.csv.gz": gzip(TEXT), "b.csv": FIXES, "b.csv.gz": gzip(FIXES) })]);
    expect(streams.map(({ topic }) => topic)).toEqual(["a.csv.gz", "b.csv"]);
    const form = plainForm(...columnsOf(["depth"], "length"));
    const [chunk] = openPlain(memoryFile("a.gz", gzip("t,depth\n0,4\n1,5\n")), [form], {}).chunks(10);
    expect([...chunk.columns.depth]).toEqual([4, 5]);
  });

  test("that is cut gives its start, and says so", async () => {
    const bytes = gzip(TEXT);
    for (const lost of [1, 8, 9, bytes.length >> 1]) {
      const log = await read(bytes.subarray(0, -lost), "imu");
      expect(log.time.length).toBeGreaterThan(2000);
      expect([log.columns.gx.every((value, row) => value === row), messages(log)]).toEqual([
        true,
        expect.stringMatching("cut short"),
      ]);
    }
  });

  test("with a wrong checksum is refused, alone and in a folder", async () => {
    const bytes = gzip(TEXT);
    bytes[bytes.length - 6] ^= 1;
    expect(await refusal(read(bytes, "imu"))).toMatch("checksum is wrong");
    expect(await refusal(readLogs([folder({ "a.gz": bytes })]))).toMatch("checksum is wrong");
  });

  test("that does not stay in memory is read at any offset", () => {
    const plain = Buffer.from(TEXT.repeat(30));
    const { content } = new Decompressor(0).open(memoryFile("a.gz", gzipSync(plain, { level: 1 })), "gzip");
    expect(content.size).toBe(plain.length);
    for (const offset of [100, plain.length - 10, plain.length - 70_000, 0]) {
      expect(plain.subarray(offset, offset + 50_000).equals(content.read(offset, 50_000))).toBe(true);
    }
  });
});

describe("zstd", () => {
  test("of several frames, and a skippable one, is read as one file", async () => {
    const frames = [zstdFrame(bytesOf(FIXES.slice(0, 20))), u32(0x184d2a53, 4, 0), zstdFrame(bytesOf(FIXES.slice(20)))];
    expect([...(await read(concat(frames), "gnss")).columns.lat]).toEqual([47, 47.1]);
  });

  test("with a wrong checksum is refused", async () => {
    const bytes = SQLITE_BAG_ZSTD.slice();
    bytes[bytes.length - 1] ^= 1;
    expect(await refusal(read(bytes, "imu"))).toMatch("checksum is wrong");
  });

  test("is refused past the limits of its size and its window", async () => {
    const runs = range(2100, () => u8(2, 0, 16, 65));
    expect(await refusal(read(concat(u32(0xfd2fb528), u8(0, 0x38), runs), "imu"))).toMatch(
      /^too-large: .*unpacks to more/,
    );
    expect(await refusal(read(concat(u32(0xfd2fb528), u8(0, 0xa0), runs), "imu"))).toMatch("window of more than");
  });
});

test("xxHash gives the checksums that the lz4 and zstd commands write", () => {
  const expected = [
    [0, 46947589, 1373170073],
    [3, 343163253, 1516374443],
    [15, 2282215090, 3814754351],
    [16, 3046866451, 3231915964],
    [31, 3696981059, 2984714935],
    [32, 3623292741, 833144361],
    [207, 299881710, 3548707283],
  ];
  for (const [length, hash32, hash64] of expected) {
    const bytes = Uint8Array.from(range(length, (i) => 7 * i));
    const hash = new Xxh64();
    for (let at = 0; at < length; at += 45) hash.update(bytes.subarray(at, at + 45));
    expect([xxh32(bytes), hash.digest()]).toEqual([hash32, hash64]);
  }
});

test("a source that is opened once is unpacked once for all its streams, and each gets its own arrays", async () => {
  const file = memoryFile("a.bag", rosbag([...imuMessages(20), ...fixMessages(3)], { compression: "lz4" }));
  let chunkReads = 0;
  const read = (offset, length) => {
    if (offset > 20) chunkReads++;
    return file.read(offset, length);
  };
  const open = openingOnce(() => ({ ...file, read }));
  (await readLog(open("a.bag"), "imu")).columns.gx.fill(0);
  const afterFirst = chunkReads;
  expect((await readLog(open("a.bag"), "gnss")).time.length).toBe(3);
  expect((await readLog(open("a.bag"), "imu")).columns.gx[5]).toBe(5);
  expect([afterFirst > 0, chunkReads]).toEqual([true, afterFirst]);
});
