// Finds the NMEA 0183 sentences in a capture, which may have anything between them.
import type { InputFile } from "../file.js";
import { Skipped } from "../table/rows.js";
import { decodeBytes, textHead } from "../text/decode.js";
import { forEachLine } from "../text/lines.js";

const [DOLLAR, STAR, COMMA, LETTER_P] = [..."$*,P"].map((character) => character.charCodeAt(0));

/** Calls `visit` with each sound sentence of these types, as fields with the address first. Returns the unsound ones. */
export function forEachSentence(file: InputFile, types: string[], visit: (fields: string[]) => void): Skipped {
  const broken = new Skipped();
  const wanted = new Set(types.map((type) => [...type].reduce((code, letter) => 256 * code + letter.charCodeAt(0), 0)));
  // Checksums are optional, but where a receiver writes them, a sentence without one was cut.
  const needsChecksum = /\$[A-Z]{2}(GGA|RMC|GNS|GLL),[^$*\n]{0,200}\*[\dA-F]{2}/i.test(textHead(file));
  forEachLine(file, (bytes, start, end, line) => {
    for (let at = start; at + 6 < end; at++) {
      // Addresses that begin with P are a maker's own, such as Garmin's PGRMC.
      if (bytes[at] !== DOLLAR || bytes[at + 6] !== COMMA || bytes[at + 1] === LETTER_P) continue;
      if (!wanted.has((bytes[at + 3] << 16) | (bytes[at + 4] << 8) | bytes[at + 5])) continue;
      let stop = at + 1;
      let checksum = 0;
      while (stop < end && bytes[stop] !== STAR && bytes[stop] !== DOLLAR) checksum ^= bytes[stop++];
      const hasChecksum = stop + 2 < end && bytes[stop] === STAR;
      if (
        hasChecksum ? parseInt(String.fromCharCode(bytes[stop + 1], bytes[stop + 2]), 16) === checksum : !needsChecksum
      ) {
        visit(
          decodeBytes(bytes.subarray(at + 1, stop))
            .trim()
            .split(","),
        );
      } else broken.add(line, hasChecksum ? "wrong checksum" : "cut short");
    }
  });
  return broken;
}
