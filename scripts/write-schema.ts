// From the zod schemas that check a configuration and a scenario, writes their JSON Schemas, for editors, and their
// public types, which so have doc comments and do not depend on zod. From the descriptors, writes the choices of the
// flags and the page, and the docs' tables.
import { readFileSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { format } from "prettier";
import { ESTIMATORS, MOTIONS, SENSORS } from "../src/catalog/index.js";
import { configSchema } from "../src/config/schema.js";
import { scenarioSchema } from "../src/simulate/scenario.js";
import { type JsonSchema, jsonSchemaOf } from "./schema/json-schema.js";
import { tableOf, withTables } from "./schema/tables.js";
import { commentOf, typeOf, wrapComments } from "./schema/typescript.js";

const NOTICE = "// Written by `npm run schema`. Do not edit.";
const WIDTH = 120;

const SHARED_TYPES = `
/** A number in SI units and radians, or a string with a unit, such as "80 ms" or "150 ug/sqrt(Hz)". */
export type Quantity = number | string;

/** A model's parameter that is estimated, as a part of the state. */
export interface EstimatedConfig {
  /** The first guess. */
  value: Quantity | Quantity[];
  /** Its standard deviation: one, or one for each component. */
  sigma: Quantity | Quantity[];
  /** How fast it drifts, in its own unit per √s. Default: 0. */
  walk?: Quantity | Quantity[];
}`;

function typesOf(run: JsonSchema, scenario: JsonSchema): string {
  const { motion, sensors, estimator } = run.properties as Record<string, JsonSchema>;
  const declared = Object.entries<JsonSchema>({
    RunConfig: run,
    MotionConfig: motion,
    SensorConfig: { ...(sensors.items as JsonSchema), description: "One of a configuration's sensors." },
    EstimatorConfig: estimator,
    Scenario: scenario,
  });
  const nameOf = ({ pattern, properties, oneOf }: JsonSchema): string | undefined => {
    if (pattern) return "Quantity";
    if (properties?.walk) return "EstimatedConfig";
    return oneOf && declared.find(([, node]) => JSON.stringify(node.oneOf) === JSON.stringify(oneOf))?.[0];
  };
  const declarations = declared.map(([name, node]) => {
    const head = node.properties ? `interface ${name}` : `type ${name} =`;
    return `${commentOf(node)}\nexport ${head} ${typeOf(node, nameOf)}`;
  });
  return [NOTICE, SHARED_TYPES, ...declarations].join("\n\n");
}

/** By their paths from the repository's root. */
export async function generatedFiles(): Promise<Record<string, string>> {
  const [run, scenario] = [configSchema, scenarioSchema].map(jsonSchemaOf);
  const { motion, sensors, estimator } = run.properties as Record<string, JsonSchema>;
  const page = (name: string, ...tables: string[]): [string, string] => [
    name,
    withTables(readFileSync(new URL(`../${name}`, import.meta.url), "utf8").replaceAll("\r\n", "\n"), tables),
  ];
  const titles = Object.fromEntries(Object.entries(ESTIMATORS).map(([type, { title }]) => [type, title]));
  const texts = {
    ...Object.fromEntries([
      page("docs/models.md", tableOf(motion, MOTIONS), tableOf(sensors.items as JsonSchema, SENSORS)),
      page("docs/configuration.md", tableOf(estimator, ESTIMATORS)),
    ]),
    "src/config/choices.ts": `${NOTICE} It is apart from the catalog so that --help loads no estimator.\n
      export const ESTIMATOR_TITLES = ${JSON.stringify(titles)};`,
    "schema/run.schema.json": JSON.stringify(run),
    "schema/scenario.schema.json": JSON.stringify(scenario),
    "src/config/types.ts": typesOf(run, scenario),
  };
  const files: Record<string, string> = {};
  for (const [filepath, text] of Object.entries(texts)) {
    const formatted = await format(text, { filepath, printWidth: WIDTH });
    files[filepath] = filepath.endsWith(".ts") ? wrapComments(formatted, WIDTH) : formatted;
  }
  return files;
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  for (const [file, text] of Object.entries(await generatedFiles()))
    writeFileSync(new URL(`../${file}`, import.meta.url), text);
}
