import { memoryFile, readLog } from "lienav/io";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { columnsOf, openLogOrPlain, openPlain, plainForm } from "../../src/io/logs/plain.js";
import { openLog } from "../../src/io/logs/read.js";
import { readTable } from "../../src/io/table/read.js";
import { range, refusal } from "./support/logs.js";

const ROWS = 12_000;
const HEADER = "t,gx [deg/s],gy,gz,ax,ay,az";
const row = (t, i = 0) => `${t},${i},${Math.sin(i)},0,0,${Math.cos(i)},9.8`;
const stamp = (i) => (1_700_000_000 + i / 100).toFixed(2);
const clean = range(ROWS, (i) => row(stamp(i), i));
const fileOf = (lines, header = HEADER) => memoryFile("imu.csv", `${header}\n${lines.join("\n")}\n`);
const replaced = (every, make) => clean.flatMap((line, i) => (i % every === every - 1 ? make(line, i) : line));

/** Equal only if every bit is. */
const bitsOf = (values) => Buffer.from(Float64Array.from(values).buffer).toString("base64");
const comparable = ({ time, columns, ...rest }) => ({
  ...rest,
  columns: Object.entries({ time, ...columns }).map(([key, values]) => [key, bitsOf(values)]),
});

/** Checks the chunks against the whole read, and returns their sizes. */
function compare(reader, rows, whole) {
  const chunks = Array.from(reader.chunks(rows), ({ time, columns, ...rest }) => ({
    ...rest,
    time: Array.from(time),
    columns: Object.fromEntries(Object.entries(columns).map(([key, values]) => [key, Array.from(values)])),
  }));
  const { progress, ...last } = chunks.at(-1);
  const joined = {
    ...last,
    time: chunks.flatMap(({ time }) => time),
    findings: chunks.flatMap(({ findings }) => findings),
    columns: Object.fromEntries(Object.keys(last.columns).map((key) => [key, chunks.flatMap((c) => c.columns[key])])),
  };
  expect(comparable({ ...joined, input: 0 })).toEqual(comparable({ ...whole, input: 0 }));
  expect(new Set(chunks.map(({ epoch }) => epoch)).size).toBe(1);
  expect(progress).toBe(1);
  expect(chunks.every((chunk, i) => chunk.time.length && chunk.progress >= (chunks[i - 1]?.progress ?? 0))).toBe(true);
  expect(chunks[0].time.length).toBeGreaterThanOrEqual(Math.min(rows, whole.time.length));
  return chunks.map(({ time }) => time.length);
}

async function sizesOf(lines, rows) {
  const file = fileOf(lines);
  return compare(await openLog(file, "imu"), rows, await readLog(file, "imu"));
}

const timeOfDay = (i) => new Date(86_340_000 + 10 * i).toISOString().slice(11, 23);
const STREAMED = {
  clean,
  "swapped in pairs": clean.map((_, i) => clean[i ^ 1]),
  "shuffled within 16 rows": clean.map((_, i) => clean[(i & ~15) | ((i * 7) & 15)]),
  duplicated: replaced(3, (line, i) => [line, row(stamp(i - 2), -1)]),
  "with bad rows": replaced(50, (_, i) => (i % 100 === 99 ? "oops,1,2,3,4,5,6" : `${stamp(i)},1,,,,,`)),
  "with wild stamps": replaced(250, (_, i) => row(i % 500 === 499 ? 0 : stamp(i + 1e6))),
  "with a stray last stamp": [...clean, row(stamp(1e9))],
  "with a gap of days": range(ROWS, (i) => row(stamp(i < 6000 ? i : i + 3e7), i)),
  "with a last stamp minutes late": [...clean, row(stamp(5e4))],
  "stamped by the packet": range(ROWS, (i) => row(stamp(i - (i % 7)), i)),
  "stamped in bursts": range(ROWS, (i) => row((Math.floor(i / 3.2) * 0.032 + 1e-6 * i).toFixed(6), i)),
  "whose counter wraps": range(ROWS, (i) => row(((20 * i) % 65_536) / 1000, i)),
  "with a second header": clean.toSpliced(7000, 0, "t,gy,gx [deg/s],gz,ax,ay,az"),
  "over midnight": range(ROWS, (i) => row(timeOfDay(i), i)),
};
const READ_WHOLE = {
  reversed: clean.toReversed(),
  "with a first stamp of 0": [row(0), ...clean],
  "with a first stamp days early": [row(stamp(-3e7)), ...clean],
  "with a first stamp days late": [row(stamp(3e7)), ...clean],
  short: clean.slice(0, 3),
};

