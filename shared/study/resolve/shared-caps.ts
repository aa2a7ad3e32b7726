import { didYouMean, type Finding } from "../../schema/problems.ts";
import { keysIn, type Tree, valueIn } from "../../schema/tree.ts";
import { declaredImpacts } from "./references.ts";

/** Each cap that is a share of a case's result, with that case. */
function casesNamed(data: Tree): [cap: string, of: string][] {
  return keysIn(data, ["objective", "caps"]).flatMap((cap) => {
    const of = valueIn(data, ["objective", "caps", cap, "of"]);
    return typeof of === "string" || typeof of === "number" ? [[cap, `${of}`]] : [];
  });
}

/** Refuses a share of a result that can never be had. `dataOf` gives any case at the same grid point and sample. */
export function sharedCapFaults(
  data: Tree,
  own: string | undefined,
  cases: readonly string[],
  dataOf: (name: string) => Tree,
): Finding[] {
  const wayBack = (from: string, seen: Set<string>): string[] | undefined => {
    if (from === own) return [from];
    if (seen.has(from) || !cases.includes(from)) return undefined;
    seen.add(from);
    for (const [, next] of casesNamed(dataOf(from))) {
      const way = wayBack(next, seen);
      if (way) return [from, ...way];
    }
    return undefined;
  };
  const faultOf = (cap: string, of: string): string | undefined => {
    if (cases.length === 0) return `there is no case "${of}", since the study has no sweep.cases`;
    if (!cases.includes(of)) return `there is no case "${of}"${didYouMean(of, cases)}`;
    if (of === own) return `case ${own} would be capped by its own result; give this cap only to the other cases`;
    const way = wayBack(of, new Set());
    if (way) return `these cases wait for one another's results: ${[own, ...way].join(" → ")}`;
    const isLacking = declaredImpacts(data).includes(cap) && !declaredImpacts(dataOf(of)).includes(cap);
    return isLacking ? `case ${of} has no impact "${cap}"` : undefined;
  };
  return casesNamed(data).flatMap(([cap, of]) => {
    const message = faultOf(cap, of);
    return message === undefined ? [] : [{ path: ["objective", "caps", cap, "of"], message }];
  });
}
