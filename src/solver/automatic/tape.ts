import { type Builder, type Operation, RULES } from "./operations.js";
import type { Callee, Origin, Traced } from "./traced.js";

/** One step of straight-line code. Its arguments are earlier steps. */
export type Instruction = Origin & { readonly args: readonly number[] };

/** These give a finite number for all finite arguments, short of overflow. */
const DEFINED_EVERYWHERE: readonly Operation[] = ["add", "sub", "mul", "neg", "abs", "sin", "cos", "less", "select"];

/** Straight-line code in which no expression is there twice. A node is the index of its instruction. */
export class Tape implements Builder {
  readonly instructions: Instruction[] = [];
  private readonly known = new Map<string, number>();
  /** The nodes that are never NaN or infinite, which need no guard. */
  private readonly finite = new Set<number>();

  constant(value: number): number {
    return this.intern(`constant ${value}`, { kind: "constant", value, args: [] });
  }

  input(source: number, index: number): number {
    return this.intern(`input ${source} ${index}`, { kind: "input", source, index, args: [] });
  }

  /** A call gives its residuals and then, row-major, their Jacobian by all its arguments. */
  result(call: number, index: number): number {
    return this.intern(`result ${call} ${index}`, { kind: "result", index, args: [call] });
  }

  apply(operation: Operation, ...args: number[]): number {
    const values = args.map((node) => this.valueOf(node));
    if (values.every((value) => value !== undefined))
      return this.constant(RULES[operation].value(values[0], values[1], values[2]));
    if (operation === "add" || operation === "mul") args.sort((a, b) => a - b);
    return (
      this.simplify(operation, args) ??
      this.intern(`${operation} ${args.join()}`, { kind: "operation", operation, args })
    );
  }

  /** The nodes of traced numbers. It keeps its own stack, since a long sum is too deep for recursion. */
  record(outputs: readonly Traced[]): number[] {
    const nodes = new Map<Traced, number>();
    const stack = [...outputs];
    while (stack.length > 0) {
      const top = stack[stack.length - 1];
      const waiting = top.args.filter((arg) => !nodes.has(arg));
      for (const arg of waiting) stack.push(arg);
      if (waiting.length > 0) continue;
      stack.pop();
      if (!nodes.has(top))
        nodes.set(
          top,
          this.append(
            top.origin,
            top.args.map((arg) => nodes.get(arg)!),
          ),
        );
    }
    return outputs.map((output) => nodes.get(output)!);
  }

  /** The nodes that the outputs need, in order. */
  needed(outputs: readonly number[]): number[] {
    const live = new Set(outputs);
    for (const node of live) for (const arg of this.instructions[node].args) live.add(arg);
    return [...live].sort((a, b) => a - b);
  }

  calleeOf(call: number): Callee {
    return (this.instructions[call] as Extract<Instruction, { kind: "call" }>).callee;
  }

  private append(origin: Origin, args: number[]): number {
    if (origin.kind === "operation") return this.apply(origin.operation, ...args);
    if (origin.kind === "constant") return this.constant(origin.value);
    if (origin.kind === "input") return this.input(origin.source, origin.index);
    if (origin.kind === "result") return this.result(args[0], origin.index);
    return this.instructions.push({ ...origin, args }) - 1;
  }

  private intern(key: string, instruction: Instruction): number {
    let node = this.known.get(key);
    if (node !== undefined) return node;
    this.known.set(key, (node = this.instructions.push(instruction) - 1));
    if (this.isFinite(instruction)) this.finite.add(node);
    return node;
  }

  private isFinite(instruction: Instruction): boolean {
    if (instruction.kind === "constant") return Number.isFinite(instruction.value);
    if (instruction.kind !== "operation") return instruction.kind === "input";
    return DEFINED_EVERYWHERE.includes(instruction.operation) && instruction.args.every((arg) => this.finite.has(arg));
  }

  private valueOf(node: number): number | undefined {
    const instruction = this.instructions[node];
    return instruction.kind === "constant" ? instruction.value : undefined;
  }

  /** The node that `node` is the negative of. */
  private negated(node: number): number | undefined {
    const instruction = this.instructions[node];
    return instruction?.kind === "operation" && instruction.operation === "neg" ? instruction.args[0] : undefined;
  }

  /** Removes the zeros, ones and signs that the chain rule makes in great number. */
  private simplify(operation: Operation, args: number[]): number | undefined {
    const [a, b, c] = args;
    const [x, y] = args.map((node) => this.valueOf(node));
    const [minusA, minusB] = [this.negated(a), this.negated(b)];
    switch (operation) {
      case "add":
        if (x === 0 || y === 0) return x === 0 ? b : a;
        if (minusB !== undefined) return this.apply("sub", a, minusB);
        return minusA === undefined ? undefined : this.apply("sub", b, minusA);
      case "sub":
        if (x === 0 || y === 0) return y === 0 ? a : this.apply("neg", b);
        return minusB === undefined ? undefined : this.apply("add", a, minusB);
      case "guardedMul":
        return x !== undefined || this.finite.has(b) ? this.apply("mul", a, b) : undefined;
      case "mul":
        if (x === 0 || y === 1) return a;
        if (y === 0 || x === 1) return b;
        if (x === -1 || y === -1) return this.apply("neg", x === -1 ? b : a);
        if (minusA !== undefined) return this.apply("neg", this.apply("mul", minusA, b));
        return minusB === undefined ? undefined : this.apply("neg", this.apply("mul", a, minusB));
      case "neg":
        return minusA;
      case "div":
        return y === 1 ? a : undefined;
      case "pow":
        if (y === 1) return a;
        return y === 2 || y === 3 || y === 4
          ? this.apply("mul", a, this.apply("pow", a, this.constant(y - 1)))
          : undefined;
      case "select":
        if (x !== undefined) return x !== 0 ? b : c;
        return b === c ? b : undefined;
      default:
        return undefined;
    }
  }
}
