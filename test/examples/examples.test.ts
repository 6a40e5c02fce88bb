import { spawnSync } from "node:child_process";
import { readFileSync, readdirSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { expect, test, vi } from "vitest";

/** Runs an example, and gives the numbers in each line of its output that matches. */
async function numbersOf(example, ...patterns) {
  const lines: string[] = [];
  const log = vi.spyOn(console, "log").mockImplementation((line) => void lines.push(line));
  await import(`../../examples/${example}.ts`).finally(() => log.mockRestore());
  return patterns.map((pattern) => lines.map((line) => pattern.exec(line)?.slice(1).map(Number)).filter(Boolean));
}

test("the filter and the window calibrate a differential drive, before and after it is loaded", async () => {
  const [sizes, drifts] = await numbersOf(
    "diff-drive-calibration",
    /(\S+) ± (\S+) m, true (\S+)/,
    /drift (\S+) m with .*, (\S+) m without/,
  );
  expect(sizes.map(([, , truth]) => truth)).toEqual([0, 1].flatMap(() => [0.15, 0.15, 0.4, 0.1275, 0.1275, 0.4]));
  for (const [value, sigma, truth] of sizes)
    expect(Math.abs(value - truth)).toBeLessThan(Math.min(0.01 * truth, 3 * sigma));
  expect(drifts).toHaveLength(2);
  for (const [calibrated, nominal] of drifts) expect(calibrated).toBeLessThan(nominal / 10);
}, 60_000);

test("models of one's own work in every estimator, in under 60 lines", async () => {
  const [currents] = await numbersOf("own-models", /current is (\S+), (\S+) m/);
  expect(currents).toHaveLength(5);
  for (const [east, north] of currents) expect(Math.hypot(east - 0.2, north + 0.1)).toBeLessThan(0.005);
  expect(
    readFileSync(new URL("../../examples/own-models.ts", import.meta.url), "utf8").split("\n").length,
  ).toBeLessThan(60);
}, 60_000);

test("from 90° of heading error, the invariant filter ends several times nearer than the ordinary one", async () => {
  const ends = ["error-state EKF", "invariant EKF"].map((name) => RegExp(`^${name}  .* (\\S+)° (\\S+) m$`));
  const [[ordinary], [invariant]] = await numbersOf("heading-error", ...ends);
  for (const i of [0, 1]) expect(invariant[i]).toBeLessThan(ordinary[i] / 3);
}, 60_000);

test("a factor of one's own closes loops in a window, and so finds the gyro's scale", async () => {
  const [[[scale, sigma]]] = await numbersOf("own-factor", /scale is (\S+) ± (\S+);/);
  expect(Math.abs(scale - 1.04)).toBeLessThan(Math.min(3 * sigma, 0.002));
});

test("the live example finds its heading, and uses the sample's late fixes", async () => {
  const calls: unknown[][] = [];
  const log = vi.spyOn(console, "log").mockImplementation((...values) => void calls.push(values));
  await import("../../examples/live.js").finally(() => log.mockRestore());
  const [sensors, findings] = calls.pop();
  expect(calls.map((line) => line.at(-1))).toEqual(["(provisional)", ...Array(calls.length - 1).fill("")]);
  expect(sensors.gnss.used).toBeGreaterThan(400);
  expect(findings).toEqual([]);
});

test("a curve fit finds three parameters within their standard errors", async () => {
  const [found] = await numbersOf("curve-fit", /= (\S+) ± (\S+); true (\S+)/);
  expect(found.map(([, , truth]) => truth)).toEqual([40, 25, 300]);
  for (const [value, error, truth] of found) expect(Math.abs(value - truth)).toBeLessThan(3 * error);
});

const ROOT = fileURLToPath(new URL("../..", import.meta.url));
test("only the right-invariant filters keep a heading that nothing measures, as the committed plot shows", () => {
  const args = ["--import", "tsx", "examples/left-and-right.ts"];
  const { stdout } = spawnSync(process.execPath, args, { cwd: ROOT, encoding: "utf8" });
  const [ordinary, left, right, defaults] = [...stdout.matchAll(/NEES +(\S+)/g)].map(([, nees]) => Number(nees));
  expect(Math.min(ordinary, left)).toBeGreaterThan(10);
  for (const nees of [right, defaults]) expect(Math.abs(nees - 1)).toBeLessThan(0.4);
  const [made, committed] = ["out", "docs"].map((folder) =>
    readFileSync(`${ROOT}/${folder}/left-and-right.svg`, "utf8"),
  );
  expect(made).toBe(committed);
});

const TESTED_ABOVE = [
  "left-and-right",
  "diff-drive-calibration",
  "own-models",
  "heading-error",
  "own-factor",
  "live",
  "curve-fit",
];
const others = readdirSync(`${ROOT}/examples`).filter(
  (name) => name.endsWith(".ts") && !TESTED_ABOVE.includes(name.slice(0, -".ts".length)),
);

test.each(others)("%s runs as a program", (name) => {
  const args = ["--import", "tsx", `examples/${name}`];
  const { status, stderr } = spawnSync(process.execPath, args, { cwd: ROOT, encoding: "utf8" });
  expect(status, stderr).toBe(0);
});
