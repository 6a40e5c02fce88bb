#!/usr/bin/env node
import { CommanderError } from "commander";
import { InputError, LienavError } from "../core/errors.js";
import { printable } from "./output.js";
import { createProgram } from "./program.js";

try {
  await createProgram().parseAsync();
} catch (error) {
  if (error instanceof CommanderError) process.exitCode = error.exitCode && 2;
  else if (error instanceof LienavError) {
    console.error(`lienav: ${printable(error.message.split("\n"))}`);
    process.exitCode = error instanceof InputError ? 2 : 1;
  } else throw error;
}
