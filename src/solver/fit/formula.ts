import type { MathNode } from "mathjs";
import { InputError } from "../../core/errors.js";
import { UNARY } from "../automatic/operations.js";
import { operate, Traced } from "../automatic/traced.js";

const MAX_LENGTH = 10_000;

type Meaning = (...args: Traced[]) => Traced;

const not = (condition: Traced): Traced => Traced.of(1).sub(condition);

/** What a formula may call. The length of each function is its number of arguments. */
const FUNCTIONS = new Map<string, Meaning>([
  ...UNARY.map((name): [string, Meaning] => [name, (a) => operate(name, a)]),
  ["log10", (a) => a.log().div(Math.LN10)],
  ["atan2", (a, b) => a.atan2(b)],
  ["pow", (a, b) => a.pow(b)],
  ["min", (a, b) => Traced.select(b.lessThan(a), b, a)],
  ["max", (a, b) => Traced.select(b.greaterThan(a), b, a)],
]);

/** By the names that mathjs gives them. */
const OPERATORS = new Map<string, Meaning>([
  ["add", (a, b) => a.add(b)],
  ["subtract", (a, b) => a.sub(b)],
  ["multiply", (a, b) => a.mul(b)],
  ["divide", (a, b) => a.div(b)],
  ["pow", (a, b) => a.pow(b)],
  ["unaryMinus", (a) => a.neg()],
  ["unaryPlus", (a) => a],
  ["smaller", (a, b) => a.lessThan(b)],
  ["larger", (a, b) => a.greaterThan(b)],
  ["smallerEq", (a, b) => not(a.greaterThan(b))],
  ["largerEq", (a, b) => not(a.lessThan(b))],
]);

const CONSTANTS = new Map([
  ["pi", Math.PI],
  ["e", Math.E],
]);

/** A formula as a function of its names' traced values. mathjs only parses; it evaluates nothing. */
export async function parseFormula(formula: string): Promise<(scope: ReadonlyMap<string, Traced>) => Traced> {
  if (formula.length > MAX_LENGTH) {
    throw new InputError("too-large", `The formula has ${formula.length} characters; the limit is ${MAX_LENGTH}.`);
  }
  const math = await import("mathjs/number");
  let root: MathNode;
  try {
    // The space keeps the positions in mathjs's messages right.
    root = math.parse(formula.replaceAll("**", "^ "));
  } catch (error) {
    throw new InputError("invalid-argument", `The formula cannot be read: ${(error as Error).message}.`);
  }
  return (scope) => {
    const trace = (node: MathNode): Traced => {
      if (math.isParenthesisNode(node)) return trace(node.content);
      if (math.isConstantNode(node) && typeof node.value === "number") return Traced.of(node.value);
      if (math.isConditionalNode(node))
        return Traced.select(trace(node.condition), trace(node.trueExpr), trace(node.falseExpr));
      if (math.isSymbolNode(node))
        return Traced.of(scope.get(node.name) ?? CONSTANTS.get(node.name) ?? unknown("name", node.name, scope));
      if (math.isOperatorNode(node) && OPERATORS.has(node.fn)) return OPERATORS.get(node.fn)!(...node.args.map(trace));
      if (math.isFunctionNode(node)) {
        const name = node.fn.toString();
        const meaning = FUNCTIONS.get(name) ?? unknown("function", name, FUNCTIONS);
        if (node.args.length === meaning.length) return meaning(...node.args.map(trace));
        throw new InputError(
          "wrong-size",
          `In a formula, ${name} takes ${meaning.length} argument(s), not ${node.args.length}.`,
        );
      }
      const allowed = "numbers, names, + - * / ^, functions, and a < b ? c : d";
      throw new InputError("invalid-argument", `The formula has "${node.toString()}"; it may have only ${allowed}.`);
    };
    return trace(root);
  };
}

function unknown(kind: string, name: string, known: ReadonlyMap<string, unknown>): never {
  throw new InputError(
    "unknown-name",
    `The formula has the ${kind} "${name}"; known are: ${[...known.keys()].join(", ")}.`,
  );
}
