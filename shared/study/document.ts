import { posix } from "node:path";
import { type Document, isAlias, isMap, isNode, isScalar, isSeq, LineCounter, parseDocument, visit } from "yaml";
import { decodeText } from "../series/text.ts";
import type { ReadFile } from "../series/types.ts";
import { type Location, type Path, type Problem, StudyError } from "./problems.ts";
import { STUDY_FORMAT_VERSION } from "./schema.ts";
import { isMap as isTree, type Tree } from "./tree.ts";

export const MAX_STUDY_BYTES = 2 * 2 ** 20;
export const MAX_ALIASES = 1000;
export const MAX_EXTENDS = 50;

/** Where the longest known part of a path is written. */
export interface Match {
  readonly depth: number;
  readonly at: Location;
  /** The key is there with nothing after it. */
  readonly blank?: boolean;
}

export interface StudyDocument {
  readonly file: string;
  readonly data: Tree;
  find(path: Path, atKey?: boolean): Match;
}

/** `file` as seen from the file that names it. Names use forward slashes, so a study reads alike everywhere. */
export function besideFile(holder: string, file: string): string {
  if (/^[a-z][a-z0-9+.-]+:\/\//i.test(file)) return file;
  const name = file.replaceAll("\\", "/");
  if (/^([a-z]:)?\//i.test(name)) return name;
  const [, origin = "", path = ""] = /^([a-z][a-z0-9+.-]+:\/\/[^/]+|\/(?=\/))?(.*)$/is.exec(holder) ?? [];
  return origin + posix.join(posix.dirname(path), name);
}

/** A study file and all that it extends, the base first. */
export async function readDocuments(entry: string, readFile: ReadFile): Promise<StudyDocument[]> {
  const chain: StudyDocument[] = [];
  let file = besideFile("", entry);
  let namedAt: Location = { file, line: 1, column: 1 };
  for (;;) {
    const refuse = (message: string): never => {
      throw new StudyError([{ at: namedAt, message }]);
    };
    const files = chain.map((document) => document.file).reverse();
    if (files.includes(file)) refuse(`extends is circular: ${[...files, file].join(" → ")}`);
    if (chain.length > MAX_EXTENDS) refuse(`extends goes past the limit of ${MAX_EXTENDS} files`);
    const bytes = await readFile(file).catch((error: Error) => refuse(`cannot read ${file}: ${error.message}`));
    if (bytes.length > MAX_STUDY_BYTES) {
      refuse(`${file} is over the size limit of ${MAX_STUDY_BYTES / 2 ** 20} MiB; put long series in a CSV file`);
    }
    const document = parseStudyText(file, decodeText(bytes));
    chain.unshift(document);
    if (typeof document.data.extends !== "string") return chain;
    namedAt = document.find(["extends"]).at;
    file = besideFile(file, document.data.extends);
  }
}

function parseStudyText(file: string, text: string): StudyDocument {
  const lines = new LineCounter();
  const options = { lineCounter: lines, prettyErrors: false, merge: true, stringKeys: true, uniqueKeys: false };
  const yaml = parseDocument(text.replace(/\r\n?/g, "\n"), options);
  const locate = (offset = 0): Location => {
    const { line, col } = lines.linePos(offset);
    return { file, line: Math.max(line, 1), column: Math.max(col, 1) };
  };
  const refuse = (message: string, at = locate()): never => {
    throw new StudyError([{ at, message }]);
  };

  const problems: Problem[] = [...yaml.errors, ...yaml.warnings].map((error) => ({
    at: locate(error.pos[0]),
    message: error.code === "RESOURCE_EXHAUSTION" ? "nested past the parser's depth limit" : error.message,
  }));
  if (problems.length === 0) problems.push(...structureProblems(yaml, locate));
  if (problems.length > 0) throw new StudyError(problems.slice(0, 50));

  let data: unknown;
  try {
    data = yaml.toJS({ maxAliasCount: MAX_ALIASES });
  } catch (error) {
    const { message } = error as Error;
    refuse(/alias count/i.test(message) ? `YAML aliases expand past the limit of ${MAX_ALIASES}` : message);
  }
  if (!isTree(data)) return refuse("a study is a map with keys such as carriers and technologies");

  const find = (path: Path, atKey = false): Match => {
    let node: unknown = yaml.contents;
    let match: Match = { depth: 0, at: locate(yaml.contents?.range[0]) };
    for (const key of path) {
      if (isAlias(node)) node = node.resolve(yaml);
      const pair = isMap(node) ? node.items.find((item) => isScalar(item.key) && item.key.value === `${key}`) : null;
      node = isSeq(node) ? node.items[Number(key)] : pair?.value;
      if (!pair && !isNode(node)) break;
      const blank = !isNode(node) || (isScalar(node) && node.value === null && !node.source);
      const isValue = match.depth + 1 === path.length && !atKey && !blank && !isMap(node);
      const shown = pair && !isValue ? pair.key : node;
      match = { depth: match.depth + 1, at: locate(isNode(shown) ? shown.range?.[0] : 0), blank };
    }
    return match;
  };

  if (typeof data.formatVersion === "number" && data.formatVersion > STUDY_FORMAT_VERSION) {
    refuse(
      `formatVersion ${data.formatVersion} is from a newer hubsweep; this one reads up to ${STUDY_FORMAT_VERSION}`,
      find(["formatVersion"]).at,
    );
  }
  return { file, data, find };
}

/** What is valid YAML but would lose a value in silence, or never end. */
function structureProblems(yaml: Document, locate: (offset?: number) => Location): Problem[] {
  const problems: Problem[] = [];
  let aliases = 0;
  visit(yaml, {
    Map(_, map) {
      const seen = new Set<unknown>();
      for (const { key } of map.items) {
        if (!isScalar(key)) continue;
        const at = locate(key.range?.[0]);
        if (seen.has(key.value)) problems.push({ at, message: `the key "${String(key.value)}" is given twice` });
        if (key.value === "__proto__") problems.push({ at, message: '"__proto__" cannot be a name' });
        seen.add(key.value);
      }
    },
    Alias(_, alias, ancestors) {
      const at = locate(alias.range?.[0]);
      if (++aliases > MAX_ALIASES) {
        problems.push({ at, message: `more YAML aliases than the limit of ${MAX_ALIASES}` });
        return visit.BREAK;
      }
      const target = alias.resolve(yaml);
      if (!target) problems.push({ at, message: `the alias *${alias.source} has no anchor before it` });
      else if (ancestors.includes(target)) problems.push({ at, message: `the alias *${alias.source} is circular` });
    },
  });
  return problems;
}
