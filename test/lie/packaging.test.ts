import { fileURLToPath } from "node:url";
import { build } from "esbuild";
import ts from "typescript";
import { expect, test } from "vitest";

const here = (path) => fileURLToPath(new URL(path, import.meta.url));

test("a bundle that uses only SE3 is under 27 kB, and works", async () => {
  const contents = `import { SE3 } from "./index.js"; export default SE3.exp([0, 0, 0, 1, 2, 3]).inverse().position;`;
  const stdin = { contents, resolveDir: here("../../src") };
  const { outputFiles } = await build({ stdin, bundle: true, minify: true, format: "esm", write: false });
  expect(outputFiles[0].contents.length).toBeLessThan(27_000);
  const bundled = await import(
    `data:text/javascript;base64,${Buffer.from(outputFiles[0].contents).toString("base64")}`
  );
  expect(bundled.default).toEqual([-1, -2, -3]);
});

test("the compiler refuses the marked lines of the fixture, and no others", () => {
  const options = { strict: true, module: ts.ModuleKind.NodeNext, lib: ["lib.es2023.d.ts"], types: [] };
  const program = ts.createProgram([here("types.fixture.ts")], options);
  const file = program.getSourceFile(here("types.fixture.ts"));
  const lines = file.text.split("\n");
  const refused = program
    .getSemanticDiagnostics(file)
    .map(({ start }) => file.getLineAndCharacterOfPosition(start).line);
  expect(refused.map((line) => lines[line])).toEqual(lines.filter((line) => line.endsWith("// refused")));
});
