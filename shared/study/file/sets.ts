import { parse } from "yaml";
import { type Location, type Path, type Problem, StudyError } from "../../schema/problems.ts";
import type { Override } from "./layers.ts";

/** Overrides as the command line would give them. */
export function setTexts(set: Readonly<Record<string, unknown>>): string[] {
  return Object.entries(set).map(([key, value]) => `${key}=${JSON.stringify(value)}`);
}

/** The command line's `KEY=VALUE` texts. Their place is `--set:N:column`, for the Nth. */
export function parseSets(sets: readonly string[]): Override[] {
  const problems: Problem[] = [];
  const overrides = sets.flatMap((text, index): Override[] => {
    const equals = text.indexOf("=");
    const locate = (_within: Path, atKey: boolean): Location => ({
      file: "--set",
      line: index + 1,
      column: atKey ? 1 : equals + 2,
    });
    if (equals < 1 || text.slice(equals + 1).trim() === "") {
      problems.push({ at: locate([], true), message: `"${text}" must be KEY=VALUE` });
      return [];
    }
    try {
      const value: unknown = parse(text.slice(equals + 1), { prettyErrors: false, logLevel: "error" });
      JSON.stringify(value); // Throws on a circular alias.
      return [{ key: text.slice(0, equals).trim(), value, locate }];
    } catch (error) {
      problems.push({ at: locate([], false), message: `cannot read "${text}": ${(error as Error).message}` });
      return [];
    }
  });
  if (problems.length > 0) throw new StudyError(problems);
  return overrides;
}
