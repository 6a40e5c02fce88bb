import { expect, test } from "vitest";
import { bytesOf, concat, messages, near, range, read, refusal, rowOf, sentence, stamps, utc } from "./support/logs.js";
import { esfMeas, esfRaw, frame, hpposllh, pvt } from "./support/ubx.js";

const NOON = utc("2024-05-01T12:00:00");
const SAMPLE = near([...[1, -2, 3].map((rate) => (rate * Math.PI) / 180), 0.5, -1, 9.75]);
const gga = (i) => bytesOf(sentence(`GNGGA,12000${i}.00,5327.0,N,00214.0,W,1,08,1.0,27.0,M,48.0,M,,`));

test("NAV-PVT is taken in preference to the NMEA around it", async () => {
  const log = await read(concat(range(3, (i) => concat(gga(i), pvt(i)))), "gnss");
  expect([log.format, log.heightAbove, messages(log)]).toEqual(["ubx", "ellipsoid", ""]);
  expect(stamps(log)).toEqual(
    near(
      [0, 1, 2].map((i) => NOON + i - 0.00025),
      6,
    ),
  );
  expect(rowOf(log, 1)).toEqual(near([53.4506692, -2.2402964, 75.699, 1.5, 1.5, 2.5, -0.2, 0.1, -0.3]));
});

test("NMEA is read where NAV-PVT is missing, and offered where it covers much more", async () => {
  expect((await read(concat(frame(1, 0x35, new Uint8Array(8)), range(3, gga)), "gnss")).time.length).toBe(3);
  const log = concat(pvt(0), range(5, gga));
  expect(messages(await read(log, "gnss"))).toMatch("NAV-PVT, NMEA");
  expect((await read(log, "gnss", { topic: "NMEA" })).time.length).toBe(5);
});

test("only valid 3-D fixes with a date count", async () => {
  const states = [{}, { type: 2 }, { type: 1 }, { type: 4 }, { type: 5 }, { flags: 0 }, { valid: 0 }];
  const log = await read(concat(states.map((state, i) => pvt(i, { ...state, nano: 0 }))), "gnss");
  expect(stamps(log)).toEqual([NOON, NOON + 3]);
});

test("NAV-HPPOSLLH adds its digits, and alone is on the GPS week", async () => {
  const precise = near([53.450669134, -2.240296412, 75.6995, 0.0141, 0.0141, 0.02], 10);
  const log = await read(concat(hpposllh(0), pvt(0), pvt(1)), "gnss");
  expect([rowOf(log, 0).slice(0, 6), log.columns.height[1]]).toEqual([precise, 75.699]);
  const alone = await read(concat(range(2, hpposllh)), "gnss");
  expect([rowOf(alone, 0), stamps(alone)]).toEqual([precise, [302_418, 302_419]]);
});

test("a message with a wrong checksum is left out, and a cut is reported", async () => {
  const bytes = concat(range(4, (i) => pvt(i, { nano: 0 }))).subarray(0, 390);
  bytes[135] ^= 1;
  const log = await read(bytes, "gnss");
  expect(stamps(log)).toEqual([NOON, NOON + 2]);
  expect(messages(log)).toMatch(/damaged at byte 100 .*checksum[^]*cut short.*byte 300/);
});

test("ESF-MEAS is brought to the clock of the fixes", async () => {
  const second = (i) =>
    concat(
      range(10, (k) => esfMeas(70_100 + 1000 * i + 100 * k)),
      pvt(i + 1, { nano: 0 }),
    );
  const log = await read(concat(range(3, second)), "imu");
  expect(stamps(log)).toEqual(
    near(
      range(30, (k) => NOON + (k + 1) / 10),
      6,
    ),
  );
  expect([rowOf(log, 7), messages(log)]).toEqual([SAMPLE, expect.stringMatching("latency")]);
});

test("ESF-RAW runs on through its 24-bit rollover, at the rate that the fixes show", async () => {
  // The sensor's clock is 2% fast.
  const tags = (i) => range(51, (k) => (2 ** 24 - 100_000 + 512 * (51 * i + k + 1)) % 2 ** 24);
  const seconds = range(40, (i) =>
    concat(
      range(3, (k) => esfRaw(tags(i).slice(17 * k, 17 * k + 17))),
      pvt(i + 1, { nano: 0 }),
    ),
  );
  const log = await read(concat(seconds), "imu");
  expect(stamps(log)).toEqual(
    near(
      range(2040, (k) => NOON + (k + 1) / 51),
      5,
    ),
  );
  expect(rowOf(log, 2000)).toEqual(SAMPLE);
});

test("a log of raw observations is refused with the cure", async () => {
  expect(await refusal(read(frame(2, 0x15, new Uint8Array(16)), "gnss"))).toMatch("RTKLIB");
});
