import { existsSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { describe, it } from "vitest";

/** Reference cases and data that may not be redistributed, so a clone has none. */
export const material = fileURLToPath(new URL("../../../shared/", import.meta.url));

/** A suite that reads the reference material: skipped where it is absent, except in CI, where that fails. */
export function describeWithMaterial(name, suite) {
  if (existsSync(`${material}cases`)) return describe(name, suite);
  if (process.env.CI === "true") {
    return it(name, () => {
      throw new Error("../shared is absent, and CI must not skip the reference suite");
    });
  }
  console.warn(`Skipped "${name}": ../shared is absent.`);
  return it.skip(`${name} (../shared is absent)`, () => {});
}
