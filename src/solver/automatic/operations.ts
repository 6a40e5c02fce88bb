/** Makes a node from an operation and earlier nodes, or a constant. */
export interface Builder {
  apply(operation: Operation, ...args: number[]): number;
  constant(value: number): number;
}

interface Rule {
  /** The value, for the interpreter and for folding constants. */
  value: (a: number, b: number, c: number) => number;
  /** The same as JavaScript, given the names of variables. */
  code: (a: string, b: string, c: string) => string;
  /** The nodes of the derivatives of y by each argument. */
  partials: (t: Builder, y: number, a: number, b: number) => number[];
}

const MATH_FUNCTIONS = ["sqrt", "abs", "exp", "expm1", "log", "log1p"] as const;
const ANGLE_FUNCTIONS = ["sin", "cos", "tan", "asin", "acos", "atan", "sinh", "cosh", "tanh"] as const;
export const UNARY = [...MATH_FUNCTIONS, ...ANGLE_FUNCTIONS];
type Unary = (typeof UNARY)[number] | "sign";
type Arithmetic = "add" | "sub" | "mul" | "div" | "neg" | "pow" | "atan2";
export type Operation = Unary | Arithmetic | "less" | "select" | "guardedMul";

function unary(name: Unary, slope: (t: Builder, y: number, a: number) => number): Rule {
  return { value: (a) => Math[name](a), code: (a) => `Math.${name}(${a})`, partials: (t, y, a) => [slope(t, y, a)] };
}

const inverse = (t: Builder, a: number): number => t.apply("div", t.constant(1), a);
const onePlus = (t: Builder, a: number): number => t.apply("add", t.constant(1), a);
const oneMinusSquare = (t: Builder, a: number): number => t.apply("sub", t.constant(1), t.apply("mul", a, a));
const arcsineSlope = (t: Builder, a: number): number => inverse(t, t.apply("sqrt", oneMinusSquare(t, a)));

/** Everything that is known of each operation, in one place. */
export const RULES: Record<Operation, Rule> = {
  add: { value: (a, b) => a + b, code: (a, b) => `${a} + ${b}`, partials: (t) => [t.constant(1), t.constant(1)] },
  sub: { value: (a, b) => a - b, code: (a, b) => `${a} - ${b}`, partials: (t) => [t.constant(1), t.constant(-1)] },
  mul: { value: (a, b) => a * b, code: (a, b) => `${a} * ${b}`, partials: (_t, _y, a, b) => [b, a] },
  neg: { value: (a) => -a, code: (a) => `-${a}`, partials: (t) => [t.constant(-1)] },
  div: {
    value: (a, b) => a / b,
    code: (a, b) => `${a} / ${b}`,
    partials: (t, y, _a, b) => [inverse(t, b), t.apply("neg", t.apply("mul", y, inverse(t, b)))],
  },
  pow: {
    value: Math.pow,
    code: (a, b) => `Math.pow(${a}, ${b})`,
    partials: (t, y, a, b) => [
      t.apply("guardedMul", b, t.apply("pow", a, t.apply("sub", b, t.constant(1)))),
      t.apply("guardedMul", y, t.apply("log", a)),
    ],
  },
  atan2: {
    value: Math.atan2,
    code: (a, b) => `Math.atan2(${a}, ${b})`,
    partials: (t, _y, a, b) => {
      const scale = inverse(t, t.apply("add", t.apply("mul", a, a), t.apply("mul", b, b)));
      return [t.apply("mul", b, scale), t.apply("neg", t.apply("mul", a, scale))];
    },
  },
  sqrt: unary("sqrt", (t, y) => t.apply("div", t.constant(0.5), y)),
  exp: unary("exp", (_t, y) => y),
  expm1: unary("expm1", (t, _y, a) => t.apply("exp", a)),
  log: unary("log", (t, _y, a) => inverse(t, a)),
  log1p: unary("log1p", (t, _y, a) => inverse(t, onePlus(t, a))),
  abs: unary("abs", (t, _y, a) => t.apply("sign", a)),
  sign: unary("sign", (t) => t.constant(0)),
  sin: unary("sin", (t, _y, a) => t.apply("cos", a)),
  cos: unary("cos", (t, _y, a) => t.apply("neg", t.apply("sin", a))),
  tan: unary("tan", (t, y) => onePlus(t, t.apply("mul", y, y))),
  asin: unary("asin", (t, _y, a) => arcsineSlope(t, a)),
  acos: unary("acos", (t, _y, a) => t.apply("neg", arcsineSlope(t, a))),
  atan: unary("atan", (t, _y, a) => inverse(t, onePlus(t, t.apply("mul", a, a)))),
  sinh: unary("sinh", (t, _y, a) => t.apply("cosh", a)),
  cosh: unary("cosh", (t, _y, a) => t.apply("sinh", a)),
  tanh: unary("tanh", (t, y) => oneMinusSquare(t, y)),
  less: {
    value: (a, b) => (a < b ? 1 : 0),
    code: (a, b) => `${a} < ${b} ? 1 : 0`,
    partials: (t) => [t.constant(0), t.constant(0)],
  },
  select: {
    value: (a, b, c) => (a !== 0 ? b : c),
    code: (a, b, c) => `${a} !== 0 ? ${b} : ${c}`,
    partials: (t, _y, a) => {
      const [zero, one] = [t.constant(0), t.constant(1)];
      return [zero, t.apply("select", a, one, zero), t.apply("select", a, zero, one)];
    },
  },
  /** A product in which a zero on the left wins over NaN or infinity on the right. */
  guardedMul: {
    value: (a, b) => (a === 0 ? 0 : a * b),
    code: (a, b) => `${a} === 0 ? 0 : ${a} * ${b}`,
    partials: (_t, _y, a, b) => [b, a],
  },
};
