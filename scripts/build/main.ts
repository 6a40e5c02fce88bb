// npm run build: the library as tsc writes it, and the program as a bundle.
import { spawnSync } from "node:child_process";
import { rmSync } from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";
import { ROOT } from "../entry-points.js";
import { bundleCli } from "./bundle-cli.js";
import "./bundle-viewer.js";

const tsc = createRequire(import.meta.url).resolve("typescript/bin/tsc");
rmSync(path.join(ROOT, "dist"), { recursive: true, force: true });
const { status } = spawnSync(process.execPath, [tsc, "-p", "tsconfig.build.json"], { cwd: ROOT, stdio: "inherit" });
if (status !== 0) process.exit(1);
await bundleCli(path.join(ROOT, "dist/cli"));
