import type { Argument, Command, Option } from "commander";
import { createProgram } from "../../src/cli/program.js";

function describeFlag({ flags, argChoices, defaultValue }: Option): string {
  const choices = argChoices ? `  one of ${argChoices.join(", ")}` : "";
  // The default folder is written with the system's separator.
  const fallback = defaultValue === undefined ? "" : `  default ${String(defaultValue).replaceAll("\\", "/")}`;
  return `  ${flags}${choices}${fallback}`;
}

function describeArgument(argument: Argument): string {
  const name = `${argument.name()}${argument.variadic ? "..." : ""}`;
  return argument.required ? `<${name}>` : `[${name}]`;
}

function describeCommand(command: Command, call: string): string {
  const usage = [call, ...command.registeredArguments.map(describeArgument)].join(" ");
  return [usage, ...command.options.map(describeFlag).sort()].join("\n");
}

/** Every command with its arguments and flags. The wording of the help is left out, since it may change. */
export function commandsReport(): string {
  const program = createProgram();
  const commands = program.commands.map((command) => describeCommand(command, `lienav ${command.name()}`)).sort();
  const blocks = [describeCommand(program, "lienav"), ...commands].join("\n\n");
  return `## The commands of "lienav"\n\n> Written by \`npm run api\`. Do not edit.\n\n\`\`\`text\n${blocks}\n\`\`\`\n`;
}
