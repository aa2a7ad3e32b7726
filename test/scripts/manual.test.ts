import { existsSync } from "node:fs";
import { expect, test } from "vitest";
import { PAGES, ROOT, read } from "../support/manual.ts";

const INDEX = "docs/README.md";

test("the manual's index links to every page", () => {
  const pages = PAGES.filter((page) => page.startsWith("docs/") && page !== INDEX);
  expect(pages).toContain("docs/tutorial/first-study.md");
  expect(pages.filter((page) => !read(INDEX).includes(`](${page.slice("docs/".length)})`))).toEqual([]);
});

test("the README's picture is there", () => {
  const [, source] = /<img src="(.*?)"/.exec(read("README.md"));
  expect(existsSync(new URL(source, ROOT))).toBe(true);
});
