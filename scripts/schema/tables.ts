// The docs' tables of the types of motion, sensor and estimator, from their descriptors and their JSON Schemas.
import type { JsonSchema } from "./json-schema.js";

/** The keys that configuration.md explains once for all types. */
const COMMON = ["type", "file", "topic", "columns", "units", "name", "gate", "loss", "delay"];

const objectsOf = (node: JsonSchema): JsonSchema[] =>
  node.properties ? [node] : ((node.oneOf ?? node.anyOf ?? []) as JsonSchema[]).flatMap(objectsOf);

/** Bold if it is required, and with a dagger if it may be estimated. */
function keysOf({ properties = {}, required = [] }: JsonSchema, prefix = "", isNeeded = true): string[] {
  return Object.entries(properties as Record<string, JsonSchema>).flatMap(([key, node]) => {
    const [isRequired, [object]] = [isNeeded && required.includes(key), objectsOf(node)];
    if (COMMON.includes(prefix + key)) return [];
    if (object && !object.properties?.walk) return keysOf(object, `${prefix}${key}.`, isRequired);
    const bold = isRequired ? "**" : "";
    return `${bold}\`${prefix}${key}\`${bold}${object ? "†" : ""}`;
  });
}

export function tableOf(union: JsonSchema, descriptors: Record<string, object>): string {
  const rows = objectsOf(union).map((variant) => {
    const { const: type, description = "" } = variant.properties!.type as JsonSchema;
    const { factory } = descriptors[String(type)] as { factory?: { name: string } };
    const what = description.replace(/\bt(,\w+)+/g, "`$&`");
    return [`\`${type}\``, factory ? `${what} In a program: \`${factory.name}\`.` : what, keysOf(variant).join(", ")];
  });
  const lines = [["`type`", "What", "Keys"], ["-", "-", "-"], ...rows];
  return lines.map((cells) => `| ${cells.join(" | ")} |`).join("\n");
}

/** The page with these in place of its tables whose first column is `type`, in order. */
export function withTables(page: string, tables: string[]): string {
  let next = 0;
  return page.replace(/^\| `type` .*(\n\|.*)*/gm, () => tables[next++]);
}
