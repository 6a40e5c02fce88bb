// Columns and units that a user states for several files at once, as the commands' flags do.
import { InputError } from "../../core/errors.js";
import type { Finding } from "../../core/findings.js";
import type { InputFile, InputSource } from "../file.js";
import type { TableOptions } from "../table/columns.js";
import { spelling } from "../table/units.js";
import { textHead } from "../text/decode.js";

/** Each text is `KEY=VALUE,KEY=VALUE…`, after `FILE:` if it is for one file. */
export interface TableFlags {
  columns?: readonly string[];
  units?: readonly string[];
}

interface Statement {
  flag: keyof TableFlags;
  file: string | undefined;
  key: string;
  value: string | number;
}

const baseName = (file: string): string => file.replace(/^.*[/\\]/, "");
const textOf = ({ flag, file, key, value }: Statement): string => `--${flag} ${file ? `${file}:` : ""}${key}=${value}`;

function parseFlag(flag: keyof TableFlags, text: string): Statement[] {
  const [, file, list] = /^(?:([^=]+):)?(\w+=.+)$/s.exec(text) ?? [];
  if (!list) {
    const example = flag === "columns" ? "t=clock,gx=2" : "t=ms,gx=deg/s";
    throw new InputError("invalid-argument", `--${flag} ${text}: expected [FILE:]KEY=VALUE, such as ${example}.`);
  }
  return list.split(/,\s*(?=\w+=)/).map((pair) => {
    const [key, value] = pair.split(/=(.*)/s);
    return { flag, file, key, value: flag === "columns" && /^[1-9]\d*$/.test(value) ? Number(value) : value };
  });
}

export class StatedOptions {
  private readonly statements: Statement[];
  private readonly used = new Set<Statement>();

  /** @param isOneFile Whether there is only one file that the flags can mean. */
  constructor(
    flags: TableFlags,
    private readonly isOneFile: boolean,
  ) {
    this.statements = (["columns", "units"] as const).flatMap(
      (flag) => flags[flag]?.flatMap((text) => parseFlag(flag, text)) ?? [],
    );
    // Any table has a second column, so a position would be applied to the wrong file too.
    const position = this.statements.find(({ file, value }) => !isOneFile && !file && typeof value === "number");
    if (!position) return;
    const advice = `With several files, say which: ${textOf({ ...position, file: "FILE" })}.`;
    throw new InputError("invalid-argument", `${textOf(position)} gives a position. ${advice}`);
  }

  /** What is stated for these keys of a file, or for all. */
  peek(file: InputFile, keys?: readonly string[]): TableOptions {
    return optionsOf(this.select(file, keys, undefined));
  }

  /** As `peek`, for a file that is then read so. `place` is its path, where that is known. */
  take(file: InputSource, keys?: readonly string[], place?: string): TableOptions {
    const statements = this.select(file, keys, place);
    for (const statement of statements) this.used.add(statement);
    return optionsOf(statements);
  }

  /** Refuses a flag that nothing took, such as one with a mistyped key. `unread` says what was not read, and why. */
  checkUsed(unread: readonly Finding[] = []): void {
    const unused = this.statements.find((statement) => !this.used.has(statement));
    if (!unused) return;
    const advice = "The keys are the plain tables' names, such as t, gx or lat.";
    const lines = [
      `${textOf(unused)} fits none of the tables that were read. ${advice}`,
      ...unread.map(({ message }) => message),
    ];
    throw new InputError("unknown-name", lines.join("\n"));
  }

  private select(input: InputSource, keys: readonly string[] | undefined, place: string | undefined): Statement[] {
    const isNamed = (file: string): boolean =>
      (place ? [place, baseName(place)] : [input.name, baseName(input.name)]).includes(file) ||
      (!place && `/${file.replaceAll("\\", "/")}`.endsWith(`/${input.name}`));
    const hasName = (name: string): boolean =>
      "files" in input ||
      textHead(input)
        .split(/[\r\n,;|\t]/)
        .some((cell) =>
          [cell, cell.replace(/[[(].*/, ""), ...cell.split(" ")].some((text) => spelling(text) === spelling(name)),
        );
    return this.statements.filter(({ flag, file, key, value }) => {
      if (keys && !keys.includes(key)) return false;
      return file ? isNamed(file) : this.isOneFile || flag === "units" || hasName(String(value));
    });
  }
}

function optionsOf(statements: Statement[]): TableOptions {
  const options = { columns: {} as Record<string, string | number>, units: {} as Record<string, string> };
  for (const { flag, key, value } of statements) {
    if (flag === "units") options.units[key] = String(value);
    else options.columns[key] = value;
  }
  return options;
}
