import fs from "node:fs";
import { expect, it } from "vitest";
import { lienav, scratchFolder } from "./support.js";

const at = scratchFolder();
const out = at("out");
const read = (name: string) => fs.readFileSync(at("out", name), "utf8");

function optimize(file: string, content: string | undefined, ...flags: string[]) {
  if (content) fs.writeFileSync(at(file), content);
  return lienav("optimize", at(file), "--out", out, ...flags);
}

it("writes the solved graph and a summary, which no refusal harms", () => {
  const edges = [1, 1, 1, 9].map((x) => `EDGE_SE2 0 1 ${x} 0 0 1 0 0 1 0 1\n`).join("");
  const { status, stdout } = optimize("line.g2o", edges, "--loss", "huber", "--loss-scale", "1.5", "--json");
  expect([status, JSON.parse(stdout)]).toEqual([0, JSON.parse(read("summary.json"))]);
  expect(JSON.parse(stdout)).toMatchObject({
    version: 1,
    format: "g2o",
    counts: { vertices: 2, edges: 4 },
    givenCost: null,
  });
  const result = read("optimized.g2o");
  expect(Number(/VERTEX_SE2 1 (\S+)/.exec(result)[1])).toBeCloseTo(1.5, 3);

  expect(optimize("bad.g2o", `${edges}EDGE_SE2 0 1 x\n`)).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/^lienav: bad.g2o, line 5: .*\n$/),
  });
  expect(optimize("out/optimized.g2o", undefined)).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("is an input"),
  });
  const atTheCamera = "1 1 1\n0 0 1 1\n0 0 0 0 0 0 500 0 0\n0 0 0\n";
  expect(optimize("zero.txt", atTheCamera)).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('"camera 0", "point 0"'),
  });
  expect([fs.readdirSync(out).sort(), read("optimized.g2o")]).toEqual([
    [".lienav.json", "optimized.g2o", "report.html", "summary.json"],
    result,
  ]);
});

it("takes an iterative solver, and refuses a preconditioner that is not its own", () => {
  const edges = [1, 3].map((x) => `EDGE_SE2 0 1 ${x} 0 0 1 0 0 1 0 1\n`).join("");
  const iterative = (...flags: string[]) => optimize("pair.g2o", edges, "--preconditioner", "subset", ...flags);
  expect(JSON.parse(iterative("--linear-solver", "cgnr", "--start", "given", "--json").stdout)).toMatchObject({
    finalCost: expect.closeTo(1, 6),
    solver: { linearSolver: "cgnr", conjugateGradients: { preconditioner: "subset" } },
  });
  expect(iterative()).toMatchObject({ status: 2, stderr: expect.stringContaining("needs --linear-solver") });
});
