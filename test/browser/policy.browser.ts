import fs from "node:fs";
import path from "node:path";
import { build } from "esbuild";
import { expect, test } from "vitest";
import { useBrowser } from "./support.js";
import { workload } from "./workload.js";

const { folder, visit, serve } = useBrowser();

const MAIN = `
  import { workload } from "./workload.js";
  const isBlocked = (attempt) => { try { attempt(); return false; } catch { return true; } };
  const emptyModule = Uint8Array.of(0, 97, 115, 109, 1, 0, 0, 0);
  const blocked = [() => new Function(""), () => new WebAssembly.Module(emptyModule)].map(isBlocked);
  const show = (result) => (document.body.textContent = JSON.stringify({ blocked, result }));
  workload().then(show, (error) => show(String(error)));`;

test("the library gives Node's results under a policy that allows neither eval nor WebAssembly", async () => {
  const stdin = { contents: MAIN, resolveDir: "test/browser", loader: "ts" };
  await build({ stdin, bundle: true, tsconfig: "tsconfig.json", outfile: path.join(folder, "main.js") });
  fs.writeFileSync(path.join(folder, "index.html"), '<meta charset="utf-8"><script defer src="main.js"></script>');
  const { page } = await visit(`${await serve("default-src 'self'")}/index.html`);
  const { blocked, result } = JSON.parse(await page.getByText("blocked").textContent());
  expect(blocked).toEqual([true, true]);
  expect(result).toEqual((await workload()).map((value) => expect.closeTo(value, 6)));
  expect(result.slice(0, 2)).toEqual([expect.closeTo(1, 5), expect.closeTo(1, 5)]);
});
