import js from "@eslint/js";
import { readFileSync } from "node:fs";
import { builtinModules } from "node:module";
import { URL } from "node:url";
import tseslint from "typescript-eslint";

// A folder of src imports from the rows below its own only.
const LAYERS = [
  ["cli", "web"],
  ["node"],
  ["report"],
  ["fuse"],
  ["tune", "simulate"],
  ["run"],
  ["config"],
  ["catalog"],
  ["navigation"],
  ["problems", "analysis"],
  ["io"],
  ["graph"],
  ["filter"],
  ["estimation"],
  ["models"],
  ["solver"],
  ["lie", "geodesy"],
  ["linalg"],
  ["core"],
];
const MAY_USE_NODE = ["cli", "node"];

// The package's entry points gather public names from any layer.
const ENTRY_POINTS = Object.values(JSON.parse(readFileSync(new URL("package.json", import.meta.url), "utf8")).exports)
  .flatMap((target) => target.default ?? [])
  .map((file) => file.replace("./dist/", "src/").replace(/\.js$/, ".ts"));

const importsFrom = (folders) => `^(\\.\\./)+(${folders.join("|")})/`;

function layerRules(folder, row) {
  const isPortable = !MAY_USE_NODE.includes(folder);
  const patterns = [{ regex: "^lienav(/|$)", message: "Inside src, import the module itself." }];
  if (isPortable) {
    patterns.push({ regex: `^(node:|(${builtinModules.join("|")})$)`, message: "This layer must run in a browser." });
  }
  if (folder === "navigation") {
    patterns.push({ regex: `${importsFrom(["io"])}|^zod(/|$)`, message: "src/navigation knows no file or schema." });
  }
  const notBelow = LAYERS.slice(0, row + 1)
    .flat()
    .filter((other) => other !== folder);
  const layering = { regex: importsFrom(notBelow), message: `src/${folder} may import from lower layers only.` };
  const files = [`src/${folder}/**/*.ts`];
  return [
    {
      files,
      rules: {
        "no-restricted-imports": ["error", { patterns }],
        "no-restricted-globals": isPortable ? ["error", "process", "Buffer"] : "off",
      },
    },
    {
      files,
      ignores: ENTRY_POINTS,
      rules: { "no-restricted-imports": ["error", { patterns: [layering, ...patterns] }] },
    },
  ];
}

export default tseslint.config(
  { ignores: ["dist", "out", "**/*.generated.ts", "src/linalg/assembly"] },
  js.configs.recommended,
  tseslint.configs.recommended,
  {
    files: ["src/**/*.ts"],
    extends: [tseslint.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: { "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }] },
  },
  {
    // Compiles automatic derivatives. The text is made of fixed words and numbers only, and there is an interpreter
    // for pages whose content security policy forbids compiling.
    files: ["src/solver/automatic/execute.ts"],
    rules: { "@typescript-eslint/no-implied-eval": "off" },
  },
  LAYERS.flatMap((folders, row) => folders.flatMap((folder) => layerRules(folder, row))),
);
