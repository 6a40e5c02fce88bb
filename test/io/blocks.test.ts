import { writeTable, writeTrack } from "lienav/io";
import { expect, test } from "vitest";
import { selectRows } from "../../src/core/series.js";
import { TRACK_FORMATS, trackWriter } from "../../src/io/export/tracks.js";
import { TableWriter } from "../../src/io/table/write.js";
import { range, written } from "./support/logs.js";

function trackOf(rows) {
  const column = (first, step) => Float64Array.from(range(rows, (i) => first + step * i));
  const geodetic = { lat: column(50, 0.01), lon: column(179.9, 0.013), height: column(3, 1 / 3) };
  const local = { x: column(0, 1), y: column(1, -2), yaw: column(0, 0.1) };
  return { epoch: 1_700_000_000, time: column(0, 0.1), columns: { ...geodetic, ...local }, heightAbove: "sea-level" };
}

/** Begins with an empty block, and overwrites each block once it is written. */
function writeInBlocks(writer, track, size) {
  writer.write(selectRows(track, []));
  for (let start = 0; start < track.time.length; start += size) {
    const block = selectRows(track, [...track.time.keys()].slice(start, start + size));
    writer.write(block);
    for (const column of [block.time, ...Object.values(block.columns)]) column.fill(NaN);
  }
  writer.end();
}

test.each(TRACK_FORMATS)("a %s track is the same in blocks as whole", (format) => {
  for (const track of [trackOf(1), trackOf(20)]) {
    const whole = written((sink) => writeTrack(sink, track, format));
    for (const size of [1, 8]) {
      expect(written((sink) => writeInBlocks(trackWriter(format, sink), track, size))).toBe(whole);
    }
  }
  expect(() => trackWriter(format, () => {}).end()).toThrow(/needs rows/);
});

test("a table is the same in blocks as whole", () => {
  const track = trackOf(20);
  const names = Object.keys(track.columns);
  const decimals = (name) => (name === "height" ? 2 : undefined);
  expect(written((sink) => writeInBlocks(new TableWriter(sink, names, names.map(decimals)), track, 7))).toBe(
    written((sink) => writeTable(sink, track, { decimals })),
  );
});
