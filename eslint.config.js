import js from "@eslint/js";
import { builtinModules } from "node:module";
import tseslint from "typescript-eslint";

// A folder of src imports from the rows below its own only.
const LAYERS = [
  ["cli", "web"],
  ["node"],
  ["report"],
  ["run"],
  ["io", "sim", "analysis"],
  ["graph"],
  ["filter"],
  ["models"],
  ["solver"],
  ["lie", "geodesy"],
  ["linalg"],
  ["core"],
];
const MAY_USE_NODE = ["cli", "node"];

function layerRule(folder, row) {
  const forbidden = LAYERS.slice(0, row + 1)
    .flat()
    .filter((other) => other !== folder);
  const patterns = [
    { regex: `^(\\.\\./)+(${forbidden.join("|")})/`, message: `src/${folder} may import from lower layers only.` },
    { regex: "^lienav(/|$)", message: "Inside src, import the module itself." },
  ];
  if (!MAY_USE_NODE.includes(folder)) {
    patterns.push({ regex: `^(node:|(${builtinModules.join("|")})$)`, message: "This layer must run in a browser." });
  }
  return {
    files: [`src/${folder}/**/*.ts`],
    rules: {
      "no-restricted-imports": ["error", { patterns }],
      "no-restricted-globals": MAY_USE_NODE.includes(folder) ? "off" : ["error", "process", "Buffer"],
    },
  };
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
  LAYERS.flatMap((folders, row) => folders.map((folder) => layerRule(folder, row))),
);
