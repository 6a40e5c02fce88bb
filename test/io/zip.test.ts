import { Zip, ZipDeflate, zipSync } from "fflate";
import { memoryFile, readLogs } from "lienav/io";
import { expect, test } from "vitest";
import { openZip } from "../../src/io/binary/zip.js";
import { FIXES, bytesOf, concat, imuTable, messages, read, refusal, u16, u32, u64 } from "./support/logs.js";

const IMU = bytesOf(imuTable(3000));
/** As a phone writes them: each entry's sizes come after its data. */
function streamed(files) {
  const pieces = [];
  const zip = new Zip((_, piece) => pieces.push(piece));
  for (const [name, bytes] of Object.entries(files)) {
    const entry = new ZipDeflate(name);
    zip.add(entry);
    entry.push(bytes, true);
  }
  zip.end();
  return concat(pieces);
}
const FILES = { "gnss.csv": bytesOf(FIXES), "imu.csv": IMU };
const ARCHIVES = [
  ["deflated", zipSync(FILES)],
  ["stored", zipSync(FILES, { level: 0 })],
  ["streamed", streamed(FILES)],
];

test.each(ARCHIVES)("a %s archive can be read at any offset", (_, archive) => {
  const [, file] = openZip(memoryFile("a.zip", archive)).folder.files;
  for (const [offset, length] of [
    [70_000, 30_000],
    [70_010, 5],
    [3, 60_000],
    [IMU.length - 2, 9],
    [IMU.length, 1],
  ]) {
    expect(Buffer.compare(file.read(offset, length), IMU.subarray(offset, offset + length))).toBe(0);
  }
});

test.each(ARCHIVES)("a %s archive that is cut short gives what it holds", async (_, archive) => {
  const [imu, gnss] = (await readLogs([memoryFile("a.zip", archive.subarray(0, archive.length >> 1))])).streams;
  expect([gnss.time.length, messages(gnss)]).toEqual([2, expect.stringContaining("a.zip is cut short")]);
  expect(imu.time.length).toBeGreaterThan(1000);
  expect(imu.columns.gy.every((value, i) => value === Math.sin(i))).toBe(true);
});

test("a changed byte fails the checksum", async () => {
  const archive = zipSync(FILES, { level: 0 });
  archive[Buffer.from(archive).lastIndexOf("9.8")] = 49;
  expect(await refusal(read(archive, "imu"))).toMatch("imu.csv is damaged (wrong checksum)");
});

/** One stored file, whose sizes and place are in ZIP64 fields. */
function zip64(size) {
  const plain = zipSync({ a: bytesOf(FIXES) }, { level: 0 });
  const at = Buffer.from(plain).indexOf("PK\x01\x02");
  const entry = concat(
    plain.subarray(at, at + 20),
    u32(-1, -1),
    u16(1, 28, 0, 0, 0),
    u32(0, -1),
    bytesOf("a"),
    u16(1, 24),
    u64(size, FIXES.length, 0),
  );
  const end64 = concat(u32(0x06064b50), u64(44), u16(45, 45), u32(0, 0), u64(1, 1, entry.length, at));
  return concat(
    plain.subarray(0, at),
    entry,
    end64,
    u32(0x07064b50, 0),
    u64(at + entry.length),
    u32(1, 0x06054b50, 0, -1, -1, -1),
    u16(0),
  );
}

test("ZIP64 is read, and an archive that unpacks to too much is refused", async () => {
  expect(await read(zip64(FIXES.length), "gnss")).toMatchObject({ topic: "a", findings: [] });
  expect(await refusal(read(zip64(2 ** 40), "gnss"))).toMatch(/^too-large.*32 GiB/);
});