describe("chunks equal the whole read", () => {
  test.each(Object.keys(STREAMED))("a table %s is streamed", async (name) => {
    for (const rows of [7, 250, 1000, 4096]) {
      const sizes = await sizesOf(STREAMED[name], rows);
      expect(sizes.length).toBeGreaterThan(1);
      if (rows <= 250) expect(Math.max(...sizes)).toBeLessThan(ROWS / 3);
    }
    expect(await sizesOf(STREAMED[name], Infinity)).toHaveLength(1);
  });

  test.each(Object.keys(READ_WHOLE))("a table %s comes as one chunk", async (name) => {
    for (const rows of [1, 1000]) expect(await sizesOf(READ_WHOLE[name], rows)).toHaveLength(1);
  });

  test("for any mix of faults, or both are refused alike", async () => {
    const offsets = fc.constantFrom(0, -1, 1, -40, 40, -100, 100, -101, 101, -5000, 5000, 1e8);
    const faults = fc.array(fc.tuple(fc.integer({ min: 1980, max: 2020 }), offsets), { maxLength: 8 });
    const property = fc.asyncProperty(faults, fc.integer({ min: 1975, max: 2025 }), async (changes, rows) => {
      const lines = clean.slice(0, 5000);
      for (const [at, offset] of changes) lines[at] = row(stamp(at + offset), at);
      const whole = await readLog(fileOf(lines), "imu").catch((error) => error);
      const reader = await openLog(fileOf(lines), "imu");
      if (whole instanceof Error) expect(() => [...reader.chunks(rows)]).toThrow(whole.message);
      else compare(reader, rows, whole);
    });
    await fc.assert(property, { seed: 1, numRuns: 40 });
  });

  test("rows that share a stamp stay in one chunk", () => {
    const forms = [{ ...plainForm(...columnsOf(["range"], "length")), sharedStamps: true }];
    const file = fileOf(
      range(ROWS, (i) => `${stamp(Math.floor(i / 3))},${i}`),
      "t,range",
    );
    const sizes = compare(openPlain(file, forms, {}), 100, readTable(file, forms, {}));
    expect(sizes.length).toBeGreaterThan(1);
    expect(sizes.filter((size) => size % 3)).toEqual([]);
  });

  test("a table that is no log of the kind is streamed as a plain one, on every pass", async () => {
    const forms = [plainForm(...columnsOf(["rate"], "angularRate"))];
    const file = fileOf(
      range(ROWS, (i) => `${stamp(i)},${i}`),
      "t,rate",
    );
    const reader = await openLogOrPlain(file, "imu", forms, {});
    for (const rows of [500, 3000]) expect(compare(reader, rows, readTable(file, forms, {}))[0]).toBe(rows);
  });
});

test("the first chunk comes before most of the file is read", async () => {
  const file = fileOf(range(5 * ROWS, (i) => row(stamp(i), i)));
  let reached = 0;
  const read = (offset, length) => ((reached = Math.max(reached, offset + length)), file.read(offset, length));
  const [first] = (await openLog({ ...file, read }, "imu")).chunks(1000);
  expect(reached).toBeLessThan(file.size / 5);
  expect(first.progress).toBe(reached / file.size);
});

test("a clock that jumps back, or too many bad rows, is refused as in a whole read", async () => {
  for (const lines of [[...clean, ...clean], clean.map((line, i) => (i > 8000 ? `${stamp(i)},1,2,3,4,5,x` : line))]) {
    expect(await refusal(openLog(fileOf(lines), "imu").then((log) => [...log.chunks(500)]))).toBe(
      await refusal(readLog(fileOf(lines), "imu")),
    );
  }
});

test("rows that drift back beyond the reordering buffer are refused, not given out of order", async () => {
  const lines = [...clean.slice(0, 9000), ...range(100, (i) => row(stamp(8950 - 80 * i)))];
  const reader = await openLog(fileOf(lines), "imu");
  expect(() => [...reader.chunks(500)]).toThrow(/too far out of order/);
});
