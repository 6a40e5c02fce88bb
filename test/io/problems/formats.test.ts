import { memoryFile, readBal, readG2o, writeBal, writeG2o } from "lienav/io";
import { describe, expect, it } from "vitest";
import { problemFormat } from "../../../src/io/problems/format.js";

const PLANAR = "VERTEX_SE2 4 0 0 0\nVERTEX_SE2 7 1.5 -2 0.25\nFIX 7\nEDGE_SE2 4 7 1 0 0.1 4 1 2 5 0.5 6\n";
const IDENTITY = "1 0 0 0 0 0 1 0 0 0 0 1 0 0 0 1 0 0 1 0 1";
const BAL = `1 2 2\n0 0 -1.5 2\n0 1 3 4\n${[0, 0.1, 0, 1, 2, 3, 500, 0, 0, 1, 1, -5, 2, 2, -6].join("\n")}\n`;
const g2o = (text) => readG2o(memoryFile("a.g2o", text));
const bal = (text) => readBal(memoryFile("a.txt", text));
const written = (write, problem) => {
  let text = "";
  write((bytes) => (text += new TextDecoder().decode(bytes)), problem);
  return text;
};
const SAVED = {
  "CRLF and a byte-order mark": (text) => `\ufeff${text.replaceAll("\n", "\r\n")}`,
  "UTF-16": (text) => Buffer.from(`\ufeff${text}`, "utf16le"),
  "tabs and blank lines": (text) => text.replaceAll(" ", " \t").replaceAll("\n", " \n\n "),
  "no-break spaces": (text) => text.replaceAll(" ", "\u00a0"),
  comments: (text) => `# café\n${text.replaceAll("\n", "# note\n")}`,
  "decimal commas": (text) => text.replaceAll(".", ","),
  "no last newline": (text) => text.trim(),
};

it.each(Object.entries(SAVED))("reads the same with %s", (_, save) => {
  expect([g2o(save(PLANAR)), bal(save(BAL))]).toEqual([g2o(PLANAR), bal(BAL)]);
  expect([PLANAR, BAL].map((text) => problemFormat(memoryFile("a", save(text))))).toEqual(["g2o", "bal"]);
});

it("says when a file is empty or compressed", () => {
  expect(() => problemFormat(memoryFile("a", "\n# nothing\n"))).toThrow(/empty/);
  expect(() => problemFormat(memoryFile("a", "BZh91AY"))).toThrow(/unpack/);
});

describe("g2o", () => {
  it("reads and writes a graph", () => {
    expect(g2o(PLANAR)).toEqual({
      dimension: 2,
      ids: ["4", "7"],
      poses: Float64Array.of(0, 0, 0, 1.5, -2, 0.25),
      fixed: [1],
      edges: Int32Array.of(0, 1),
      measurements: Float64Array.of(1, 0, 0.1),
      information: Float64Array.of(4, 1, 2, 1, 5, 0.5, 2, 0.5, 6),
    });
    expect(written(writeG2o, g2o(PLANAR))).toBe(PLANAR);
  });

  it("keeps 64-bit ids, and orders them where there are no vertices", () => {
    const text = ["6989586621679009793 9", "10 6989586621679009792"]
      .map((ids) => `EDGE_SE3:QUAT ${ids} 1 2 3 0 0 0 1 ${IDENTITY}\n`)
      .join("");
    expect(g2o(text)).toMatchObject({
      dimension: 3,
      poses: undefined,
      ids: ["9", "10", "6989586621679009792", "6989586621679009793"],
    });
    expect(written(writeG2o, g2o(text))).toBe(text);
  });

  it("takes edges before their vertices, and singular information rounded to six digits", () => {
    expect(g2o(`EDGE_SE2 7 4 0 0 0 0.333333 0.471405 0 0.666666 0 0\n${PLANAR}`).edges).toEqual(
      Int32Array.of(1, 0, 0, 1),
    );
  });

  it.each([
    ["EDGE_SE2 4 9 0 0 0 1 0 0 1 0 1", "there is no vertex 9"],
    ["FIX 4 5", "there is no vertex 5"],
    ["EDGE_SE2 4 7 0 0 0 1 2 0 1 0 1", "the information matrix is not positive semidefinite"],
    ["EDGE_SE2 4 7 0 0 0 1e9 0 0 1e9 0 -1e-9", "the information matrix is not positive semidefinite"],
    ["EDGE_SE2 4 7 0 0 0 0 1 0 0 0 1", "the information matrix is not positive semidefinite"],
    ["EDGE_SE2 4 7 0 0 0 1 0 0 1 0", "EDGE_SE2 needs 11 numbers"],
    ["EDGE_SE2 4 4 0 0 0 1 0 0 1 0 1", "the edge joins vertex 4 to itself"],
    ["VERTEX_SE2 8 0 nan 0", 'found "nan" where a finite number'],
    ["VERTEX_SE2 8.5 0 0 0", 'found "8.5" where a vertex id'],
    ["VERTEX_SE2 7 0 0 0", "vertex 7 is already on line 2"],
    ["VERTEX_XY 8 0 0", '"VERTEX_XY" is not a record'],
    ["VERTEX_SE3:QUAT 8 0 0 0 0 0 0 1", "VERTEX_SE3:QUAT cannot be part of a graph that began as 2-D"],
  ])("refuses %s by its line", (line, cause) => {
    expect(() => g2o(`${PLANAR}\n${line}\n`)).toThrow(`a.g2o, line 6: ${cause}`);
  });

  it("takes an id written as a float for the same vertex, and holds only vertices that edges have", () => {
    expect(g2o(PLANAR.replace("EDGE_SE2 4 7", "EDGE_SE2 4.0 +07"))).toEqual(g2o(PLANAR));
    expect(() => g2o("FIX 3\nEDGE_SE2 4 7 0 0 0 1 0 0 1 0 1")).toThrow("line 1: there is no vertex 3");
  });

  it("refuses a zero quaternion, and a file without edges", () => {
    expect(() => g2o("VERTEX_SE3:QUAT 0 1 2 3 0 0 0 0")).toThrow(/line 1: the quaternion is zero/);
    expect(() => g2o("VERTEX_SE2 0 0 0 0")).toThrow(/no edges/);
  });
});

describe("BAL", () => {
  it("reads and writes a problem, with any number of parameters on a line", () => {
    expect([...bal(BAL).points, ...bal(BAL).observations]).toEqual([1, 1, -5, 2, 2, -6, 0, 0, -1.5, 2, 0, 1, 3, 4]);
    expect(written(writeBal, bal(BAL.replace("500\n0\n0", "500 0 0")))).toBe(BAL);
  });

  it.each([
    [BAL.replace("0 1 3 4", "1 1 3 4"), /line 3: there is no camera 1/],
    [BAL.replace("0 1 3 4", "0 2 3 4"), /line 3: there is no point 2/],
    [BAL.replace("0 1 3 4", "0 1 3"), /line 3: observation 2 of 2 needs 4/],
    [BAL.replace("500", "f"), /line 10: found "f"/],
    [BAL.replace("-6\n", ""), /line 17: the file ends 1 number/],
    [`${BAL}7\n`, /line 19: there are more numbers/],
    [BAL.replace("1 2 2", "1 2"), /line 1: a BAL file starts with three/],
    [BAL.replace("1 2 2", "1 2 9000000000"), /line 1: these counts need a longer file/],
  ])("refuses fault %# by its line", (text, message) => {
    expect(() => bal(text)).toThrow(message);
  });
});
