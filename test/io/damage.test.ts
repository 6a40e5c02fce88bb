import fc from "fast-check";
import { gzipSync, zipSync } from "fflate";
import { InputError } from "lienav";
import { memoryFile, readLogs } from "lienav/io";
import { expect, test } from "vitest";
import { bytesOf, concat, gpx, range, sentence, table } from "./support/logs.js";
import { bzip2Bag, imuMessages, mcap, rosbag } from "./support/ros.js";
import { dataflash, dataflashText, flightRecords } from "./support/ardupilot.js";
import { GNSS_LOGGER, KF_GINS_FIXES, KF_GINS_INCREMENTS, KITTI_POSES } from "./support/data-sets.js";
import { SQLITE_BAG, SQLITE_BAG_ZSTD } from "./support/sqlite-bag.js";
import { esfMeas, hpposllh, pvt } from "./support/ubx.js";
import { imuUlog } from "./support/ulog.js";

const RUNS = Number(process.env.DAMAGE_RUNS ?? 100);
const sensor = table("time,seconds_elapsed,z,y,x", ...range(6, (i) => [`17000000000${i}0000000`, i, 9.8, 0.1, 0.2]));
const phone = {
  "Gyroscope.csv": bytesOf(sensor),
  "TotalAcceleration.csv": bytesOf(sensor),
  "Metadata.csv": bytesOf("platform\nandroid\n"),
};
const ecef = "%  GPST x-ecef(m) y-ecef(m) z-ecef(m) Q ns sdx(m) sdy(m) sdz(m)";

const SAMPLES = {
  table: table(
    "time,gx [deg/s],gy,gz,ax,ay,az,lat,lon,alt,hdop",
    ...range(8, (i) => [`2024-05-01T12:00:0${i}Z`, 1.5, 2, 3, 4, 5, 6, 47 + i, 8, 400, 1]),
  ),
  TUM: table(...range(8, (i) => `${i}.5 1 2 3 0 0.6 0 0.8`)),
  NMEA: range(
    5,
    (i) =>
      sentence(`GPGGA,12000${i},4730.0,N,00815.0,E,1,08,1.5,9,M,5,M,,`) +
      sentence(`GPRMC,12000${i},A,4730.0,N,00815.0,E,1,2,010524,,`),
  )
    .join("")
    .replace(/\*../g, ""),
  RTKLIB: table(ecef, ...range(5, (i) => `2312 ${i}.000 4510023.1 4510023.2 100.0 1 9 2 2 5`)),
  GPX: gpx(range(5, (i) => `<trkpt lat="47" lon="8"><ele>4</ele><time>2024-05-01T12:00:0${i}Z</time></trkpt>`)),
  Kalibr:
    "gyroscope_noise_density: 1\ngyroscope_random_walk: &a 2\naccelerometer_noise_density: *a\naccelerometer_random_walk: 4\nT: [[1, 0], {a: b}]\n",
  "zipped Sensor Logger": zipSync(phone),
  bag: rosbag(imuMessages(3)),
  "bag with lz4": rosbag(imuMessages(6), { compression: "lz4", perChunk: 3 }),
  "bag with bzip2": bzip2Bag(),
  MCAP: await mcap(imuMessages(3), { useChunks: false }),
  "MCAP with lz4": await mcap(imuMessages(6), { compression: "lz4" }),
  "MCAP with zstd": await mcap(imuMessages(2), { compression: "zstd" }),
  ULog: imuUlog(8),
  DataFlash: dataflash(flightRecords(2)),
  "DataFlash as text": dataflashText(flightRecords(2)),
  UBX: concat(range(2, (i) => concat(esfMeas(1000 * i), pvt(i), hpposllh(i)))),
  "ROS 2 bag": SQLITE_BAG,
  "ROS 2 bag in zstd": SQLITE_BAG_ZSTD,
  "gzipped table": gzipSync(bytesOf(table("t,x,y,z", ...range(30, (i) => [i, i * i, 2, 3]))), { mtime: 0 }),
  GnssLogger: GNSS_LOGGER,
  "KITTI poses": KITTI_POSES,
  "KF-GINS fixes": KF_GINS_FIXES,
  "KF-GINS increments": KF_GINS_INCREMENTS,
};

/** Each edit replaces a few bytes at some place by others; then the end may be cut off. */
function damaged(bytes) {
  const byte = fc.oneof(fc.nat(255), fc.constantFrom(0, 255, ...bytesOf('\n,.-9e"<')));
  const edit = fc.tuple(fc.nat(bytes.length), fc.array(byte, { maxLength: 6 }), fc.option(fc.nat(40), { freq: 2 }));
  const apply = (result, [at, added, removed]) =>
    concat(result.subarray(0, at), Uint8Array.from(added), result.subarray(at + (removed ?? added.length)));
  const damage = fc.tuple(fc.array(edit, { maxLength: 3 }), fc.nat(3 * bytes.length));
  return fc.noBias(damage).map(([edits, length]) => edits.reduce(apply, bytes).subarray(0, length));
}

test.each(Object.entries(SAMPLES))("damaged %s gives sound data or a typed error", async (_, sample) => {
  const outcomes = new Set();
  const property = fc.asyncProperty(damaged(typeof sample === "string" ? bytesOf(sample) : sample), async (bytes) => {
    const contents = await readLogs([memoryFile("log", bytes)]).catch((error) => {
      if (!(error instanceof InputError)) throw error;
    });
    outcomes.add(contents ? "data" : "error");
    for (const { epoch, time, columns } of contents?.streams ?? []) {
      expect(time.length > 0 && Number.isInteger(epoch) && time.every((t, i) => t > (time[i - 1] ?? -Infinity))).toBe(
        true,
      );
      for (const [key, column] of Object.entries(columns)) {
        expect(column.length === time.length && (/^(sigma|v)_/.test(key) || column.every(Number.isFinite)), key).toBe(
          true,
        );
      }
    }
  });
  await fc.assert(property, { seed: 1, numRuns: RUNS });
  expect([...outcomes].sort()).toEqual(["data", "error"]);
});
