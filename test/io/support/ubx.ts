// UBX messages of second i after 2024-05-01 12:00:00 UTC.
import { concat, u16, u32, u8 } from "./logs.js";

export function frame(group, id, ...parts) {
  const body = concat(u8(group, id), u16(concat(parts).length), ...parts);
  const sums = body.reduce(([a, b], byte) => [a + byte, b + a + byte], [0, 0]);
  return concat(u8(0xb5, 0x62), body, u8(...sums));
}

const tow = (i) => 302_418_000 + 1000 * i;

export const pvt = (i, { type = 3, flags = 1, valid = 7, nano = -250_000 } = {}) =>
  frame(
    1,
    7,
    concat(
      u32(tow(i)),
      u16(2024),
      u8(5, 1, 12, Math.floor(i / 60), i % 60, valid),
      u32(20, nano),
      u8(type, flags, 0, 9),
    ),
    u32(-22_402_964, 534_506_691 + i, 75_699, 27_000, 1500, 2500, 100, -200, 300),
    new Uint8Array(32),
  );

export const hpposllh = (i) =>
  frame(1, 0x14, u32(0, tow(i), -22_402_964, 534_506_691 + i, 75_699, 27_000), u8(-12, 34, 5, 0), u32(141, 200));

/** 1, −2 and 3 deg/s; 0.5, −1 and 9.75 m/s²; and a temperature. */
const WORDS = [
  [14, 4096],
  [13, -8192],
  [5, 12288],
  [12, 2500],
  [16, 512],
  [17, -1024],
  [18, 9984],
].map(([type, value]) => type * 2 ** 24 + (value & 0xffffff));

export const esfMeas = (tag) => frame(0x10, 2, u32(5), u16((WORDS.length << 11) | 8, 0), u32(...WORDS, tag));
export const esfRaw = (tags) => frame(0x10, 3, u32(0, ...tags.flatMap((tag) => WORDS.flatMap((word) => [word, tag]))));
