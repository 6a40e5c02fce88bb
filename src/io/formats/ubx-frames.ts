// Finds the UBX messages in a capture, which may have NMEA, RTCM or anything else between them.
import { Damage } from "../binary/damage.js";
import { FileWindow, viewOf } from "../binary/window.js";
import type { Finding } from "../../core/findings.js";
import type { InputFile } from "../file.js";

const [SYNC_1, SYNC_2, DOLLAR] = [0xb5, 0x62, 0x24];
const [HEADER_BYTES, CHECKSUM_BYTES] = [6, 2];
/** The longest message, RXM-RAWX with 255 signals, has 8176 bytes. */
const MAX_PAYLOAD_BYTES = 1 << 13;

/** The 8-bit Fletcher checksum of bytes[start, end), as it is stored. */
function fletcher(bytes: Uint8Array, start: number, end: number): number {
  let [a, b] = [0, 0];
  for (let at = start; at < end; at++) {
    a = (a + bytes[at]) & 255;
    b = (b + a) & 255;
  }
  return 256 * a + b;
}

/**
 * Hands each sound message to the handler for its class and id, written as 0xCCII. Other messages, and sync bytes that
 * occur by chance, are passed over. Also counts the NMEA sentences with a position.
 */
export function readUbxMessages(
  file: InputFile,
  handlers: Record<number, ((payload: DataView) => void) | undefined>,
): { findings: Finding[]; nmeaFixes: number } {
  const [window, damage] = [new FileWindow(file), new Damage()];
  const sentences = { GGA: 0, RMC: 0, GNS: 0 };
  let cutAt = -1;
  for (let offset = 0, at; (at = window.load(offset, HEADER_BYTES)) >= 0; offset++) {
    const { bytes, view } = window;
    if (bytes[at] === DOLLAR) {
      const type = String.fromCharCode(bytes[at + 3], bytes[at + 4], bytes[at + 5]);
      if (type === "GGA" || type === "RMC" || type === "GNS") sentences[type]++;
    }
    if (bytes[at] !== SYNC_1 || bytes[at + 1] !== SYNC_2) continue;
    const [handler, length] = [handlers[view.getUint16(at + 2)], view.getUint16(at + 4, true)];
    const start = length > MAX_PAYLOAD_BYTES ? -1 : window.load(offset, HEADER_BYTES + length + CHECKSUM_BYTES);
    const end = start + HEADER_BYTES + length;
    if (start >= 0 && fletcher(window.bytes, start + 2, end) === window.view.getUint16(end)) {
      handler?.(viewOf(window.bytes.subarray(start + HEADER_BYTES, end)));
      offset += HEADER_BYTES + length + CHECKSUM_BYTES - 1;
      if (cutAt >= 0) damage.at(file.name, cutAt, "a message's length is wrong");
      cutAt = -1;
    } else if (start < 0 && length <= MAX_PAYLOAD_BYTES) cutAt = offset;
    else if (handler) damage.at(file.name, offset, "a message's checksum is wrong");
  }
  if (cutAt >= 0) damage.cutShort(file.name, cutAt);
  return { findings: damage.findings(), nmeaFixes: Math.max(...Object.values(sentences)) };
}
