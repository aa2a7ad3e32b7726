import { readdirSync, readFileSync } from "node:fs";

export const ROOT = new URL("../../", import.meta.url);

export const read = (file) => readFileSync(new URL(file, ROOT), "utf8");

export const PAGES = [
  "README.md",
  ...readdirSync(new URL("docs", ROOT), { recursive: true })
    .filter((file) => file.endsWith(".md"))
    .map((file) => `docs/${file}`),
];

/** A page's fenced blocks. docs/architecture.md says what their marks mean. */
export function blocksIn(page) {
  return [...read(page).matchAll(/^```(\w*) ?(\S*)\n(.*?)^```/gms)].map(([, language, mark, text]) => ({
    language,
    mark,
    file: mark.startsWith("file=") ? mark.slice("file=".length) : undefined,
    text,
  }));
}
