import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import { expect, test } from "vitest";
import { createProgram } from "../../src/cli/program.js";
import { SCENARIO_NAMES } from "../../src/simulate/scenario.js";
import { PROGRAM, lienav } from "./support.js";

const COMMANDS = [
  "fuse",
  "run",
  "tune",
  "inspect",
  "convert",
  "compare",
  "allan",
  "optimize",
  "simulate",
  "montecarlo",
];
const commandOf = (name, program = createProgram()) => program.commands.find((command) => command.name() === name);

test("the help lists every command, and comes on standard error when none is given", () => {
  expect(createProgram().commands.map((command) => command.name())).toEqual(COMMANDS);
  const { status, stdout } = lienav("--help");
  expect(status).toBe(0);
  for (const name of COMMANDS) expect(stdout).toMatch(RegExp(`^  ${name} +\\w`, "m"));
  expect(lienav()).toMatchObject({ status: 2, stdout: "", stderr: stdout });
});

test.each(COMMANDS)("%s --help has examples, which the command accepts", (name) => {
  const { status, stdout } = lienav(name, "--help");
  const examples = stdout
    .split(/^Examples?:\n/m)[1]
    .trim()
    .split("\n");
  expect(status).toBe(0);
  for (const example of examples) {
    const program = createProgram();
    let reached = false;
    commandOf(name, program).action(() => void (reached = true));
    program.parse(example.trim().split(" ").slice(1), { from: "user" });
    expect(reached).toBe(true);
  }
});

test("a reader that goes away, as head does, is no error", async () => {
  const child = spawn(process.execPath, [PROGRAM, "--help"]);
  child.stdout.destroy();
  expect(await once(child, "exit")).toEqual([0, null]);
});

test("the names that the help spells out are those that exist", () => {
  expect(commandOf("simulate").registeredArguments[0].description).toContain(`one of: ${SCENARIO_NAMES.join(", ")}`);
  const { estimator } = JSON.parse(fs.readFileSync("schema/run.schema.json", "utf8")).properties;
  expect(commandOf("fuse").options.find(({ long }) => long === "--estimator").argChoices).toEqual(
    (estimator.oneOf ?? estimator.anyOf).map(({ properties }) => properties.type.const),
  );
});

test("--version is the package's, from the bundle and from source", () => {
  const expected = {
    status: 0,
    stdout: `${JSON.parse(fs.readFileSync("package.json", "utf8")).version}\n`,
    stderr: "",
  };
  expect(lienav("--version")).toMatchObject(expected);
  const fromSource = ["--import", "tsx", "src/cli/main.ts", "--version"];
  expect(spawnSync(process.execPath, fromSource, { encoding: "utf8" })).toMatchObject(expected);
});

test.each([
  ["fsue a.csv", "Did you mean fuse?"],
  ["optimise a.g2o", "Did you mean optimize?"],
  ["fuse a.csv --platfrom car", "Did you mean --platform?"],
  ["fuse a.csv --estimator smother", "inekf, ukf, smoother, window, batch"],
  ["tune run.json --threads two", "a whole number from 1"],
])("lienav %s is refused with: %s", (call, advice) => {
  const { status, stdout, stderr } = lienav(...call.split(" "));
  expect([status, stdout]).toEqual([2, ""]);
  expect(stderr).toMatch(/^lienav: /);
  expect(stderr).toContain(advice);
});
