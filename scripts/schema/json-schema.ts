import * as z from "zod";

export type JsonSchema = z.core.JSONSchema.BaseSchema;

/** What a file may hold as it is written, in draft 7, which editors support in full. */
export function jsonSchemaOf(schema: z.ZodType): JsonSchema {
  const { $schema, title, description, ...rest } = z.toJSONSchema(schema, {
    target: "draft-07",
    io: "input",
    override({ jsonSchema }) {
      // zod drops a `default` from whatever converts units, so `optional` gives it another name.
      if (jsonSchema.fallback !== undefined) jsonSchema.default = jsonSchema.fallback;
      delete jsonSchema.fallback;
    },
  });
  return { $schema, title, description, ...rest };
}
