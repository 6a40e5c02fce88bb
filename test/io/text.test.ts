import fc from "fast-check";
import { seededRandom } from "lienav";
import { memoryFile, writeTable } from "lienav/io";
import { expect, test } from "vitest";
import { readTable } from "../../src/io/table/read.js";
import { MAX_LINE_BYTES, forEachLine } from "../../src/io/text/lines.js";
import { parseNumber } from "../../src/io/text/number.js";
import { StampParser } from "../../src/io/text/stamp.js";
import { TextWriter } from "../../src/io/text/writer.js";
import { bytesOf, written } from "./support/logs.js";
import { draw } from "../support/numeric.js";

const check = (property, numRuns = 2000) => fc.assert(property, { seed: 1, numRuns });
const digits = (minLength, maxLength) =>
  fc.string({ unit: fc.constantFrom(..."0123456789"), minLength, maxLength, size: "max" });
const finite = fc.double({ noNaN: true, noDefaultInfinity: true });
/** With digits on both sides, which must not be read. */
const number = (text) => parseNumber(bytesOf(`7${text}7`), 1, 1 + bytesOf(text).length);
const stamp = (parser, text) => parser.parse(bytesOf(text), 0, bytesOf(text).length);

test("decimal text of any length gives the double that Number gives", () => {
  const exponent = fc.option(fc.integer({ min: -30, max: 30 }), { freq: 2 });
  check(
    fc.property(
      fc.constantFrom("", "-", "+"),
      digits(1, 14),
      digits(0, 18),
      exponent,
      (sign, whole, fraction, power) => {
        const text = `${sign}${whole}.${fraction}${power === null ? "" : `E${power}`}`;
        return Object.is(number(text), Number(text)) && Object.is(number(text.replace(".", ",")), Number(text));
      },
    ),
    10_000,
  );
  check(fc.property(finite, (x) => number(String(x)) === x && number(x.toExponential(18)) === x));
  for (const tie of ["9007199254740993", "9007199254740995", "4503599627370497.5", "1e23", ".5", "5."])
    expect(number(tie)).toBe(Number(tie));
});

test("what is no decimal number is NaN, and never 0", () => {
  for (const text of ["", " ", "-", ".", "+.", "e5", "1e", "1e+", "1.2.3", "0x10", "1 2", "Infinity", "12a", "--1"]) {
    expect(number(text), text).toBeNaN();
  }
  expect(number("\u22121,5e\u22121")).toBe(-0.15);
});

test("stamps in s, ms, µs and ns keep their nanoseconds", () => {
  const nanoseconds = fc.bigInt({ min: 0n, max: 4_000_000_000_000_000_000n });
  check(
    fc.property(
      nanoseconds,
      fc.bigInt({ min: 0n, max: 10n ** 14n }),
      fc.constantFrom(0, 3, 6, 9),
      (first, later, shift) => {
        const text = (ns) =>
          String(ns)
            .padStart(10, "0")
            .replace(RegExp(`(?=\\d{${9 - shift}}$)`), shift === 9 ? "" : ".");
        const scientific = (ns) => `0.${String(ns).padStart(19, "0")}e+${10 + shift}`;
        const parser = new StampParser(shift);
        stamp(parser, text(first));
        const expected = Number(first + later - (first / 10n ** 9n) * 10n ** 9n);
        const isExact = (form) => Math.abs(1e9 * stamp(parser, form(first + later)) - expected) < 0.1;
        return parser.epoch === Number(first / 10n ** 9n) && isExact(text) && isExact(scientific);
      },
    ),
  );
});

test("ISO dates agree with Date, and impossible ones are no stamps", () => {
  const dates = fc.date({ min: new Date("1980-01-01"), max: new Date("2100-01-01"), noInvalidDate: true });
  check(
    fc.property(dates, fc.constantFrom("Z", "+02:00", "-09:30", "+05:45"), (date, zone) => {
      const text = date.toISOString().replace("Z", zone);
      const parser = new StampParser(0);
      return Math.round(1000 * (stamp(parser, text.replace("T", " ")) + parser.epoch)) === Date.parse(text);
    }),
    500,
  );
  for (const text of [
    "2023-02-29T00:00:00Z",
    "2024-13-01 00:00:00",
    "2024-01-01T00:61:00",
    "01/02/2024 10:00:00",
    "",
    ".",
  ]) {
    expect(stamp(new StampParser(0), text), text).toBeNaN();
  }
  const parser = new StampParser(3);
  expect([stamp(parser, "-1500") + parser.epoch, stamp(parser, "250") + parser.epoch]).toEqual([-1.5, 0.25]);
});

