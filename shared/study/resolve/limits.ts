import type { Finding } from "../../schema/problems.ts";
import { keysIn, startsWith, type Tree } from "../../schema/tree.ts";
import { type Limit, largestSize, type Technology, withoutSite } from "../../system/system.ts";
import { nameChecker } from "./references.ts";

/** A limit over the technologies that it names. With sites, a name from the catalogue counts at every site. */
export function resolveLimit(
  limit: Limit,
  technologies: readonly Technology[],
  data: Tree,
  findings: Finding[],
): Limit {
  const path = ["limits", limit.name];
  const faults: Finding[] = [];
  const isSound = !findings.some((finding) => startsWith(finding.path, path));
  if (limit.min === undefined && limit.max === undefined) faults.push({ path, message: "needs a min or a max" });
  if (Object.keys({ ...limit.sizes, ...limit.built }).length === 0) faults.push({ path, message: "needs sizes" });

  const names = new Set([...keysIn(data, ["technologies"]), ...technologies.map(({ name }) => name)]);
  const known = nameChecker("technology", [...names], findings);
  const spread = (part: "sizes" | "built"): Record<string, number> => {
    const sum = new Map<string, number>();
    for (const [key, coefficient] of Object.entries(limit[part])) {
      known(key, [...path, part, key], true);
      for (const { name, kind, sizing } of technologies) {
        if (name !== key && (kind === "line" || withoutSite(name) !== key)) continue;
        sum.set(name, (sum.get(name) ?? 0) + coefficient);
        if (part === "built" && largestSize(sizing) === Number.POSITIVE_INFINITY) {
          faults.push({ path: [...path, part, key], atKey: true, message: `${name} needs a size.max to be counted` });
        }
      }
    }
    return Object.fromEntries(sum);
  };
  const resolved = { ...limit, sizes: spread("sizes"), built: spread("built") };
  if (isSound) findings.push(...faults);
  return resolved;
}
