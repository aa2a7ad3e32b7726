import { distance } from "fastest-levenshtein";

/** Past this many, a list of faults helps nobody, and placing them all would be slow. */
export const MAX_PROBLEMS = 100;

/** The keys that lead to a value in the study. */
export type Path = readonly (string | number)[];

/** Lines and columns count from 1. */
export interface Location {
  readonly file: string;
  readonly line: number;
  readonly column: number;
}

/** Something wrong, or worth a warning, before its path is looked up in the files. */
export interface Finding {
  readonly path: Path;
  readonly message: string;
  /** Point at the key and not at its value. */
  readonly atKey?: boolean;
}

/** Findings whose paths start at `parent`, with paths from the top of the study. */
export function within(parent: Path, findings: readonly Finding[]): Finding[] {
  return findings.map((finding) => ({ ...finding, path: [...parent, ...finding.path] }));
}

export interface Problem {
  readonly at: Location;
  readonly message: string;
  /** The first scenario that shows it, where the study has several. */
  readonly scenario?: string;
}

export function formatProblem({ at, message, scenario }: Problem): string {
  return `${at.file}:${at.line}:${at.column}: ${message}${scenario ? ` (with ${scenario})` : ""}`;
}

/** The input is refused. The message has one line for each problem. */
export class StudyError extends Error {
  override readonly name = "StudyError";
  readonly problems: readonly Problem[];

  constructor(problems: readonly Problem[]) {
    const sorted = distinctProblems(problems);
    super(sorted.map(formatProblem).join("\n"));
    this.problems = sorted;
  }
}

/** In the order of the files, and each once however many scenarios show it. */
export function distinctProblems(problems: readonly Problem[]): Problem[] {
  const byText = new Map<string, Problem>();
  for (const problem of problems) {
    const text = formatProblem({ at: problem.at, message: problem.message });
    if (!byText.has(text)) byText.set(text, problem);
  }
  return [...byText.values()].sort(
    ({ at: a }, { at: b }) => a.file.localeCompare(b.file, "en") || a.line - b.line || a.column - b.column,
  );
}

/** Two letters swapped are one slip, though they take two edits. */
function slipsBetween(a: string, b: string): number {
  const edits = distance(a, b);
  return edits === 2 && `${[...a].sort()}` === `${[...b].sort()}` ? 1 : edits;
}

/** The known name that `name` is most likely a slip for. */
export function nearest(name: string, known: Iterable<string>, slips = Math.ceil(name.length / 3)): string | undefined {
  let best: string | undefined;
  let fewest = slips + 1;
  for (const candidate of known) {
    const edits = slipsBetween(name.toLowerCase(), candidate.toLowerCase());
    if (edits < fewest) [best, fewest] = [candidate, edits];
  }
  return best;
}

/** The end of a sentence about an unknown name: a likely one, or else the choice. */
export function didYouMean(name: string, known: Iterable<string>): string {
  const names = [...known];
  const likely = nearest(name, names);
  if (likely !== undefined) return `; did you mean "${likely}"?`;
  return names.length > 0 && names.length <= 24 ? `; choose from ${names.join(", ")}` : "";
}
