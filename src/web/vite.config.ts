import { defineConfig } from "vite";

export default defineConfig({
  // Relative addresses, so that the files can be hosted under any path.
  base: "./",
  worker: { format: "es" },
  // Otherwise the worker's libraries are found only at first use, which reloads the page.
  optimizeDeps: { entries: ["index.html", "worker.ts"] },
  build: { outDir: "../../out/web", emptyOutDir: true },
});
