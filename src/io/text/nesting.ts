import { InputError } from "../../core/errors.js";

export const MAX_NESTING = 64;

export function tooDeep(name: string): InputError {
  return new InputError("too-large", `${name} is nested more than ${MAX_NESTING} levels deep.`);
}

/** Refuses parsed data that is nested too deeply, or that contains itself. */
export function checkNesting(name: string, value: unknown, depth = 0): void {
  if (typeof value !== "object" || value === null) return;
  if (depth >= MAX_NESTING) throw tooDeep(name);
  for (const child of Object.values(value)) checkNesting(name, child, depth + 1);
}
