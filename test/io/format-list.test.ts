import { cpSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { memoryFile, readLog } from "lienav/io";
import { expect, onTestFinished, test } from "vitest";
import { INPUT_FORMATS } from "../../src/io/formats/list.js";
import { refusal, stamps } from "./support/logs.js";

const READER = `
import { LogRows, wholeRows } from "../logs/rows.js";

export function findStreams({ files: [file], name }) {
  const bytes = file.read(4, file.size);
  const rows = new LogRows(["gx", "gy", "gz", "ax", "ay", "az"]);
  for (let at = 0; at < bytes.length; at += 7) rows.add(bytes[at], 0, bytes.subarray(at + 1));
  return [{ kind: "imu", format: "toy", rank: 1, read: () => wholeRows(rows.log(name)) }];
}
`;
const ENTRY = `{ name: "toy", title: "Toy logs", extensions: ["toy"], magic: ["TOY1"], load: () => import("./toy.js") },`;
const TOY = memoryFile("a.toy", Uint8Array.from([...Buffer.from("TOY1"), 7, 1, 2, 3, 4, 5, 6, 8, 0, 0, 1, 0, 0, 9]));
const UNKNOWN = memoryFile("a.bin", new Uint8Array(100));

test("one file and one line in the list add a format", async () => {
  expect(await refusal(readLog(TOY, "imu"))).toMatch(/unknown format/);

  const copy = mkdtempSync(path.join(tmpdir(), "lienav-format-"));
  onTestFinished(() => rmSync(copy, { recursive: true }));
  cpSync("src", copy, { recursive: true });
  const list = path.join(copy, "io/formats/list.ts");
  writeFileSync(path.join(copy, "io/formats/toy.ts"), READER);
  writeFileSync(list, readFileSync(list, "utf8").replace(/\];\n$/, `${ENTRY}\n];\n`));
  const extended = await import(path.join(copy, "io/logs/read.ts"));

  for (const source of [TOY, { name: "logs", files: [TOY] }]) {
    const log = await extended.readLog(source, "imu");
    expect([log.format, stamps(log), [...log.columns.az]]).toEqual(["toy", [7, 8], [6, 9]]);
  }
  await expect(extended.readLog(UNKNOWN, "imu")).rejects.toThrow(/These can be read: .*Toy logs/);
});

test("the list loads no reader until one is needed, and each reader then loads", async () => {
  expect(readFileSync("src/io/formats/list.ts", "utf8")).not.toMatch(/^(import (?!type )|export .* from )/m);
  for (const { load } of INPUT_FORMATS.filter(({ load }) => load)) {
    expect((await load()).findStreams).toBeTypeOf("function");
  }
});
