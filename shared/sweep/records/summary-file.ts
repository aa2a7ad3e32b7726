import { z } from "zod";
import { LongList } from "../../store/long-list.ts";
import type { Chunks } from "../../store/store.ts";
import { checkDocument, parseJson, refuseIfNewer } from "./documents.ts";
import { type Summary, summarySchema } from "./summary.ts";

// summary.json is plain JSON, with one line for each item of its lists. A large one does not fit a string, and is
// written and read a line at a time.

export function* summaryJson(summary: Summary): Generator<string> {
  let separator = "{";
  for (const [key, value] of Object.entries(summary)) {
    yield `${separator}\n  ${JSON.stringify(key)}: `;
    separator = ",";
    if (!Array.isArray(value) || value.length === 0) yield JSON.stringify(value);
    else {
      for (const [index, item] of value.entries()) yield `${index === 0 ? "[" : ","}\n    ${JSON.stringify(item)}`;
      yield "\n  ]";
    }
  }
  yield "\n}\n";
}

const LIST_OPENING = /^ {2}"(\w+)": \[$/;
const ITEM_OPENING = '    {"';

/** `name` is for errors. A summary that another program has laid out otherwise is read too, but as a whole. */
export async function readSummary(name: string, chunks: Chunks): Promise<Summary> {
  const lists = new Map<string, LongList<object>>();
  /** The file without its lists' items. */
  let outline = "";
  let list: { readonly key: string; readonly schema: z.ZodType<object> } | undefined;
  for await (const line of linesOf(chunks)) {
    if (!list || !line.startsWith(ITEM_OPENING)) {
      outline += `${line}\n`;
      list = listOpenedBy(line);
      continue;
    }
    if (!lists.has(list.key)) {
      refuseIfNewer(name, parseJson(name, `${outline}]}`));
      lists.set(list.key, new LongList());
    }
    const items = lists.get(list.key)!;
    const item = parseJson(name, line.endsWith(",") ? line.slice(0, -1) : line);
    items.push(checkDocument(name, item, list.schema, [list.key, items.items.length]));
  }

  const summary: Record<string, unknown> = checkDocument(name, parseJson(name, outline), summarySchema);
  for (const [key, { items }] of lists) summary[key] = items.concat(summary[key] as object[]);
  return summary as Summary;
}

function listOpenedBy(line: string): { key: string; schema: z.ZodType<object> } | undefined {
  const key = LIST_OPENING.exec(line)?.[1] ?? "";
  const field: unknown = summarySchema.shape[key as keyof Summary];
  const list = field instanceof z.ZodOptional ? field.unwrap() : field;
  return list instanceof z.ZodArray ? { key, schema: list.element as z.ZodType<object> } : undefined;
}

async function* linesOf(chunks: Chunks): AsyncGenerator<string> {
  const decoder = new TextDecoder();
  let unfinished = "";
  for await (const chunk of chunks) {
    const lines = decoder.decode(chunk, { stream: true }).split("\n");
    lines[0] = unfinished + lines[0];
    unfinished = lines.pop()!;
    for (const line of lines) yield line.trimEnd();
  }
  yield unfinished + decoder.decode();
}
