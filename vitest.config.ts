import { fileURLToPath } from "node:url";
import { defineConfig } from "vitest/config";

const source = fileURLToPath(new URL("./src", import.meta.url));

export default defineConfig({
  resolve: {
    alias: [
      { find: /^lienav$/, replacement: `${source}/index.ts` },
      { find: /^lienav\/(\w+)$/, replacement: `${source}/$1/index.ts` },
    ],
  },
  test: {
    testTimeout: 120_000,
    maxWorkers: "100%",
    // Files share their worker's modules, since loading the source anew costs more than most files' tests.
    isolate: false,
    unstubGlobals: true,
    restoreMocks: true,
    projects: [
      {
        extends: true,
        test: { name: "all", include: ["test/**/*.test.ts"], globalSetup: "test/cli/folders.setup.ts" },
      },
      {
        extends: true,
        test: {
          name: "without WebAssembly",
          include: [
            "test/linalg/*.test.ts",
            "test/solver/{linear-solvers,covariance}.test.ts",
            "test/problems/*.test.ts",
          ],
          setupFiles: ["test/support/no-webassembly.ts"],
        },
      },
    ],
  },
});
