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
    // Loading the source anew for each file took half of the time. So a test must undo what it stubs.
    isolate: false,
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
            "test/run/optimize/*.test.ts",
          ],
          setupFiles: ["test/support/no-webassembly.ts"],
        },
      },
    ],
  },
});
