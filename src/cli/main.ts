#!/usr/bin/env node
// Each command's file declares its flags, and loads what it needs only when it runs: that keeps --help quick.
import { createRequire } from "node:module";
import { Command, CommanderError } from "commander";
import { InputError, LienavError } from "../core/errors.js";
import { addAllanCommand } from "./commands/allan.js";
import { addCompareCommand } from "./commands/compare.js";
import { addConvertCommand } from "./commands/convert.js";
import { addFuseCommand } from "./commands/fuse.js";
import { addInspectCommand } from "./commands/inspect.js";
import { addOptimizeCommand } from "./commands/optimize.js";
import { addRunCommand } from "./commands/run.js";
import { addSimulationCommands } from "./commands/simulate.js";
import { addTuneCommand } from "./commands/tune.js";

const { version } = createRequire(import.meta.url)("../../package.json") as { version: string };
const program = new Command("lienav").description("State estimation on Lie groups").version(version).exitOverride();
addFuseCommand(program);
addRunCommand(program);
addTuneCommand(program);
addInspectCommand(program);
addConvertCommand(program);
addCompareCommand(program);
addAllanCommand(program);
addOptimizeCommand(program);
addSimulationCommands(program);

try {
  await program.parseAsync();
} catch (error) {
  if (error instanceof CommanderError) process.exitCode = error.exitCode && 2;
  else if (error instanceof LienavError) {
    console.error(`lienav: ${error.message}`);
    process.exitCode = error instanceof InputError ? 2 : 1;
  } else throw error;
}
