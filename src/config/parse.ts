import { type ParseError, parse, printParseErrorCode, visit } from "jsonc-parser";
import type { ZodType } from "zod";
import { checkVersion } from "../core/checks.js";
import { InputError } from "../core/errors.js";
import type { InputFile } from "../io/file.js";
import { readText } from "../io/text/decode.js";
import { checkNesting, tooDeep } from "../io/text/nesting.js";
import { describeIssue, explainIssues } from "./explain.js";
import { type CheckedConfig, configSchema } from "./schema.js";

const MAX_CONFIG_BYTES = 1 << 20;
const MAX_LINES_SHOWN = 6;

type Container = Record<string, unknown>;

function isContainer(value: unknown): value is Container {
  return typeof value === "object" && value !== null;
}

/** A parser keeps the last value of a repeated key, and the first would be lost without a word. */
function refuseRepeatedKeys(name: string, text: string): void {
  const linesOfKeys: Map<string, number>[] = [];
  visit(
    text,
    {
      onObjectBegin: () => void linesOfKeys.push(new Map()),
      onObjectEnd: () => void linesOfKeys.pop(),
      onObjectProperty(key, _offset, _length, line, _character, pathOf) {
        const lines = linesOfKeys[linesOfKeys.length - 1];
        const first = lines.get(key);
        lines.set(key, line + 1);
        if (first === undefined) return;
        const found = `"${[...pathOf(), key].join(".")}" is given twice, first in line ${first}`;
        throw new InputError("configuration", `${name}, line ${line + 1}: ${found}. Keep one.`);
      },
    },
    { allowTrailingComma: true },
  );
}

/** Reads JSON, with comments and trailing commas allowed. */
export function readJson(file: InputFile): unknown {
  const text = readText(file, MAX_CONFIG_BYTES);
  const errors: ParseError[] = [];
  let value: unknown;
  try {
    value = parse(text, errors, { allowTrailingComma: true });
  } catch (error) {
    if (error instanceof RangeError) throw tooDeep(file.name);
    throw error;
  }
  checkNesting(file.name, value);
  if (!errors.length) {
    refuseRepeatedKeys(file.name, text);
    return value;
  }
  const line = text.slice(0, errors[0].offset).split(/\r\n?|\n/).length;
  const cause = printParseErrorCode(errors[0].error)
    .replace(/\B[A-Z]/g, " $&")
    .toLowerCase();
  throw new InputError("configuration", `${file.name}, line ${line}: not valid JSON (${cause}).`);
}

/** Reads a configuration: as YAML or JSON if its name says so, and else by how it begins. */
export async function readConfig(file: InputFile): Promise<unknown> {
  const beginsLikeJson = (): boolean => /^\s*[{/]/.test(readText(file, MAX_CONFIG_BYTES));
  if (!/\.ya?ml$/i.test(file.name) && (/\.jsonc?$/i.test(file.name) || beginsLikeJson())) return readJson(file);
  const { readYaml } = await import("../io/text/yaml.js");
  return readYaml(file, "configuration");
}

/** Applies one `a.b=value` in place. Lists are indexed as `sensors.0` or `sensors[0]`; a value is JSON, or else text. */
export function applySetting(config: unknown, setting: string): void {
  const refuse = (cause: string): never => {
    throw new InputError("configuration", `--set ${setting}: ${cause}.`);
  };
  const [, path, text] =
    /^([^=]+)=(.*)$/s.exec(setting) ?? refuse("expected KEY=VALUE, such as estimator.type=smoother");
  const keys = path
    .trim()
    .replace(/\[(\d+)\]/g, ".$1")
    .split(".");
  let holder = config;
  for (const [depth, key] of keys.entries()) {
    const where = keys.slice(0, depth).join(".") || "the configuration";
    if (!isContainer(holder)) return refuse(`${where} is ${JSON.stringify(holder)}, which has no keys`);
    if (!key || key in Object.prototype) refuse(`"${key}" is not a key`);
    if (Array.isArray(holder) && !(/^\d+$/.test(key) && Number(key) <= holder.length)) {
      refuse(`${where} is a list of ${holder.length}, indexed from 0`);
    }
    if (depth < keys.length - 1) holder = holder[key] ??= {};
    else holder[key] = valueOf(text);
  }
}

function valueOf(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return text.trim() && Number.isFinite(Number(text)) ? Number(text) : text;
  }
}

/** Checks a configuration and converts its units. `source` is what messages call it. */
export function checkConfig(config: unknown, source = "The configuration"): Promise<CheckedConfig> {
  return checkAgainst(configSchema, config, source);
}

/** Checks any of our stored formats. */
export async function checkAgainst<Checked>(
  schema: ZodType<Checked>,
  config: unknown,
  source: string,
): Promise<Checked> {
  // First, since a newer format may hold anything.
  if (isContainer(config) && typeof config.version === "number") checkVersion(config, source);
  const result = await schema.safeParseAsync(config, { error: describeIssue });
  if (result.success) return result.data;
  const lines = explainIssues(result.error.issues, config);
  const more = lines.length > MAX_LINES_SHOWN ? [`and ${lines.length - MAX_LINES_SHOWN} more`] : [];
  throw new InputError(
    "configuration",
    [`${source} is wrong:`, ...lines.slice(0, MAX_LINES_SHOWN), ...more].join("\n  "),
  );
}
