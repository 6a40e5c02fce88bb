import Ajv from "ajv";
import { readPage } from "./markdown.js";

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
