import { defineConfig } from "vitest/config";
import base from "../../vitest.config.js";

export default defineConfig({
  resolve: base.resolve,
  test: { include: ["test/browser/*.browser.ts"], testTimeout: 180_000, hookTimeout: 180_000, fileParallelism: false },
});
