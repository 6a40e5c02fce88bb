import fs from "node:fs";
import http from "node:http";
import os from "node:os";
import path from "node:path";
import { chromium } from "playwright-core";
import { afterAll, beforeAll } from "vitest";

const QUIET = ["gpu", "quic", "background-networking", "component-update", "sync"].map((name) => `--disable-${name}`);
const TYPES = { ".html": "text/html", ".js": "text/javascript", ".css": "text/css" };

function findChromium() {
  const places = process.env.PATH.split(path.delimiter).flatMap((folder) =>
    ["chromium", "chromium-browser", "google-chrome"].map((name) => path.join(folder, name)),
  );
  const found = process.env.CHROMIUM ?? places.find((place) => fs.existsSync(place));
  if (!found) throw new Error("These tests need Chromium: install it, or set CHROMIUM to its path.");
  return found;
}

/** For one test file: a scratch folder, and pages that record their errors and requests. */
export function useBrowser() {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), "lienav-"));
  const servers = [];
  let browser;
  beforeAll(async () => {
    browser = await chromium.launch({ executablePath: findChromium(), args: QUIET });
  });
  afterAll(async () => {
    await browser?.close();
    for (const server of servers) server.close();
    fs.rmSync(folder, { recursive: true });
  });

  async function visit(url, options = {}) {
    const context = await browser.newContext({ viewport: { width: 1200, height: 900 }, ...options });
    const page = await context.newPage();
    const [errors, requests] = [[], []];
    page.setDefaultTimeout(120_000);
    page.on("console", (message) => ["error", "warning"].includes(message.type()) && errors.push(message.text()));
    page.on("pageerror", (error) => errors.push(error.message));
    context.on("request", (request) => requests.push(`${request.method()} ${request.url()}`));
    await page.goto(url);
    return { page, errors, requests };
  }

  /** Serves the scratch folder on the loopback address, with this content security policy on every file. */
  async function serve(policy) {
    const server = http.createServer((request, response) => {
      const file = path.join(folder, path.posix.normalize(request.url));
      if (!fs.existsSync(file)) return response.writeHead(404).end();
      const type = TYPES[path.extname(file)] ?? "text/plain";
      response.writeHead(200, { "content-type": type, "content-security-policy": policy }).end(fs.readFileSync(file));
    });
    servers.push(server);
    await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
    return `http://127.0.0.1:${server.address().port}`;
  }

  return { folder, visit, serve };
}

/** For each canvas, the pixels that are coloured, as data is and axes are not: their number and their bounds. */
export function inkOf(page) {
  return page.evaluate(async () => {
    await new Promise((resolve) => requestAnimationFrame(() => requestAnimationFrame(resolve)));
    return Array.from(document.querySelectorAll("canvas"), (canvas) => {
      const copy = new OffscreenCanvas(canvas.width, canvas.height).getContext("2d");
      copy.drawImage(canvas, 0, 0);
      const { data } = copy.getImageData(0, 0, canvas.width, canvas.height);
      const ink = { count: 0, left: Infinity, right: 0, top: Infinity, bottom: 0 };
      for (let i = 0; i < data.length; i += 4) {
        const spread = Math.max(data[i], data[i + 1], data[i + 2]) - Math.min(data[i], data[i + 1], data[i + 2]);
        if (data[i + 3] < 60 || spread < 70) continue;
        const [x, y] = [(i / 4) % canvas.width, Math.floor(i / 4 / canvas.width)];
        ink.count++;
        [ink.left, ink.right] = [Math.min(ink.left, x), Math.max(ink.right, x)];
        [ink.top, ink.bottom] = [Math.min(ink.top, y), Math.max(ink.bottom, y)];
      }
      return ink;
    });
  });
}

export const overflows = (page) => page.evaluate(() => document.documentElement.scrollWidth > innerWidth);
