import fs from "node:fs";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { memoryFile, readLog } from "lienav/io";
import { diskSource, runFile, saveReport } from "lienav/node";
import { plotReport, runReport } from "lienav/report";
import { allanDeviation, compareTrajectories, monteCarlo, readTrajectory, run, simulate, tune } from "lienav/run";
import { expect, test } from "vitest";
import { allanReport } from "../../src/report/pages/allan.js";
import { compareReport } from "../../src/report/pages/compare.js";
import { monteCarloReport } from "../../src/report/pages/monte-carlo.js";
import { tuneReport } from "../../src/report/pages/tune.js";
import { optimizeReport } from "../../src/report/pages/optimize.js";
import { optimizeFile } from "../../src/problems/optimize-file.js";
import { flight } from "../../src/models/simulated/paths.js";
import { runOn, scenario } from "../support/scenario.js";
import { inkOf, overflows, useBrowser } from "./support.js";

const { folder, visit } = useBrowser();
const sample = (name) => diskSource(`data/sample/${name}`);

async function show(report, options) {
  const file = path.join(fs.mkdtempSync(path.join(folder, "page-")), "report.html");
  await saveReport(file, report);
  return visit(pathToFileURL(file).href, options);
}

const TRIANGLE = [0, 1, 2].map((i) => `EDGE_SE2 ${i} ${(i + 1) % 3} 1 0 2 1 0 0 1 0 1\n`).join("");
const REPORTS = {
  run: async () =>
    runReport(await runFile("data/sample/run.json", { out: folder, set: ['sensors.0.delay={"value":0,"sigma":0.1}'] })),
  compare: async () =>
    compareReport(
      compareTrajectories(await readTrajectory(sample("gnss.csv")), await readTrajectory(sample("truth.csv")), {
        align: "yaw",
      }),
    ),
  allan: async () => allanReport(allanDeviation(await readLog(sample("imu.csv"), "imu"), { to: 5 })),
  optimize: () =>
    optimizeReport(
      "loop.g2o",
      optimizeFile(memoryFile("loop.g2o", TRIANGLE), () => () => {}, {}),
    ),
  tune: async () => {
    const simulation = await simulate({ version: 1, duration: 12, imu: { rate: 25 }, gnss: {} });
    const options = { open: simulation.open, history: true };
    const { config, tuning } = await tune(simulation.config, { open: simulation.open, keep: ["motion"] });
    return tuneReport(tuning, await run(config, options), await run(simulation.config, options));
  },
  montecarlo: async () =>
    monteCarloReport(await monteCarlo({ version: 1, duration: 5, runs: 2, gnss: {}, estimators: [{ type: "inekf" }] })),
};

test.each(Object.keys(REPORTS))("the %s report draws offline, wide and narrow, light and dark", async (name) => {
  const report = await REPORTS[name]();
  const plots = report.sections.flatMap(({ panels }) => panels).filter(({ kind }) => ["chart", "plan"].includes(kind));
  for (const options of [{}, { viewport: { width: 360, height: 700 }, colorScheme: "dark" }]) {
    const { page, errors, requests } = await show(report, options);
    const ink = await inkOf(page);
    expect(ink.length).toBe(plots.length);
    expect(plots.filter((_, i) => ink[i].count < 50).map(({ title }) => title)).toEqual([]);
    expect([errors, requests, await overflows(page)]).toEqual([[], [`GET ${page.url()}`], false]);
  }
});

test("a plan is at equal scale at any width, also in UTM-sized numbers", async () => {
  const circle = Array.from({ length: 201 }, (_, i) => [5e5 + 3 * Math.cos(i / 30), 5e6 + 3 * Math.sin(i / 30)]);
  const { page } = await show(
    plotReport({ title: "", plots: [{ title: "", x: "x", y: "y", scale: "map", lines: { circle } }] }),
  );
  for (const width of [1200, 700, 340]) {
    await page.setViewportSize({ width, height: 900 });
    await page.waitForFunction(
      () => document.querySelector("canvas").width === document.querySelector(".plan").clientWidth,
    );
    const [{ left, right, top, bottom }] = await inkOf(page);
    expect(right - left).toBeGreaterThan(100);
    expect(Math.abs(right - left - (bottom - top))).toBeLessThanOrEqual(2);
  }
});

test("charts zoom together, and a double click shows all again", async () => {
  const ramp = Array.from({ length: 101 }, (_, t) => [t, t]);
  const plots = ["a", "b"].map((title) => ({ title, x: "time (s)", y: "m", lines: { ramp } }));
  const { page } = await show(plotReport({ title: "", plots }));
  const [first, second] = await Promise.all([0, 1].map((i) => page.locator(".u-over").nth(i).boundingBox()));
  const moveTo = ({ x, y, width }, share) => page.mouse.move(x + share * width, y + 40, { steps: 3 });
  const middleOfSecond = async () => {
    await moveTo(second, 0.5);
    return Number(await page.locator(".chart").nth(1).locator(".readout").textContent());
  };
  await moveTo(first, 0.6);
  await page.mouse.down();
  await moveTo(first, 0.8);
  await page.mouse.up();
  expect(await middleOfSecond()).toBe(70);
  await page.locator(".u-over").first().dblclick();
  expect(await middleOfSecond()).toBe(50);
});

test("names stay text", async () => {
  const name = `</script></title></noscript><img src=x onerror="document.title='run'"><!--<script>$&`;
  const { logs, config } = scenario(flight(), { duration: 8 });
  const sensors = [{ ...config.sensors[0], name, file: name }];
  const result = await runOn({ ...logs, [name]: logs["gnss.csv"] }, { ...config, sensors }, { history: true });
  const { page, errors, requests } = await show(runReport(result));
  expect(await page.title()).toContain(name);
  expect(await page.locator("figcaption").allTextContents()).toContain(name);
  expect(await page.locator("td").allTextContents()).toContain(name);
  expect([await page.locator("img").count(), errors, requests.length]).toEqual([0, [], 1]);
});
