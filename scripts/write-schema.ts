// Writes schema/run.schema.json, the configuration's JSON Schema, from the zod schemas that check a configuration.
import fs from "node:fs";
import { fileURLToPath } from "node:url";
import { format } from "prettier";
import { z } from "zod";
import { configSchema } from "../src/run/config/schema.js";

export function jsonSchema(): object {
  const { $schema, ...schema } = z.toJSONSchema(configSchema, {
    // The draft that editors support in full.
    target: "draft-07",
    io: "input",
    override({ jsonSchema }) {
      // zod drops a `default` from whatever converts units, so `optional` gives it another name.
      if (jsonSchema.fallback !== undefined) jsonSchema.default = jsonSchema.fallback;
      delete jsonSchema.fallback;
    },
  });
  const description =
    'One motion model and any number of sensors. Numbers are SI and radians; a string with a unit, such as "80 ms", may stand for one.';
  return { $schema, title: "lienav configuration", description, ...schema };
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  const text = await format(JSON.stringify(jsonSchema()), { parser: "json", printWidth: 120 });
  fs.writeFileSync(new URL("../schema/run.schema.json", import.meta.url), text);
}
