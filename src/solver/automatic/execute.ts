import type { JacobianBuffers } from "../model/cost.js";
import { CallSite } from "./call-site.js";
import { RULES } from "./operations.js";
import type { Tape } from "./tape.js";

/** A tape, and which of its nodes go where. Its sources are the blocks, then the data, then `extras`. */
export interface Routine {
  readonly tape: Tape;
  readonly blocks: number;
  readonly extras: readonly Float64Array[];
  readonly residuals: readonly number[];
  /** For each block, the entries of its Jacobian; none if it is not wanted. */
  readonly jacobians: readonly (readonly number[])[];
}

export type Executable = (
  values: readonly Float64Array[],
  data: readonly number[],
  residuals: Float64Array,
  jacobians: JacobianBuffers | undefined,
) => void;

let compilingAllowed = true;

/** Compiles the routine, or interprets it where code may not be made from text, as under a content security policy. */
export function executable(routine: Routine, compile: boolean): Executable {
  const nodes = routine.tape.needed(routine.residuals.concat(...routine.jacobians));
  const sites = callSites(routine.tape, nodes);
  if (compile && compilingAllowed) {
    try {
      return compiled(routine, nodes, sites);
    } catch (error) {
      if (!(error instanceof EvalError)) throw error;
      compilingAllowed = false;
    }
  }
  return interpreted(routine, nodes, sites);
}

function callSites(tape: Tape, nodes: number[]): Map<number, CallSite> {
  const used = new Map<number, number[]>();
  for (const node of nodes) {
    const instruction = tape.instructions[node];
    if (instruction.kind === "call") used.set(node, []);
    if (instruction.kind === "result") used.get(instruction.args[0])?.push(instruction.index);
  }
  return new Map([...used].map(([call, indices]) => [call, new CallSite(tape.calleeOf(call), indices)]));
}

/** The source is made of fixed words and of numbers only. No name or text of the user's enters it. */
function compiled(routine: Routine, nodes: number[], sites: Map<number, CallSite>): Executable {
  const { tape, blocks, extras } = routine;
  const source = (index: number): string => (index === blocks ? "data" : `s${index}`);
  const setup = [
    ...extras.map((_, e) => `const ${source(blocks + 1 + e)} = extras[${e}];`),
    ...[...sites.keys()].map((call) => `const t${call} = sites.get(${call});`),
  ];
  const body = Array.from({ length: blocks }, (_, b) => `const ${source(b)} = values[${b}];`);
  // A result is stored as soon as it exists, which frees its register.
  const stores = new Map<number, string>();
  const store = (array: string, entries: readonly number[]): void =>
    entries.forEach((node, i) => stores.set(node, `${stores.get(node) ?? ""}${array}[${i}] = t${node};`));
  store("residuals", routine.residuals);
  routine.jacobians.forEach((entries, b) => {
    if (entries.length > 0) body.push(`const j${b} = jacobians[${b}];`);
    store(`j${b}`, entries);
  });
  for (const node of nodes) {
    const step = tape.instructions[node];
    const args = step.args.map((arg) => `t${arg}`);
    const define = (expression: string | number): number => body.push(`const t${node} = ${expression};`);
    if (step.kind === "operation") define(RULES[step.operation].code(args[0], args[1], args[2]));
    else if (step.kind === "constant") define(Number(step.value));
    else if (step.kind === "input") define(`${source(step.source)}[${step.index}]`);
    else if (step.kind === "result") define(`${args[0]}.output[${step.index}]`);
    else body.push(...args.map((arg, k) => `t${node}.input[${k}] = ${arg};`), `t${node}.run();`);
    body.push(stores.get(node) ?? "");
  }
  const text = `"use strict";\n${setup.join("\n")}\nreturn (values, data, residuals, jacobians) => {\n${body.join("\n")}\n};`;
  const link = new Function("extras", "sites", text) as (...args: unknown[]) => Executable;
  return link(extras, sites);
}

function interpreted(routine: Routine, nodes: number[], sites: Map<number, CallSite>): Executable {
  const { tape, blocks, extras } = routine;
  const registers = new Float64Array((nodes.at(-1) ?? 0) + 1);
  return (values, data, residuals, jacobians) => {
    for (const node of nodes) {
      const step = tape.instructions[node];
      const { args } = step;
      if (step.kind === "operation") {
        registers[node] = RULES[step.operation].value(
          registers[args[0]],
          registers[args[1] ?? 0],
          registers[args[2] ?? 0],
        );
      } else if (step.kind === "input") {
        const array = step.source === blocks ? data : (values[step.source] ?? extras[step.source - blocks - 1]);
        registers[node] = array[step.index];
      } else if (step.kind === "constant") registers[node] = step.value;
      else if (step.kind === "result") registers[node] = sites.get(args[0])!.output[step.index];
      else {
        const site = sites.get(node)!;
        args.forEach((arg, k) => (site.input[k] = registers[arg]));
        site.run();
      }
    }
    routine.residuals.forEach((node, i) => (residuals[i] = registers[node]));
    routine.jacobians.forEach((entries, b) => entries.forEach((node, i) => (jacobians![b]![i] = registers[node])));
  };
}
