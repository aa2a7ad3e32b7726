import { SaxesParser } from "saxes";
import { DataError } from "../notes.ts";

/** An element that was asked for, with the text of what is inside it. */
export interface Element {
  readonly line: number;
  /** By each inner element's name, without its prefix. What lies in another element that was asked for is not here. */
  readonly fields: Map<string, string>;
  readonly attributes: Readonly<Record<string, string>>;
}

/** Far more than any meter's or market's document has. They keep a strange file from filling the memory. */
const MAX_DEPTH = 64;
const MAX_FIELDS = 1000;

/**
 * Calls each handler as an element of its name closes, so that no tree of the whole file is ever held.
 * The parser reads no DTD, and so expands no entity and fetches nothing.
 */
export function visitXml(xml: string, handlers: Readonly<Record<string, (element: Element) => void>>): void {
  // As a fragment, the text may be several answers of an API, one after another.
  const parser = new SaxesParser({ fragment: true, xmlns: false });
  const fault = (message: string): DataError =>
    new DataError(message, { at: { line: parser.line, column: Math.max(1, parser.column) } });
  const localName = (name: string): string => name.slice(name.indexOf(":") + 1);
  const open: Element[] = [];
  let depth = 0;
  let text = "";

  if (/<!(DOCTYPE|ENTITY)/.test(xml)) {
    throw new DataError(
      "the XML declares a DOCTYPE or entities, which are never expanded: download it again, or take them out",
    );
  }
  parser.on("error", ({ message }) => {
    throw fault(
      `the XML is broken or cut short (${message.replace(/^\d+:\d+: |\.$/g, "").slice(0, 100)}): download it again`,
    );
  });
  parser.on("opentag", ({ name, attributes }) => {
    if (++depth > MAX_DEPTH) throw fault(`the XML is nested past the limit of ${MAX_DEPTH} levels`);
    if (Object.hasOwn(handlers, localName(name))) open.push({ line: parser.line, fields: new Map(), attributes });
    text = "";
  });
  for (const event of ["text", "cdata"] as const) {
    parser.on(event, (more) => {
      text += more;
    });
  }
  parser.on("closetag", (tag) => {
    const name = localName(tag.name);
    const fields = open.at(-1)?.fields;
    if (Object.hasOwn(handlers, name)) handlers[name]!(open.pop()!);
    else if (fields && fields.size < MAX_FIELDS && text.trim() !== "") fields.set(name, text.trim());
    depth--;
    text = "";
  });
  parser.write(xml.replace(/<\?xml [^<>]{0,200}\?>/g, "")).close();
}
