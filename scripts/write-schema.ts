// From the zod schemas that check a configuration and a scenario, writes their JSON Schemas, for editors, and their
// public types, which so have doc comments and do not depend on zod.
import { writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { format } from "prettier";
import { configSchema } from "../src/config/schema.js";
import { scenarioSchema } from "../src/simulate/scenario.js";
import { type JsonSchema, jsonSchemaOf } from "./schema/json-schema.js";
import { commentOf, typeOf } from "./schema/typescript.js";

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
  return ["// Written by `npm run schema`. Do not edit.", SHARED_TYPES, ...declarations].join("\n\n");
}

/** By their paths from the repository's root. */
export async function generatedFiles(): Promise<Record<string, string>> {
  const [run, scenario] = [configSchema, scenarioSchema].map(jsonSchemaOf);
  const texts = {
    "schema/run.schema.json": JSON.stringify(run),
    "schema/scenario.schema.json": JSON.stringify(scenario),
    "src/config/types.ts": typesOf(run, scenario),
  };
  const files: Record<string, string> = {};
  for (const [filepath, text] of Object.entries(texts))
    files[filepath] = await format(text, { filepath, printWidth: 120 });
  return files;
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  for (const [file, text] of Object.entries(await generatedFiles()))
    writeFileSync(new URL(`../${file}`, import.meta.url), text);
}
