// The checksums of LZ4 and zstd frames, from the xxHash specification, with a seed of 0. The packages for it start
// WebAssembly asynchronously, and the readers are synchronous.
import { joinBytes } from "../text/decode.js";
import { viewOf } from "./window.js";

const { imul } = Math;
const [A1, A2, A3, A4, A5] = [0x9e3779b1, 0x85ebca77, 0xc2b2ae3d, 0x27d4eb2f, 0x165667b1];
const rotate32 = (x: number, bits: number): number => (x << bits) | (x >>> (32 - bits));

export function xxh32(bytes: Uint8Array): number {
  const view = viewOf(bytes);
  const lanes = Int32Array.of(A1 + A2, A2, 0, -A1);
  let at = 0;
  for (; at < bytes.length - (bytes.length % 16); at += 4) {
    const lane = (at >> 2) & 3;
    lanes[lane] = imul(rotate32(lanes[lane] + imul(view.getInt32(at, true), A2), 13), A1);
  }
  let hash = bytes.length + (at ? [1, 7, 12, 18].reduce((sum, bits, i) => sum + rotate32(lanes[i], bits), 0) : A5);
  for (; at + 4 <= bytes.length; at += 4) hash = imul(rotate32(hash + imul(view.getInt32(at, true), A3), 17), A4);
  for (; at < bytes.length; at++) hash = imul(rotate32(hash + imul(bytes[at], A5), 11), A1);
  hash = imul(hash ^ (hash >>> 15), A2);
  hash = imul(hash ^ (hash >>> 13), A3);
  return (hash ^ (hash >>> 16)) >>> 0;
}

const P1 = 0x9e3779b185ebca87n;
const P2 = 0xc2b2ae3d27d4eb4fn;
const P3 = 0x165667b19e3779f9n;
const P4 = 0x85ebca77c2b2ae63n;
const P5 = 0x27d4eb2f165667c5n;
const STRIPE_BYTES = 32;
const wrap = (x: bigint): bigint => BigInt.asUintN(64, x);
const rotate64 = (x: bigint, bits: bigint): bigint => wrap(x << bits) | (wrap(x) >> (64n - bits));
const round = (lane: bigint, input: bigint): bigint => wrap(rotate64(lane + input * P2, 31n) * P1);

/** XXH64 of bytes that come in pieces. */
export class Xxh64 {
  private readonly lanes = BigUint64Array.of(P1 + P2, P2, 0n, -P1);
  private rest: Uint8Array = new Uint8Array();
  private length = 0;

  update(piece: Uint8Array): void {
    const { lanes } = this;
    const bytes = this.rest.length ? joinBytes([this.rest, piece]) : piece;
    const view = viewOf(bytes);
    const end = bytes.length - (bytes.length % STRIPE_BYTES);
    for (let at = 0; at < end; at += 8) {
      // `round`, written so that every step is cut to 64 bits, which V8 then computes without allocating.
      const lane = (at >> 3) & 3;
      const sum = BigInt.asUintN(64, lanes[lane] + view.getBigUint64(at, true) * 0xc2b2ae3d27d4eb4fn);
      lanes[lane] = BigInt.asUintN(64, (BigInt.asUintN(64, sum << 31n) | (sum >> 33n)) * 0x9e3779b185ebca87n);
    }
    this.rest = bytes.slice(end);
    this.length += piece.length;
  }

  /** The low 32 bits, which are what zstd stores. */
  digest(): number {
    const { lanes, rest, length } = this;
    const view = viewOf(rest);
    let hash = P5;
    if (length >= STRIPE_BYTES) {
      hash = [1n, 7n, 12n, 18n].reduce((sum, bits, i) => sum + rotate64(lanes[i], bits), 0n);
      for (const lane of lanes) hash = (hash ^ round(0n, lane)) * P1 + P4;
    }
    hash += BigInt(length);
    let at = 0;
    for (; at + 8 <= rest.length; at += 8)
      hash = rotate64(hash ^ round(0n, view.getBigUint64(at, true)), 27n) * P1 + P4;
    for (; at + 4 <= rest.length; at += 4)
      hash = rotate64(hash ^ (BigInt(view.getUint32(at, true)) * P1), 23n) * P2 + P3;
    for (; at < rest.length; at++) hash = rotate64(hash ^ (BigInt(rest[at]) * P5), 11n) * P1;
    hash = wrap(hash);
    hash = wrap((hash ^ (hash >> 33n)) * P2);
    hash = wrap((hash ^ (hash >> 29n)) * P3);
    return Number(BigInt.asUintN(32, hash ^ (hash >> 32n)));
  }
}
