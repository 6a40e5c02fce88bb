import { memoryFile, readLog } from "lienav/io";
import { expect, test } from "vitest";
import { summarizeStream } from "../../src/run/inspect.js";

test("a log's summary calls clipping and a gap by the codes that a run does", async () => {
  const rows = Array.from(
    { length: 40 },
    (_, i) => `${i / 100 + (i < 30 ? 0 : 1)},${Math.abs(i - 20) > 4 ? 0.1 : 4.36},${i / 1000},0,0,0,9.8`,
  );
  const { findings } = summarizeStream(await readLog(memoryFile("imu.csv", `${rows.join("\n")}\n`), "imu"));
  expect(findings).toEqual([
    { code: "gap", message: expect.stringContaining("1.01 s after t = 0.29") },
    { code: "clipping", message: expect.stringContaining("9 rows at the limit of a sensor's range (gx at ±4.36)") },
  ]);
});
