import { z } from "zod";
import { didYouMean, type Finding, MAX_PROBLEMS, type Path } from "./problems.ts";
import { isMap, startsWith, valueIn, withEntry, without } from "./tree.ts";

/** A map that refuses stray keys. Its error carries the known keys, for "did you mean". */
export function strictMap<Shape extends z.ZodRawShape>(shape: Shape): z.ZodObject<Shape, z.core.$strict> {
  return z.strictObject(shape, {
    error: (issue) => (issue.code === "unrecognized_keys" ? Object.keys(shape).join() : undefined),
  });
}

export interface Parsed<T> {
  /** What is left once every faulty part is taken out; absent if nothing is. */
  readonly value: T | undefined;
  readonly findings: Finding[];
}

/** Parses as much as is sound, so that later checks can add their findings to the same report. */
export function parseSoundParts<T>(schema: z.ZodType<T>, data: unknown): Parsed<T> {
  let findings: Finding[] | undefined;
  let rest = data;
  for (;;) {
    const result = schema.safeParse(rest);
    if (result.success) return { value: result.data, findings: findings ?? [] };
    const faults = result.error.issues.flatMap((issue) => describe(issue, [], rest));
    findings ??= faults.slice(0, MAX_PROBLEMS);
    if (faults.length > MAX_PROBLEMS) return { value: undefined, findings };
    const before = rest;
    for (const { path } of faults) {
      const faulty = valueIn(before, path) === undefined ? path.slice(0, -1) : path;
      const firstIndex = faulty.findIndex((key) => typeof key === "number");
      const removed = firstIndex < 0 ? faulty : faulty.slice(0, firstIndex);
      if (removed.length === 0) return { value: undefined, findings };
      rest = without(rest, removed);
    }
  }
}

/** The keys of a path that the schema does not know, whether or not `data` has them. */
export function unknownKeysOn(path: Path, schema: z.ZodType, data: unknown): Finding[] {
  const { findings } = parseSoundParts(schema, withEntry(data, path, {}));
  return findings.filter((finding) => finding.atKey && startsWith(path, finding.path));
}

const TYPE_NAMES: Record<string, string> = {
  object: "a map",
  record: "a map",
  array: "a list",
  tuple: "a list",
  string: "text",
  number: "a number",
  int: "a whole number",
  boolean: "true or false",
};

function describe(issue: z.core.$ZodIssue, parent: Path, data: unknown): Finding[] {
  const path = [...parent, ...(issue.path as Path)];
  const found = valueIn(data, path);
  const mismatch = (expected: string, hint = ""): Finding[] => [
    {
      path,
      message: found === undefined ? `is missing; give ${expected}` : `must be ${expected}, not ${show(found)}${hint}`,
    },
  ];
  const choice = (options: readonly unknown[]): Finding[] =>
    typeof found === "string"
      ? [{ path, message: `"${found}" is not allowed here${didYouMean(found, options.map(String))}` }]
      : mismatch(options.join(" or "));

  switch (issue.code) {
    case "unrecognized_keys":
      return issue.keys.map((key) => ({
        path: [...path, key],
        atKey: true,
        message: `unknown key "${key}"${strayKeyHint(key, issue.message.split(","))}`,
      }));
    case "invalid_type":
      return mismatch(TYPE_NAMES[issue.expected] ?? issue.expected);
    case "invalid_value":
      return choice(issue.values);
    case "invalid_key":
      return [{ path, atKey: true, message: issue.issues[0]?.message ?? issue.message }];
    case "invalid_union": {
      if ("options" in issue && issue.options) return choice(issue.options);
      const fitting = issue.errors.filter((branch) => expectedTypes(branch).length === 0);
      if (fitting.length === 0) {
        const wanted = issue.errors.flatMap(expectedTypes);
        // Text in place of a number is an expression. Where text comes first it is a name, which may look like a number.
        const types =
          wanted[0] === "text"
            ? wanted.filter((type) => type !== "a number")
            : wanted.map((type) => (type === "text" ? "an expression" : type));
        const isProfile = Array.isArray(found) && types.length === 2 && types.includes("an expression");
        const hint = isProfile ? "; a list of steps goes under series, and its name here" : "";
        return mismatch([...new Set(types)].join(" or "), hint);
      }
      const readings = fitting.map((branch) => branch.flatMap((inner) => describe(inner, path, data)));
      return readings.reduce((a, b) => (b.length < a.length ? b : a));
    }
    default:
      return [{ path, message: issue.message }];
  }
}

/** The types that a union's branch wanted, if the value is of none of them. */
function expectedTypes(branch: readonly z.core.$ZodIssue[]): string[] {
  const issue = branch.find(({ path }) => path.length === 0);
  if (issue?.code === "invalid_type") return [TYPE_NAMES[issue.expected] ?? issue.expected];
  if (issue?.code !== "invalid_union") return [];
  const inner = issue.errors.map(expectedTypes);
  return inner.every((types) => types.length > 0) ? inner.flat() : [];
}

function strayKeyHint(key: string, known: string[]): string {
  if (key.includes(")")) return "; inside { }, an expression with a comma needs quotes";
  if (/^\d+$/.test(key)) return "; write numbers with a decimal point and no thousands separator";
  if (key.includes(":")) return "; a colon needs a space after it";
  return didYouMean(key, known);
}

function show(value: unknown): string {
  if (value === null) return "empty";
  if (Array.isArray(value)) return "a list";
  if (isMap(value)) return "a map";
  return typeof value === "string" ? `"${value.slice(0, 60)}"` : String(value);
}
