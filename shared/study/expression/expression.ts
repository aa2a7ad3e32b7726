import type jsep from "jsep";
import { didYouMean } from "../../schema/problems.ts";
import { exp, log, pow } from "../../system/portable-math.ts";
import { combine, ExpressionError, finite, highest, isZero, type Profile, valueAt } from "../../system/profile.ts";
import { MAX_EXPRESSION_DEPTH, NOTHING, PLAIN_NUMBERS, parse, tooDeep, unreadable } from "./syntax.ts";

export interface Names {
  lookUp(name: string): Profile;
  /** The hours of a year that each step stands for. */
  yearlyHours(): Float64Array;
  tilted(ghi: Profile, tilt: Profile, azimuth: Profile): Profile;
  /** Is told what each value was worked out from. */
  derive?(result: Profile, operands: readonly Profile[]): void;
}

type Operation = (a: number, b: number) => number;

const COMPARISONS: Record<string, Operation> = {
  "<": (a, b) => Number(a < b),
  "<=": (a, b) => Number(a <= b),
  ">": (a, b) => Number(a > b),
  ">=": (a, b) => Number(a >= b),
  "==": (a, b) => Number(a === b),
  "!=": (a, b) => Number(a !== b),
};
const OPERATORS: Record<string, Operation> = {
  "+": (a, b) => a + b,
  "-": (a, b) => a - b,
  "*": (a, b) => a * b,
  "/": (a, b) => {
    if (b === 0) throw new ExpressionError("division by zero");
    return a / b;
  },
  "^": pow,
  ...COMPARISONS,
  and: (a, b) => Number(a !== 0 && b !== 0),
  or: (a, b) => Number(a !== 0 || b !== 0),
};
const STEPWISE = new Map([
  ["abs", Math.abs],
  ["sqrt", Math.sqrt],
  ["exp", exp],
  ["log", log],
]);
const EXTREMES = new Map([
  ["min", Math.min],
  ["max", Math.max],
]);
const REDUCTIONS = new Map<string, (series: Profile, names: Names) => number>([
  ["peak", (series) => highest(series)],
  ["total", (series, names) => weightedSum(series, names.yearlyHours())],
  ["mean", (series, names) => weightedSum(series, names.yearlyHours()) / weightedSum(1, names.yearlyHours())],
]);

/** Where a part of an expression stands. */
interface Context {
  readonly text: string;
  readonly names: Names;
  readonly depth: number;
  /** 1 in the steps whose value counts, and 0 in those where a condition has taken another branch. */
  readonly taken: Profile;
}

export function evaluate(text: string, names: Names): Profile {
  return walk(parse(text), { text, names, depth: 0, taken: 1 });
}

function walk(expression: jsep.Expression, outer: Context): Profile {
  if (outer.depth > MAX_EXPRESSION_DEPTH) throw tooDeep();
  const context = { ...outer, depth: outer.depth + 1 };
  const node = expression as jsep.CoreExpression;
  if (node.type === "Literal" && typeof node.value === "number") return finite(node.value);
  if (node.type === "Identifier") return context.names.lookUp(node.name);
  if (node.type === "UnaryExpression" && (node.operator === "-" || node.operator === "+")) {
    return apply(0, walk(node.argument, context), OPERATORS[node.operator]!, context);
  }
  if (node.type === "BinaryExpression" && node.operator === "not" && node.left === NOTHING) {
    return apply(walk(node.right, context), 0, COMPARISONS["=="]!, context);
  }
  if (node.type === "BinaryExpression" && node.operator in OPERATORS) return binary(node, context);
  if (node.type === "CallExpression" && node.callee.type === "Identifier") {
    return call(node.callee.name as string, node.arguments, context);
  }
  if (expression === NOTHING) throw unreadable(context.text, "not and its condition need brackets round them here");
  throw unreadable(context.text, "expected numbers, names, functions and + - * / ^");
}

