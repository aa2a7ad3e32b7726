import { existsSync } from "node:fs";
import { fileURLToPath } from "node:url";

const installed = fileURLToPath(new URL("../../.cache/node-24/bin/node", import.meta.url));

/** Lambda's Node where `.ci/run` has installed it, and otherwise this one. */
export const lambdaNode = existsSync(installed) ? installed : process.execPath;

/** How Lambda's bootstrap script divides a function's memory: a tenth for new objects, in two halves. */
export function lambdaFlags(memoryMiB: number): string[] {
  const forNewObjects = Math.floor(memoryMiB / 10);
  return [`--max-semi-space-size=${forNewObjects >> 1}`, `--max-old-space-size=${memoryMiB - forNewObjects}`];
}
