import { memoryFile } from "lienav/io";
import { expect, test } from "vitest";
import { readConfig } from "../../src/config/parse.js";

const read = (name, text) => readConfig(memoryFile(name, text));

test("a key that is given twice is refused with its place", async () => {
  await expect(read("a.json", '{"sensors": [{"sigma": 1,\n"x": {"sigma": 2},\n"sigma": 3}]}')).rejects.toThrow(
    'a.json, line 3: "sensors.0.sigma" is given twice, first in line 1',
  );
  await expect(read("a.yaml", "motion:\n  file: a\n  file: b\n")).rejects.toThrow(/line 3: .*unique/);
});

test("the same key in two objects is not", async () => {
  expect(await read("a.json", '{"a": {"a": 1}, "b": [{"a": 2}, {"a": 3},]}')).toEqual({
    a: { a: 1 },
    b: [{ a: 2 }, { a: 3 }],
  });
});
