import jsep from "jsep";
import { didYouMean } from "../../schema/problems.ts";
import { exp, log, pow } from "../../system/portable-math.ts";
import { combine, ExpressionError, finite, highest, type Profile, valueAt } from "../../system/profile.ts";

export interface Names {
  lookUp(name: string): Profile;
  /** The hours of a year that each step stands for. */
  yearlyHours(): Float64Array;
}

const MAX_EXPRESSION_DEPTH = 200;
const MAX_EXPRESSION_LENGTH = 20_000;

const OPERATORS: Record<string, (a: number, b: number) => number> = {
  "+": (a, b) => a + b,
  "-": (a, b) => a - b,
  "*": (a, b) => a * b,
  "/": (a, b) => {
    if (b === 0) throw new ExpressionError("division by zero");
    return a / b;
  },
  "^": pow,
};
const TYPESET_SIGNS: Record<string, string> = { "−": "-", "×": "*", "÷": "/" };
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

jsep.addBinaryOp("^", 20, true);
// jsep binds a sign tighter than any operator, which would make -2^2 four. A sign takes the whole power after it.
jsep.hooks.add("gobble-token", function gobbleSign(env) {
  const operator = this.char;
  if (operator !== "-" && operator !== "+") return;
  const gobblePower = (): jsep.Expression => {
    this.index++;
    const left = this.gobbleToken() || this.throwError("Expected a number");
    this.gobbleSpaces();
    return this.char === "^" ? { type: "BinaryExpression", operator: "^", left, right: gobblePower() } : left;
  };
  env.node = { type: "UnaryExpression", operator, argument: gobblePower(), prefix: true };
});

const parsed = new Map<string, jsep.Expression>();

function parse(text: string): jsep.Expression {
  let tree = parsed.get(text);
  if (tree) return tree;
  if (text.length > MAX_EXPRESSION_LENGTH) {
    throw new ExpressionError(`the expression is longer than the limit of ${MAX_EXPRESSION_LENGTH} characters`);
  }
  let depth = 0;
  for (const character of text) {
    if (character === "(" && ++depth > MAX_EXPRESSION_DEPTH) throw tooDeep();
    if (character === ")") depth--;
  }
  try {
    tree = jsep(text.replace(/[−×÷]|\s/g, (sign) => TYPESET_SIGNS[sign] ?? " "));
  } catch (error) {
    if (error instanceof RangeError) throw tooDeep();
    throw unreadable(text, (error as Error).message);
  }
  parsed.set(text, tree);
  return tree;
}

function tooDeep(): ExpressionError {
  return new ExpressionError(`the expression is nested past the depth limit of ${MAX_EXPRESSION_DEPTH}`);
}

const PLAIN_NUMBERS = "use a decimal point and no thousands separator";

/** A typeset dash reads as a letter of a name, so the fault that it causes does not show it. */
export function dashHint(text: string): string | undefined {
  if (!/[‐-―]/.test(text)) return undefined;
  return "it has a typeset dash, such as the en dash (–) that word processors put in; a minus is the plain -";
}

function unreadable(text: string, cause: string): ExpressionError {
  let hint = cause;
  if (/^\s*[\d.]+\s*%\s*$/.test(text)) hint = "write a share as a fraction, such as 0.06 for 6%";
  else if (/^\s*-?[\d.]+([,_'’\s]\d+)+(\.\d+)?\s*$/.test(text)) hint = PLAIN_NUMBERS;
  else if (dashHint(text)) hint = dashHint(text)!;
  else if (text.includes("**")) hint = "a power is written with ^";
  else if (/^\s*-?[\d.]+\s*[\p{L}€$£]/u.test(text)) hint = "numbers take no unit, and a product needs its *";
  else if (text.split("(").length > text.split(")").length) {
    hint = "a bracket is not closed (inside { }, an expression with a comma needs quotes)";
  }
  return new ExpressionError(`cannot read "${text.slice(0, 80)}": ${hint}`);
}

export function evaluate(text: string, names: Names): Profile {
  const walk = (expression: jsep.Expression, depth: number): Profile => {
    if (depth > MAX_EXPRESSION_DEPTH) throw tooDeep();
    const node = expression as jsep.CoreExpression;
    if (node.type === "Literal" && typeof node.value === "number") return finite(node.value);
    if (node.type === "Identifier") return names.lookUp(node.name);
    if (node.type === "UnaryExpression" && (node.operator === "-" || node.operator === "+")) {
      return combine(0, walk(node.argument, depth + 1), OPERATORS[node.operator]!);
    }
    if (node.type === "BinaryExpression" && node.operator in OPERATORS) {
      return combine(walk(node.left, depth + 1), walk(node.right, depth + 1), OPERATORS[node.operator]!);
    }
    if (node.type === "CallExpression" && node.callee.type === "Identifier") {
      // max(0,5, x) would otherwise pass for three values.
      if (node.arguments.length > 2 && /(?<![\w.])[\d.]+,\d/.test(text)) {
        throw unreadable(text, `${PLAIN_NUMBERS}, and a space after each comma between values`);
      }
      const operands = node.arguments.map((operand) => walk(operand, depth + 1));
      return call(node.callee.name as string, operands, names);
    }
    throw unreadable(text, "expected numbers, names, functions and + - * / ^");
  };
  return walk(parse(text), 0);
}

function call(name: string, operands: Profile[], names: Names): Profile {
  const extreme = EXTREMES.get(name);
  if (extreme) {
    if (operands.length < 2) throw new ExpressionError(`${name} takes two values; peak gives a series' highest`);
    return operands.reduce((a, b) => combine(a, b, extreme));
  }
  const stepwise = STEPWISE.get(name);
  const reduction = REDUCTIONS.get(name);
  if (!stepwise && !reduction) {
    const known = [...EXTREMES.keys(), ...STEPWISE.keys(), ...REDUCTIONS.keys()];
    throw new ExpressionError(`unknown function "${name}"${didYouMean(name, known)}`);
  }
  if (operands.length !== 1) throw new ExpressionError(`${name} takes one value`);
  return reduction ? reduction(operands[0]!, names) : combine(operands[0]!, 0, stepwise!);
}

function weightedSum(profile: Profile, weights: Float64Array): number {
  return weights.reduce((sum, weight, step) => sum + weight * valueAt(profile, step), 0);
}
