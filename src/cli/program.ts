// Each command's file declares its flags, and loads what it needs only when it runs: that keeps --help quick.
import { createRequire } from "node:module";
import { Command } from "commander";
import { addAllanCommand } from "./commands/allan.js";
import { addCompareCommand } from "./commands/compare.js";
import { addConvertCommand } from "./commands/convert.js";
import { addFuseCommand } from "./commands/fuse.js";
import { addInspectCommand } from "./commands/inspect.js";
import { addOptimizeCommand } from "./commands/optimize.js";
import { addRunCommand } from "./commands/run.js";
import { addSimulationCommands } from "./commands/simulate.js";
import { addTuneCommand } from "./commands/tune.js";

export function createProgram(): Command {
  const { version } = createRequire(import.meta.url)("lienav/package.json") as { version: string };
  const program = new Command("lienav")
    .description("State estimation on Lie groups: from sensors' logs to a trajectory")
    .version(version)
    .addHelpText("after", "\nExamples:\n  lienav fuse imu.csv gnss.pos\n  lienav fuse --help")
    .configureHelp({ subcommandTerm: (command) => command.name() })
    .configureOutput({
      // Unlike the stream, the console does not throw when a pipe's reader has gone.
      writeOut: (text) => console.log(text.trimEnd()),
      outputError: (text, write) => write(text.replace(/^error:/, "lienav:")),
    })
    .exitOverride();
  addFuseCommand(program);
  addRunCommand(program);
  addTuneCommand(program);
  addInspectCommand(program);
  addConvertCommand(program);
  addCompareCommand(program);
  addAllanCommand(program);
  addOptimizeCommand(program);
  addSimulationCommands(program);
  return program;
}