function binary({ operator, left, right }: jsep.BinaryExpression, context: Context): Profile {
  const isComparison = (side: jsep.Expression): boolean => !side.isBracketed && `${side.operator}` in COMPARISONS;
  // Read from the left, 8 <= hour < 20 would hold at every hour.
  if (operator in COMPARISONS && [left, right].some(isComparison)) {
    throw new ExpressionError("comparisons cannot be chained; write 8 <= hour and hour < 20");
  }
  const first = walk(left, context);
  const rest = operator === "and" || operator === "or" ? where(first, operator === "and", context) : context;
  return apply(first, walk(right, rest), OPERATORS[operator]!, context);
}

function call(name: string, operands: readonly jsep.Expression[], context: Context): Profile {
  const { text, names, taken } = context;
  if (name === "if") return choose(operands, context);
  if (name === "tilted") return onSlope(operands, context);
  const extreme = EXTREMES.get(name);
  if (extreme) {
    // max(0,5, x) would otherwise pass for three values.
    if (operands.length > 2 && /(?<![\w.])[\d.]+,\d/.test(text)) {
      throw unreadable(text, `${PLAIN_NUMBERS}, and a space after each comma between values`);
    }
    if (operands.length < 2) throw new ExpressionError(`${name} takes two values; peak gives a series' highest`);
    return operands.map((operand) => walk(operand, context)).reduce((a, b) => apply(a, b, extreme, context));
  }
  const stepwise = STEPWISE.get(name);
  const reduction = REDUCTIONS.get(name);
  if (!stepwise && !reduction) {
    const known = [...EXTREMES.keys(), ...STEPWISE.keys(), ...REDUCTIONS.keys(), "if", "tilted"];
    throw new ExpressionError(`unknown function "${name}"${didYouMean(name, known)}`);
  }
  if (operands.length !== 1) throw new ExpressionError(`${name} takes one value`);
  // A reduction reads every step, in whichever step it is wanted.
  if (reduction) return reduction(walk(operands[0]!, { ...context, taken: highest(taken) }), names);
  return apply(walk(operands[0]!, context), 0, stepwise!, context);
}

function choose(operands: readonly jsep.Expression[], context: Context): Profile {
  if (operands.length !== 3) throw new ExpressionError("if takes three values: if(condition, a, b)");
  const condition = walk(operands[0]!, context);
  const a = walk(operands[1]!, where(condition, true, context));
  const b = walk(operands[2]!, where(condition, false, context));
  if (typeof condition === "number") return condition !== 0 ? a : b;
  const result = condition.map((holds, step) => valueAt(holds !== 0 ? a : b, step));
  context.names.derive?.(result, [condition, a, b]);
  return result;
}

function onSlope(operands: readonly jsep.Expression[], context: Context): Profile {
  if (operands.length !== 3) throw new ExpressionError("tilted takes three values: tilted(ghi, tilt, azimuth)");
  const values = operands.map((operand) => walk(operand, { ...context, taken: highest(context.taken) }));
  if (isZero(context.taken)) return 0;
  const result = context.names.tilted(values[0]!, values[1]!, values[2]!);
  if (result !== values[0]) context.names.derive?.(result, values);
  return result;
}

/** The context of a branch. One that is never taken is still read, so that a misspelt name in it shows. */
function where(condition: Profile, holds: boolean, context: Context): Context {
  const taken = combine(context.taken, condition, (before, value) => Number(before !== 0 && (value !== 0) === holds));
  return { ...context, taken };
}

function apply(a: Profile, b: Profile, operation: Operation, { taken, names }: Context): Profile {
  const result = combine(a, b, operation, taken);
  names.derive?.(result, [a, b]);
  return result;
}

function weightedSum(profile: Profile, weights: Float64Array): number {
  return weights.reduce((sum, weight, step) => sum + weight * valueAt(profile, step), 0);
}
