import { Lexer, LineCounter, Parser, parseDocument } from "yaml";
import { InputError, type InputErrorCode } from "../../core/errors.js";
import type { InputFile } from "../file.js";
import { readText } from "./decode.js";
import { MAX_NESTING, checkNesting, tooDeep } from "./nesting.js";

export const MAX_YAML_BYTES = 1 << 17;
const MAX_ALIASES = 100;

/** The parser's first stage is not recursive, so it can measure the depth before the second runs into it. */
function checkSourceNesting(name: string, text: string): void {
  const parser = new Parser();
  for (const lexeme of new Lexer().lex(text)) {
    Array.from(parser.next(lexeme));
    if (parser.stack.length > 2 * MAX_NESTING) throw tooDeep(name);
  }
}

/** A small YAML file as plain data. `code` is for the error if it is not valid. */
export function readYaml(file: InputFile, code: InputErrorCode, { uniqueKeys = true } = {}): unknown {
  // OpenCV, and so EuRoC, begins a file with a directive that is not YAML.
  const text = readText(file, MAX_YAML_BYTES)
    .replace(/\r\n?/g, "\n")
    .replace(/^%YAML:.*/, "");
  checkSourceNesting(file.name, text);
  const lineCounter = new LineCounter();
  const document = parseDocument(text, {
    lineCounter,
    uniqueKeys,
    prettyErrors: false,
    merge: true,
    logLevel: "error",
  });
  const [error] = document.errors;
  if (error) {
    throw new InputError(
      code,
      `${file.name}, line ${lineCounter.linePos(error.pos[0]).line}: not valid YAML (${error.message}).`,
    );
  }
  let value: unknown;
  try {
    value = document.toJS({ maxAliasCount: MAX_ALIASES });
  } catch (failure) {
    const { message } = failure as Error;
    if (!/alias count/.test(message)) throw new InputError(code, `${file.name}: not valid YAML (${message}).`);
    throw new InputError("too-large", `${file.name} expands more than ${MAX_ALIASES} aliases.`);
  }
  checkNesting(file.name, value);
  return value;
}