test("rounded numbers are within half a unit, and an epoch costs no digits", () => {
  const fixed = (...args) =>
    written((sink) => {
      writer ??= new TextWriter((bytes) => target(bytes));
      target = sink;
      writer.fixed(...args);
      writer.flush();
    });
  let writer, target;
  check(
    fc.property(fc.integer(), fc.integer({ min: 1 }), fc.nat(12), (numerator, denominator, decimals) => {
      const x = numerator / denominator;
      const text = fixed(x, decimals);
      return (
        /^-?\d+(\.\d*[1-9])?$/.test(text) &&
        Math.abs(Number(text) - x) <= 0.5 * 10 ** -decimals + 4e-16 * Math.max(1, Math.abs(x))
      );
    }),
  );
  expect([
    fixed(0.123456789, 9, 1_700_000_000),
    fixed(-0.25, 9, 10),
    fixed(0.25, 9, -10),
    fixed(0.9999999999, 9),
    fixed(-1e-12, 9),
  ]).toEqual(["1700000000.123456789", "9.75", "-9.75", "1", "0"]);
});

test("every digit of a number with twelve decimals, or of a large whole one, is written", () => {
  const fixed = (value, decimals) =>
    written((sink) =>
      writeTable(sink, { epoch: 0, time: Float64Array.of(0), columns: { a: Float64Array.of(value) } }, { decimals }),
    ).slice(6, -1);
  const texts = [
    "0.000000000001",
    "0.00000001",
    "0.000100000001",
    "-7.0001",
    "9.999999999999",
    "10",
    "999.5",
    "1000",
    "10000",
    "100000001",
    "999999999999999",
  ];
  expect(texts.map((text) => fixed(Number(text), 12))).toEqual(texts);
  expect(() => fixed(1, 13)).toThrow("from 0 to 12");
});

test("15 significant digits are within a unit of the last, at any size and beside any power of ten", () => {
  const scientific = (values) =>
    written((sink) => {
      const writer = new TextWriter(sink);
      for (const value of values) {
        writer.scientific(value);
        writer.text(" ");
      }
      writer.flush();
    })
      .trim()
      .split(" ");
  const random = seededRandom(1);
  const powers = Array.from({ length: 141 }, (_, i) => Number(`1e${i - 70}`));
  const values = powers.flatMap((power) =>
    [1, 1 - 2 ** -53, 1 + 2 ** -52, -2, 9.999, ...draw(random, 50, 5)].map((each) => each * power),
  );
  const errors = scientific(values).map((text, i) => Math.abs(Number(text) / values[i] - 1));
  expect(Math.max(...errors)).toBeLessThan(1e-14);
  expect(scientific([0, NaN, 1, -0.00125, 123456789012345, 5e-324])).toEqual([
    "0",
    "NaN",
    "1.00e0",
    "-1.25e-3",
    "1.23456789012345e14",
    "5e-324",
  ]);
});

test("a column's name stays one cell of text, and columns of another length are refused", () => {
  const [time, one] = [Float64Array.of(0), Float64Array.of(1)];
  const table = (columns) => written((sink) => writeTable(sink, { epoch: 0, time, columns }));
  expect(table({ 'a,"b"': one, "=1+1": one })).toBe(`t,"a,""b""",'=1+1\n0,1,1\n`);
  expect(() => table({ a: new Float64Array(2) })).toThrow("a has 2 rows, but there are 1 stamps");
});

test("a written table reads back the same", () => {
  const form = { columns: ["a", "b"].map((key) => ({ key, quantity: "number" })) };
  check(
    fc.property(fc.array(fc.tuple(finite, finite), { minLength: 1, maxLength: 30 }), fc.nat(2e9), (rows, epoch) => {
      const column = (i) => Float64Array.from(rows, (row) => row[i] + 0);
      const series = {
        epoch,
        time: Float64Array.from(rows, (_, i) => 0.125 + i / 8),
        columns: { a: column(0), b: column(1) },
      };
      expect(
        readTable(
          memoryFile(
            "a.csv",
            written((sink) => writeTable(sink, series)),
          ),
          [form],
        ),
      ).toMatchObject(series);
    }),
    100,
  );
});

test("lines survive the seams between reads, and an endless one is refused", () => {
  for (const padding of [-2, -1, 0]) {
    const lines = [];
    const text = `a\r\n${"x".repeat(2 ** 20 - 3 + padding)}\r\nb\rc\n\nd`;
    forEachLine(memoryFile("a", text), (_, start, end, line) => void lines.push([line, end - start]));
    expect(lines.slice(1)).toEqual([
      [2, 2 ** 20 - 3 + padding],
      [3, 1],
      [4, 1],
      [5, 0],
      [6, 1],
    ]);
  }
  let bytesRead = 0;
  const endless = {
    name: "a",
    size: 1e12,
    read: (_, length) => ((bytesRead += length), new Uint8Array(length).fill(65)),
  };
  expect(() => forEachLine(endless, () => {})).toThrow(`a, line 1: longer than ${MAX_LINE_BYTES} bytes`);
  expect(bytesRead).toBeLessThan(2 * MAX_LINE_BYTES);
});
