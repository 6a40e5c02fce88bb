import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import { setTimeout } from "node:timers/promises";
import { buildSync } from "esbuild";
import { beforeAll, describe, expect, test } from "vitest";
import { PROGRAM, contents, scratchFolder } from "./support.js";

const at = scratchFolder();
const EARLIER = { "covariance.csv": "t,p_0_0,earlier", "summary.json": '{"version":1,"findings":["earlier"]}' };

function earlierResult() {
  const out = fs.mkdtempSync(at("out-"));
  for (const [name, text] of Object.entries(EARLIER)) fs.writeFileSync(`${out}/${name}`, text);
  return out;
}

// Windows has no signals to send.
describe.skipIf(process.platform === "win32")("a signal", () => {
  test.each(["SIGINT", "SIGTERM", "SIGKILL"])(
    "%s ends a run that is writing, and leaves the folder as it was",
    async (signal) => {
      const out = earlierResult();
      const watcher = fs.watch(out);
      const set = ["estimator.type=inekf", "output.covariance=true"].flatMap((setting) => ["--set", setting]);
      const child = spawn(process.execPath, [PROGRAM, "run", "data/sample/run.json", "--out", out, ...set]);
      const exit = once(child, "exit");
      // The covariances are written during the estimation, to a file that has a name only for a moment.
      const [, name] = await once(watcher, "change").finally(() => watcher.close());
      while (fs.existsSync(`${out}/${name}`)) await setTimeout(1);
      child.kill(signal);
      expect(await exit).toEqual([null, signal]);
      expect(contents(out)).toEqual(EARLIER);
    },
  );

  beforeAll(() => {
    const entryPoints = ["src/node/result-folder.ts"];
    buildSync({ entryPoints, bundle: true, format: "esm", platform: "node", outfile: at("result-folder.mjs") });
  });

  /** Commits two files, in a process that signals itself when the second is half copied, and prints what lay there. */
  function signalDuringCommit(out, signal, preamble = "") {
    const script = `
      import fs from "node:fs";
      import { writeResults } from "./result-folder.mjs";
      const [out, signal] = process.argv.slice(1);
      ${preamble}
      function watch() {
        const hidden = fs.readdirSync(out).filter((name) => name.startsWith("."));
        if (hidden.length < 2) return setImmediate(watch).unref();
        fs.writeSync(1, "signalled");
        process.kill(process.pid, signal);
      }
      await writeResults(out, [], (results) => {
        results.writeJson("summary.json", { version: 1, findings: [] });
        results.write("covariance.csv", "t,p_0_0,".padEnd(8e6, "0"));
        setImmediate(watch);
      });
      if (process.listenerCount("SIGHUP")) throw new Error("A listener was left.");`;
    const args = ["--input-type=module", "-e", script, out, signal];
    return spawnSync(process.execPath, args, { cwd: at(), encoding: "utf8" });
  }

  test.each(["SIGINT", "SIGTERM"])("%s while the files take their names leaves the folder as it was", (signal) => {
    const out = earlierResult();
    expect(signalDuringCommit(out, signal)).toMatchObject({ signal, stdout: "signalled" });
    expect(contents(out)).toEqual(EARLIER);
  });

  test("is left to a program that listens for it", () => {
    const [goesOn, exits] = [earlierResult(), earlierResult()];
    expect(signalDuringCommit(goesOn, "SIGINT", "process.on(signal, () => {});")).toMatchObject({
      status: 0,
      stdout: "signalled",
    });
    expect(Object.values(contents(goesOn)).map(({ length }) => length)).toEqual([8e6, 37]);
    expect(signalDuringCommit(exits, "SIGINT", "process.on(signal, () => process.exit(7));").status).toBe(7);
    expect(contents(exits)).toEqual(EARLIER);
  });

  test("that cannot be caught leaves copies, which the next result removes", () => {
    const out = earlierResult();
    signalDuringCommit(out, "SIGKILL");
    expect(fs.readdirSync(out)).toHaveLength(4);
    signalDuringCommit(out, "SIGCONT");
    expect(fs.readdirSync(out)).toEqual(Object.keys(EARLIER));
  });
});
