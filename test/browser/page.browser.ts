import fs from "node:fs";
import path from "node:path";
import { zipSync } from "fflate";
import { memoryFile, readLog } from "lienav/io";
import { fuse } from "lienav/run";
import { build } from "vite";
import { beforeAll, expect, test } from "vitest";
import { inkOf, overflows, useBrowser } from "./support.js";

const POLICY =
  "default-src 'self'; img-src data:; style-src 'self' 'unsafe-inline'; script-src 'self' 'wasm-unsafe-eval'";
const { folder, visit, serve } = useBrowser();
const SAMPLE = Object.fromEntries(
  ["imu.csv", "gnss.csv"].map((name) => [name, fs.readFileSync(`data/sample/${name}`)]),
);
let home;

beforeAll(async () => {
  await build({ root: "src/web", logLevel: "error", build: { outDir: path.join(folder, "any/path") } });
  home = `${await serve(POLICY)}/any/path/index.html`;
});

async function drop(page, name, bytes) {
  const dataTransfer = await page.evaluateHandle(
    ([name, base64]) => {
      const transfer = new DataTransfer();
      transfer.items.add(new File([Uint8Array.from(atob(base64), (letter) => letter.charCodeAt(0))], name));
      return transfer;
    },
    [name, Buffer.from(bytes).toString("base64")],
  );
  await page.dispatchEvent(".drop", "drop", { dataTransfer });
}

async function download(page, name) {
  const [file] = await Promise.all([page.waitForEvent("download"), page.click(`a[download="${name}"]`)]);
  return fs.readFileSync(await file.path(), "utf8");
}

const fuseInNode = (name, bytes) => fuse([name], { open: () => memoryFile(name, bytes) });

test("it fuses a dropped zip as Node does, and sends nothing", async () => {
  const zip = zipSync(SAMPLE);
  const { page, errors, requests } = await visit(home);
  await drop(page, "ride.zip", zip);
  const { trajectory, summary, config } = await fuseInNode("ride.zip", zip);

  const fused = await readLog(memoryFile("trajectory.csv", await download(page, "trajectory.csv")), "poses");
  expect(fused.time.length).toBe(trajectory.time.length);
  for (const key of ["x", "y", "z", "qw"]) {
    const differences = fused.columns[key].map((value, row) => Math.abs(value - trajectory.columns[key][row]));
    expect(Math.max(...differences)).toBeLessThan(1e-6);
  }
  expect(JSON.parse(await download(page, "run.json"))).toEqual(config);
  expect(JSON.parse(await download(page, "summary.json")).sensors.gnss.used).toBe(summary.sensors.gnss.used);
  expect(await download(page, "report.html")).toContain("<title>Trajectory estimate");
  expect(Math.min(...(await inkOf(page)).map(({ count }) => count), 1e4)).toSatisfy(
    (least) => least > 50 && least < 1e4,
  );
  expect(errors).toEqual([]);
  expect(requests.filter((request) => !request.startsWith(`GET ${path.dirname(home)}/`))).toEqual([]);
});

test("a wrong file gets the command line's message", async () => {
  const bytes = new TextEncoder().encode("<b>milk</b>\neggs\n");
  const { message } = await fuseInNode("<i>list.txt", bytes).catch((error) => error);
  const { page } = await visit(home);
  await drop(page, "<i>list.txt", bytes);
  expect(await page.getByRole("alert").textContent()).toBe(message);
  expect(message).toContain("<i>list.txt");
});

test("cancel ends the worker, and the sample runs after it at a phone's width", async () => {
  const { page, errors } = await visit(home, { viewport: { width: 360, height: 700 } });
  const [worker] = await Promise.all([page.waitForEvent("worker"), page.click("#sample")]);
  await Promise.all([worker.waitForEvent("close"), page.getByRole("button", { name: "Cancel" }).click()]);
  expect(await page.locator(".result > *").count()).toBe(0);
  await page.click("#sample");
  await page.waitForFunction(() => document.querySelector("progress").value > 0);
  expect(await page.locator(".result header p").textContent()).toContain("imu.csv, gnss.csv");
  expect([errors, await overflows(page)]).toEqual([[], false]);
});

test("the scenario view shows that the ordinary EKF suffers from a wrong heading, and only from that", async () => {
  const { page, errors } = await visit(`${home}#scenario`);
  const positionErrors = async () => {
    await page.waitForSelector('#scenario-view[aria-busy="false"] table');
    return (await page.locator("td:nth-child(2)").allTextContents()).map(Number);
  };
  const [invariant, ordinary] = await positionErrors();
  expect(await page.locator("td:first-child").allTextContents()).toEqual([
    "Invariant EKF",
    "Ordinary EKF",
    "Sliding window",
  ]);
  expect(ordinary).toBeGreaterThan(5 * invariant);
  await page.fill("#headingError", "0");
  const alike = await positionErrors();
  expect(Math.max(...alike) / Math.min(...alike)).toBeLessThan(1.2);
  expect(errors).toEqual([]);
});
