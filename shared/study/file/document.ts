import {
  type Alias,
  type Document,
  isAlias,
  isMap,
  isNode,
  isScalar,
  isSeq,
  LineCounter,
  type Node,
  parseDocument,
  visit,
} from "yaml";
import { type Location, MAX_PROBLEMS, type Path, type Problem, StudyError } from "../../schema/problems.ts";
import { STUDY_FORMAT_VERSION } from "../../schema/schema.ts";
import { isMap as isTree, type Tree } from "../../schema/tree.ts";
import { decodeText } from "../../series/formats/text.ts";
import type { ReadFile } from "../../series/types.ts";
import { besideFile } from "./file-names.ts";
import { excessInText, excessOnceExpanded, MAX_ALIASES, MAX_STUDY_BYTES } from "./size-limits.ts";

const MAX_EXTENDS = 50;

const YAML_OPTIONS = { prettyErrors: false, merge: true, stringKeys: true, uniqueKeys: false, resolveKnownTags: false };
/** In place of the parser's messages that speak to programmers. */
const YAML_CAUSES: Record<string, string> = {
  RESOURCE_EXHAUSTION: "nested past the parser's depth limit",
  MULTIPLE_DOCS: "a study is one YAML document; remove this ---",
};
const STRAY_BRACKET = "a bracket cannot stand here; inside { }, text that holds [ ], { } or a comma needs quotes";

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

function parseStudyText(file: string, saved: string): StudyDocument {
  // Text pasted from a web page or a word processor brings no-break spaces, which YAML would take into a key.
  const text = saved.replace(/\r\n?/g, "\n").replace(/(?<=^|[:,-])[ \u00a0]+/gm, (gap) => " ".repeat(gap.length));
  const lines = new LineCounter();
  for (const { index } of text.matchAll(/(?<![^\n])/g)) lines.addNewLine(index);
  const locate = (offset = 0): Location => {
    const { line, col } = lines.linePos(offset);
    return { file, line: Math.max(line, 1), column: Math.max(col, 1) };
  };
  const refuse = (message: string, at = locate()): never => {
    throw new StudyError([{ at, message }]);
  };

  const excess = excessInText(text);
  if (excess) refuse(excess.message, locate(excess.offset));
  const yaml = parseDocument(text, YAML_OPTIONS);
  // After a stray bracket the parser is out of step, and finds fault with all that follows.
  const stray = yaml.errors.findIndex(
    ({ code, pos }) => code === "UNEXPECTED_TOKEN" && /[[{]/.test(text[pos[0]] ?? ""),
  );
  const errors = stray < 0 ? [...yaml.errors, ...yaml.warnings] : yaml.errors.slice(0, stray + 1);
  const problems: Problem[] = errors.map(({ pos, code, message }, index) => ({
    at: locate(pos[0]),
    message: index === stray ? STRAY_BRACKET : (YAML_CAUSES[code] ?? message),
  }));
  if (problems.length > 0) throw new StudyError(problems.slice(0, MAX_PROBLEMS));
  const { faults, targets } = inspectStructure(yaml, locate);
  if (faults.length > 0) throw new StudyError(faults.slice(0, MAX_PROBLEMS));
  const firstAlias = locate([...targets.keys()][0]?.range?.[0]);

  let data: unknown;
  try {
    data = yaml.toJS({ maxAliasCount: MAX_ALIASES });
  } catch (error) {
    const { message } = error as Error;
    refuse(/alias count/i.test(message) ? `YAML aliases expand past the limit of ${MAX_ALIASES}` : message, firstAlias);
  }
  const expansion = excessOnceExpanded(data);
  if (expansion) refuse(expansion, firstAlias);
  if (!isTree(data)) return refuse("a study is a map with keys such as carriers and technologies");

  const find = (path: Path, atKey = false): Match => {
    let node: unknown = yaml.contents;
    let match: Match = { depth: 0, at: locate(yaml.contents?.range[0]) };
    for (const key of path) {
      if (isAlias(node)) node = targets.get(node);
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

/** What is valid YAML but would lose a value in silence or never end, and what each alias stands for. */
function inspectStructure(
  yaml: Document,
  locate: (offset?: number) => Location,
): { faults: Problem[]; targets: Map<Alias, Node> } {
  const faults: Problem[] = [];
  // The library's own look-up reads the whole document again for each alias.
  const anchors = new Map<string, Node>();
  const targets = new Map<Alias, Node>();
  visit(yaml, {
    Value(_, node) {
      if (node.anchor) anchors.set(node.anchor, node);
      const seen = new Set<unknown>();
      for (const { key } of isMap(node) ? node.items : []) {
        if (!isScalar(key)) continue;
        const at = locate(key.range?.[0]);
        if (seen.has(key.value)) faults.push({ at, message: `the key "${String(key.value)}" is given twice` });
        if (key.value === "__proto__") faults.push({ at, message: '"__proto__" cannot be a name' });
        seen.add(key.value);
      }
    },
    Alias(_, alias, ancestors) {
      const at = locate(alias.range?.[0]);
      const target = anchors.get(alias.source);
      if (!target) faults.push({ at, message: `the alias *${alias.source} has no anchor before it` });
      else if (ancestors.includes(target)) faults.push({ at, message: `the alias *${alias.source} is circular` });
      else targets.set(alias, target);
    },
  });
  return { faults, targets };
}
