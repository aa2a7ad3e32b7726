import { type Finding, within } from "../../schema/problems.ts";
import { keysIn, startsWith, type Tree, valueIn } from "../../schema/tree.ts";
import type { Profile } from "../../system/profile.ts";
import { NO_LIMIT } from "../../system/scale.ts";
import { type Limit, largestSize, type System, type WrittenLimit, withoutSite } from "../../system/system.ts";
import { flowTerms } from "./flow-terms.ts";
import { nameChecker } from "./references.ts";

/** A limit over the technologies and flows that it names. With sites, a plain name counts at every site. */
export function resolveLimit(
  limit: WrittenLimit,
  parts: Pick<System, "carriers" | "technologies">,
  data: Tree,
  findings: Finding[],
): Limit {
  const { technologies } = parts;
  const path = ["limits", limit.name];
  const faults: Finding[] = [];
  const isSound = !findings.some((finding) => startsWith(finding.path, path));
  faults.push(...within(path, faultsAcrossKeys(limit)));

  const names = new Set([...keysIn(data, ["technologies"]), ...technologies.map(({ name }) => name)]);
  const known = nameChecker("technology", [...names], findings);
  const spread = (part: "sizes" | "built"): Record<string, number> => {
    const sum = new Map<string, number>();
    for (const [key, coefficient] of Object.entries(limit[part])) {
      known(key, [...path, part, key], true);
      if (valueIn(data, ["technologies", key, "kind"]) === "flexibleDemand")
        faults.push({ path: [...path, part, key], atKey: true, message: "is a flexible demand, which has no size" });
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
  const { flows: written, per = "year", min, max, ...rest } = limit;
  const terms = { sizes: spread("sizes"), built: spread("built") };
  // A flow that is not there would only echo a fault of its carrier or its technology.
  const isWhole = findings.every(({ path: [section] }) => section === "limits");
  const flows = Object.entries(written ?? {}).flatMap(([column, coefficient]) => {
    const found = flowTerms(column, coefficient, parts, data);
    if (typeof found !== "string") return found;
    if (isWhole) faults.push({ path: [...path, "flows", column], atKey: true, message: found });
    return [];
  });
  if (isSound) findings.push(...faults);
  if (Object.keys(written ?? {}).length === 0) return { ...limit, ...terms, flows: undefined, per: undefined } as Limit;
  return { ...rest, ...terms, flows, per, min: openSide(min, -1), max: openSide(max, 1) };
}

function faultsAcrossKeys({ sizes, built, investment, flows = {}, per = "year", min, max }: WrittenLimit): Finding[] {
  const faults: Finding[] = [];
  const hasFlows = Object.keys(flows).length > 0;
  if (min === undefined && max === undefined) faults.push({ path: [], message: "needs a min or a max" });
  if (!hasFlows && investment === undefined && Object.keys({ ...sizes, ...built }).length === 0)
    faults.push({ path: [], message: "needs sizes, built, flows or investment" });
  if (per !== "year" && investment !== undefined) {
    const message = `cannot stand beside per: ${per}, since the money up front is spent once`;
    faults.push({ path: ["investment"], atKey: true, message });
  } else if (per !== "year" && !hasFlows) {
    faults.push({ path: ["per"], message: `needs flows; sizes are the same in every ${per}` });
  }
  for (const [key, side] of Object.entries({ min, max })) {
    if (typeof side !== "object" || per === "step") continue;
    const message = "cannot vary over time without per: step; take peak(), mean() or total() of the series";
    faults.push({ path: [key], message });
  }
  return faults;
}

/** A side in which what was typed as no limit is none. */
function openSide(side: Profile | undefined, sign: 1 | -1): Profile | undefined {
  if (typeof side !== "object") return side !== undefined && sign * side >= NO_LIMIT ? undefined : side;
  return side.map((value) => (sign * value >= NO_LIMIT ? sign * Number.POSITIVE_INFINITY : value));
}
