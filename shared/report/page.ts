import type { Summary } from "../sweep/summary.ts";
import { cautions, summaryTable } from "./table.ts";

/** One page that opens offline. */
export function reportPage(summary: Summary): string {
  const text = [summary.name, summaryTable(summary), ...cautions(summary)].join("\n\n");
  const escaped = text.replaceAll("&", "&amp;").replaceAll("<", "&lt;");
  return `<!doctype html>\n<html lang="en"><meta charset="utf-8"><title>hubsweep</title><pre>${escaped}</pre></html>\n`;
}
