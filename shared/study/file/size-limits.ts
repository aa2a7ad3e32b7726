import { CST, Lexer } from "yaml";

export const MAX_STUDY_BYTES = 2 * 2 ** 20;
const MAX_ENTRIES = 200_000;
export const MAX_ALIASES = 1000;
const MAX_NESTING = 100;

const TOO_MANY_ENTRIES = `past the limit of ${MAX_ENTRIES} keys and list items; put long series in a CSV file`;
const OPENS = ["flow-map-start", "flow-seq-start"];
const CLOSES = ["flow-map-end", "flow-seq-end"];
const STARTS_AN_ENTRY = ["flow-seq-start", "comma", "seq-item-ind", "explicit-key-ind", "map-value-ind"];

/** Where a text first passes a limit. The parser needs about a kilobyte for each value, so this comes before it. */
export function excessInText(text: string): { offset: number; message: string } | undefined {
  let [offset, entries, aliases, depth] = [0, 0, 0, 0];
  for (const token of new Lexer().lex(text)) {
    const type = CST.tokenType(token) ?? "";
    if (STARTS_AN_ENTRY.includes(type) && ++entries > MAX_ENTRIES) {
      return { offset, message: `the study is ${TOO_MANY_ENTRIES}` };
    }
    if (type === "alias" && ++aliases > MAX_ALIASES) {
      return { offset, message: `more YAML aliases than the limit of ${MAX_ALIASES}` };
    }
    if (OPENS.includes(type) && ++depth > MAX_NESTING) {
      return { offset, message: `brackets are nested past the depth limit of ${MAX_NESTING}` };
    }
    if (CLOSES.includes(type)) depth--;
    // The lexer's own markers are not in the text.
    if (![CST.DOCUMENT, CST.FLOW_END, CST.SCALAR].includes(token)) offset += token.length;
  }
  return undefined;
}

/** An alias costs nothing to parse, but each use of it is checked and worked out in full. */
export function excessOnceExpanded(data: unknown): string | undefined {
  const waiting = [data];
  for (let entries = 0; waiting.length > 0; ) {
    const value = waiting.pop();
    if (typeof value !== "object" || value === null) continue;
    for (const entry of Object.values(value)) {
      if (++entries > MAX_ENTRIES) return `YAML aliases expand ${TOO_MANY_ENTRIES}`;
      waiting.push(entry);
    }
  }
  return undefined;
}
