import { RULES } from "./operations.js";
import type { Tape } from "./tape.js";

/** Appends the derivatives of one output by each of the inputs, in one backward sweep, and returns their nodes. */
export function differentiate(tape: Tape, output: number, inputs: readonly number[]): number[] {
  const nodes = tape.needed([output]);
  const varying = new Set(inputs);
  for (const node of nodes) if (tape.instructions[node].args.some((arg) => varying.has(arg))) varying.add(node);
  const zero = tape.constant(0);
  const adjoints = new Map([[output, tape.constant(1)]]);
  // Under a select an adjoint may be zero at run time, and must then hide whatever the unused branch has made.
  const conditional = new Set<number>();
  for (const node of nodes.reverse()) {
    const adjoint = adjoints.get(node) ?? zero;
    if (adjoint === zero || !varying.has(node)) continue;
    const instruction = tape.instructions[node];
    const selects = instruction.kind === "operation" && instruction.operation === "select";
    for (const [arg, partial] of partialsOf(tape, node)) {
      if (!varying.has(arg)) continue;
      const term = selects
        ? tape.apply("guardedMul", partial, adjoint)
        : tape.apply(conditional.has(node) ? "guardedMul" : "mul", adjoint, partial);
      adjoints.set(arg, tape.apply("add", adjoints.get(arg) ?? zero, term));
      if (selects || conditional.has(node)) conditional.add(arg);
    }
  }
  return inputs.map((input) => adjoints.get(input) ?? zero);
}

/** Pairs of an argument and the node's derivative by it. */
function partialsOf(tape: Tape, node: number): [number, number][] {
  const instruction = tape.instructions[node];
  const { args } = instruction;
  if (instruction.kind === "operation") {
    return RULES[instruction.operation].partials(tape, node, args[0], args[1]).map((partial, k) => [args[k], partial]);
  }
  if (instruction.kind !== "result") return [];
  const [call] = args;
  const callArgs = tape.instructions[call].args;
  const row = tape.calleeOf(call).cost.residualSize + instruction.index * callArgs.length;
  return callArgs.map((arg, k) => [arg, tape.result(call, row + k)]);
}
