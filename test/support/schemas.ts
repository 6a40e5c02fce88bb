import { createRequire } from "node:module";
import { readPage } from "./markdown.js";

/** ESLint's own, which is version 6 and reads draft 7, wherever npm has put it. */
export const Ajv = createRequire(createRequire(import.meta.url).resolve("eslint"))("ajv");

export const SCHEMAS = Object.fromEntries(
  ["run", "scenario"].map((name) => [name, JSON.parse(readPage(`schema/${name}.schema.json`))]),
);

const ajv = new Ajv();

/** What a validator other than ours has against a file. */
export function schemaFaults(name, content) {
  return ajv.validate(SCHEMAS[name], content)
    ? []
    : ajv.errors.map(({ dataPath, message }) => `${dataPath} ${message}`);
}
