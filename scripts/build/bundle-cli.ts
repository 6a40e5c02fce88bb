import { readFileSync, readdirSync, writeFileSync } from "node:fs";
import path from "node:path";
import { type Metafile, type Plugin, build } from "esbuild";
import { ROOT } from "../entry-points.js";

/** The dependencies that most commands load. The rest, such as those of the formats, load from node_modules. */
const INLINED = ["zod", "jsonc-parser", "fastest-levenshtein", "ml-matrix", "mathjs"];

/** esbuild keeps the whole of a module that is imported on demand. Of mathjs, src/catalog/units.ts needs a tenth. */
const unitsOfMathjs: Plugin = {
  name: "units of mathjs",
  setup(bundler) {
    bundler.onResolve({ filter: /^mathjs$/ }, ({ kind }) =>
      kind === "dynamic-import" ? { path: "mathjs", namespace: "units" } : undefined,
    );
    bundler.onLoad({ filter: /^mathjs$/, namespace: "units" }, () => ({
      contents: 'export { create, createUnitDependencies, unitDependencies } from "mathjs";',
      resolveDir: ROOT,
    }));
  },
};

/** The licences and notices of the packages whose code is in the bundle. */
function licencesOf({ outputs }: Metafile): string {
  const inputs = Object.values(outputs).flatMap(({ inputs }) => Object.keys(inputs));
  const folders = new Set(inputs.flatMap((file) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(file)?.[0] ?? []));
  const sections = [...folders].sort().map((folder) => {
    const read = (name: string): string => readFileSync(path.resolve(ROOT, folder, name), "utf8");
    const { name, version } = JSON.parse(read("package.json")) as { name: string; version: string };
    const files = readdirSync(path.resolve(ROOT, folder)).filter((file) => /^(licen[cs]e|notice)/i.test(file));
    if (!files.length) throw new Error(`${name} has no licence file, so it cannot be inlined.`);
    return [`${name} ${version}`, ...files.map((file) => read(file).trim())].join("\n\n");
  });
  return ["The files of this folder include code of these packages.", ...sections].join(`\n\n${"-".repeat(80)}\n`);
}

/**
 * Bundles the `lienav` program into `folder`, two levels below the package's root, since Node takes far longer over
 * hundreds of modules than over a few. What the source imports on demand stays a file of its own.
 */
export async function bundleCli(folder: string): Promise<void> {
  const { dependencies } = JSON.parse(readFileSync(path.join(ROOT, "package.json"), "utf8")) as {
    dependencies: Record<string, string>;
  };
  const { metafile } = await build({
    absWorkingDir: ROOT,
    entryPoints: ["src/cli/main.ts", "src/node/*-worker.ts"],
    // All in one folder, where the pool looks for its workers.
    entryNames: "[name]",
    outdir: folder,
    bundle: true,
    splitting: true,
    format: "esm",
    platform: "node",
    target: "node20",
    mainFields: ["module", "main"],
    external: Object.keys(dependencies).filter((name) => !INLINED.includes(name)),
    // Inlined CommonJS modules require Node's own.
    banner: {
      js: 'import { createRequire as requireFrom } from "node:module";\nconst require = requireFrom(import.meta.url);',
    },
    plugins: [unitsOfMathjs],
    metafile: true,
    logLevel: "warning",
  });
  writeFileSync(path.join(folder, "THIRD-PARTY-LICENSES.txt"), `${licencesOf(metafile)}\n`);
}
