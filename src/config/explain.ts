// Turns zod's issues into lines that say where, what was found and what would be right.
import { distance } from "fastest-levenshtein";
import * as z from "zod";

type Issue = z.core.$ZodIssue;

const TYPE_NAMES: Record<string, string> = {
  array: "a list",
  object: "an object",
  int: "a whole number",
  boolean: "true or false",
};

function pathText(path: readonly PropertyKey[]): string {
  return path.map((key, i) => (typeof key === "number" ? `[${key}]` : `${i ? "." : ""}${String(key)}`)).join("");
}

function found(value: unknown): string {
  if (value === undefined) return "missing";
  const text = typeof value === "number" ? String(value) : JSON.stringify(value);
  return `found ${text.length > 60 ? `${text.slice(0, 60)}…` : text}`;
}

function valueAt(root: unknown, path: readonly PropertyKey[]): unknown {
  return path.reduce((value, key) => (value as Record<PropertyKey, unknown> | undefined)?.[key], root);
}

/** zod's error map: only here is the schema that raised an issue at hand, and with it the keys that it knows. */
export function describeIssue(issue: z.core.$ZodRawIssue): string | undefined {
  if (issue.code !== "unrecognized_keys" || !(issue.inst instanceof z.ZodObject)) return undefined;
  const known = Object.keys(issue.inst.shape);
  const advise = (key: string): string => {
    const apart = (other: string): number => distance(key.slice(0, 100).toLowerCase(), other.toLowerCase());
    const nearest = known.reduce((best, next) => (apart(next) < apart(best) ? next : best));
    const others = 2 * apart(nearest) > nearest.length ? ` The keys here are ${known.join(", ")}.` : "";
    return `unknown key ${JSON.stringify(key)}; did you mean "${nearest}"?${others}`;
  };
  return issue.keys.map(advise).join(" ");
}

/** The types that a union's branch would have taken, if it failed only because the value has another type. */
function expectedTypes([issue, ...others]: Issue[]): string[] | undefined {
  if (others.some(({ path }) => path.length) || issue.path.length) return undefined;
  if (issue.code === "invalid_type") return [TYPE_NAMES[issue.expected] ?? `a ${issue.expected}`];
  if (issue.code !== "invalid_union" || !issue.errors.length) return undefined;
  const branches = issue.errors.map(expectedTypes);
  return branches.every((types) => types !== undefined) ? branches.flat() : undefined;
}

function expectation(issue: Issue): string | undefined {
  const choices = (values: readonly unknown[]): string =>
    values.flatMap((value) => (value === undefined ? [] : JSON.stringify(value))).join(" or ");
  if (issue.code === "invalid_value") return choices(issue.values);
  if (issue.code === "invalid_union" && "options" in issue && Array.isArray(issue.options))
    return choices(issue.options);
  if (issue.code !== "too_small" && issue.code !== "too_big")
    return expectedTypes([{ ...issue, path: [] }])?.join(" or ");
  const limit = issue.code === "too_small" ? issue.minimum : issue.maximum;
  if (issue.origin === "array") return `${limit} numbers`;
  if (issue.origin === "string") return "some text";
  if (issue.code === "too_big") return `at most ${limit}`;
  return `${issue.inclusive ? "at least" : "more than"} ${limit}`;
}

export function explainIssues(issues: readonly Issue[], config: unknown, prefix: PropertyKey[] = []): string[] {
  return issues.flatMap((issue) => {
    const path = [...prefix, ...issue.path];
    const meant = issue.code === "invalid_union" && issue.errors.find((branch) => !expectedTypes(branch));
    if (meant) return explainIssues(meant, config, path);
    const expected = expectation(issue);
    const text = expected ? `${found(valueAt(config, path))}, expected ${expected}` : issue.message;
    return [path.length ? `${pathText(path)}: ${text}` : text];
  });
}
