import { readdirSync } from "node:fs";
import { dirname } from "node:path";
import { expect, test } from "vitest";
import { ROOT } from "../support/manual.ts";

const MOST_FILES = 16;

test.each(["shared", "cli", "lib", "functions", "infra"])("no folder in %s has too many files to take in", (top) => {
  const counts = {};
  for (const file of readdirSync(new URL(top, ROOT), { recursive: true }).filter((name) => /\.\w+$/.test(name))) {
    counts[dirname(file)] = (counts[dirname(file)] ?? 0) + 1;
  }
  expect(Object.keys(counts).length).toBeGreaterThan(0);
  expect(Object.entries(counts).filter(([, count]) => count > MOST_FILES)).toEqual([]);
});
