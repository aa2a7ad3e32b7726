// An expression's text → its tree.
import jsep from "jsep";
import { ExpressionError } from "../../system/profile.ts";

export const MAX_EXPRESSION_DEPTH = 200;
const MAX_EXPRESSION_LENGTH = 20_000;

const TYPESET_SIGNS: Record<string, string> = { "−": "-", "×": "*", "÷": "/", "≤": "<=", "≥": ">=", "≠": "!=" };

/** What stands on the left of `not`. jsep lets only an operator with two sides bind more loosely than a comparison. */
export const NOTHING: jsep.Expression = { type: "Nothing" };

jsep.addBinaryOp("or", 1);
jsep.addBinaryOp("and", 2);
jsep.addBinaryOp("not", 3, true);
jsep.hooks.add("gobble-token", function gobbleNothing(env) {
  // Anywhere else, it is a study's own name.
  if (this.char === "n" && /^not(\s*\(|\s+[^\s*/^<>=!,)+-])/.test(this.expr.slice(this.index))) env.node = NOTHING;
});
jsep.hooks.add("gobble-token", function gobbleBrackets(env) {
  const inner = this.char === "(" && this.gobbleGroup();
  if (inner) env.node = { ...inner, isBracketed: true };
});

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

export function parse(text: string): jsep.Expression {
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
    tree = jsep(text.replace(/[−×÷≤≥≠]|\s/g, (sign) => TYPESET_SIGNS[sign] ?? " "));
  } catch (error) {
    if (error instanceof RangeError) throw tooDeep();
    throw unreadable(text, (error as Error).message);
  }
  parsed.set(text, tree);
  return tree;
}

export function tooDeep(): ExpressionError {
  return new ExpressionError(`the expression is nested past the depth limit of ${MAX_EXPRESSION_DEPTH}`);
}

export const PLAIN_NUMBERS = "use a decimal point and no thousands separator";

/** A typeset dash reads as a letter of a name, so the fault that it causes does not show it. */
export function dashHint(text: string): string | undefined {
  if (!/[‐-―]/.test(text)) return undefined;
  return "it has a typeset dash, such as the en dash (–) that word processors put in; a minus is the plain -";
}

export function unreadable(text: string, cause: string): ExpressionError {
  let hint = cause;
  if (/^\s*[\d.]+\s*%\s*$/.test(text)) hint = "write a share as a fraction, such as 0.06 for 6%";
  else if (/^\s*-?[\d.]+([,_'’\s]\d+)+(\.\d+)?\s*$/.test(text)) hint = PLAIN_NUMBERS;
  else if (dashHint(text)) hint = dashHint(text)!;
  else if (text.includes("**")) hint = "a power is written with ^";
  else if (/&|\||!(?!=)/.test(text)) hint = "conditions are joined with the words and, or and not";
  else if (/(?<![<>=!])=(?!=)|<>|===/.test(text)) hint = "the comparisons are < <= > >= == and !=";
  else if (text.includes("?")) hint = "a choice is written if(condition, a, b)";
  else if (/\d:\d\d/.test(text)) hint = "a time of day is a number of hours, such as 8.25 for 08:15";
  else if (/\b(AND|OR|NOT)\b/.test(text)) hint = "and, or and not are written in small letters";
  else if (/^\s*-?[\d.]+\s*[\p{L}€$£]/u.test(text)) hint = "numbers take no unit, and a product needs its *";
  else if (text.split("(").length > text.split(")").length) {
    hint = "a bracket is not closed (inside { }, an expression with a comma needs quotes)";
  }
  return new ExpressionError(`cannot read "${text.slice(0, 80)}": ${hint}`);
}

/** The names in an expression, with `()` after those of functions. One that cannot be read has none. */
export function namesIn(text: string): string[] {
  const names: string[] = [];
  const open: unknown[] = [];
  try {
    open.push(parse(text));
  } catch (error) {
    if (!(error instanceof ExpressionError)) throw error;
  }
  for (const node of open as jsep.CoreExpression[]) {
    if (node.type === "Identifier") names.push(node.name);
    if (node.type === "UnaryExpression") open.push(node.argument);
    if (node.type === "BinaryExpression") open.push(node.left, node.right);
    if (node.type !== "CallExpression") continue;
    names.push(`${node.callee.name}()`);
    open.push(...node.arguments);
  }
  return names;
}
