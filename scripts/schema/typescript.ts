// A JSON Schema as TypeScript, with its descriptions as doc comments.
import type { JsonSchema } from "./json-schema.js";

/** Nodes that are printed as a name, because they are declared apart. */
type NameOf = (node: JsonSchema) => string | undefined;

export function commentOf({ description, default: fallback }: JsonSchema): string {
  const isEmpty = fallback === undefined || JSON.stringify(fallback) === "{}";
  return `/** ${description}${isEmpty ? "" : ` Default: ${JSON.stringify(fallback).replaceAll(",", ", ")}.`} */`;
}

/** Prettier does not wrap comments, and their indentation is known only after it has run. */
export function wrapComments(code: string, width: number): string {
  return code.replace(/^( *)\/\*\* (.*) \*\/$/gm, (comment, indent: string, text: string) => {
    if (comment.length <= width) return comment;
    const lines = text.match(RegExp(`\\S.{0,${width - indent.length - 4}}(?= |$)`, "g"))!;
    return ["/**", ...lines.map((line) => ` * ${line}`), " */"].map((line) => indent + line).join("\n");
  });
}

/** The node itself is spelt out; those within it may be named. */
export function typeOf(node: JsonSchema, nameOf: NameOf): string {
  const inner = (child: unknown): string => nameOf(child as JsonSchema) ?? typeOf(child as JsonSchema, nameOf);
  const { properties, required = [], items } = node;
  const branches = node.oneOf ?? node.anyOf;
  const values = node.enum ?? (node.const === undefined ? undefined : [node.const]);
  if (branches) return branches.map(inner).join(" | ");
  if (values) return values.map((value) => JSON.stringify(value)).join(" | ");
  if (Array.isArray(items)) return `[${items.map(inner).join(", ")}]`;
  if (items) return `(${inner(items)})[]`;
  if (properties) {
    const keys = Object.entries(properties as Record<string, JsonSchema>).map(
      ([key, child]) => `${commentOf(child)}\n${key}${required.includes(key) ? "" : "?"}: ${inner(child)};`,
    );
    return `{\n${keys.join("\n")}\n}`;
  }
  if (node.type === "object") return `Record<string, ${inner(node.additionalProperties)}>`;
  return [node.type].flat().join(" | ").replace("integer", "number");
}
