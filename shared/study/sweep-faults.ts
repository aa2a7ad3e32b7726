// What can be wrong with a sweep as a whole, before any of its combinations is resolved.
import { didYouMean, type Finding, type Path } from "../schema/problems.ts";
import { valueIn } from "../schema/tree.ts";
import type { Layers } from "./file/layers.ts";
import type { BreakEven } from "./questions.ts";
import { declaredImpacts } from "./resolve/references.ts";

const MAX_SCENARIOS = 2_000_000;
/** One step reads them all to choose the designs. */
const MAX_SCENARIOS_WITH_REGRET = 20_000;
export const PROBED: Path = ["sweep", "breakEven", "parameter"];

export function sizeFaults(
  scenarios: number,
  combinations: number,
  regret: { readonly designs: number } | undefined,
): Finding[] {
  const past = (path: Path, count: number, limit: number, what: string): Finding[] =>
    count > limit ? [{ path, message: `makes ${count} ${what}, past the limit of ${limit}` }] : [];
  if (!regret) return past(["sweep"], scenarios, MAX_SCENARIOS, "scenarios");
  return [
    ...past(["sweep"], scenarios, MAX_SCENARIOS_WITH_REGRET, "scenarios with regret"),
    ...past(["sweep", "regret"], combinations * Math.min(scenarios, regret.designs), MAX_SCENARIOS, "further solves"),
  ].slice(0, 1);
}

/** `swept` has the paths of the axes and of the sample's inputs. */
export function breakEvenFaults({ parameter, between }: BreakEven, base: Layers, swept: readonly string[]): Finding[] {
  const target = base.pathOf(parameter);
  const findings: Finding[] = [];
  if (typeof target === "string") findings.push({ path: PROBED, message: target });
  else if (target[0] === "sweep") findings.push({ path: PROBED, message: "a sweep cannot change itself" });
  else if (swept.includes(`${target}`))
    findings.push({ path: PROBED, message: `${parameter} is swept already, by an axis or a sample` });
  if (between[0] === between[1])
    findings.push({ path: ["sweep", "breakEven", "between"], message: "must be two different values" });
  return findings;
}

function minimisedIn(data: Layers["data"]): unknown {
  return valueIn(data, ["objective", "minimize"]) ?? "cost";
}

export function regretFaults({ data }: Layers): Finding[] {
  const message = "sweep.regret compares costs, so each scenario must minimise cost; cap the impact instead";
  return minimisedIn(data) === "cost" ? [] : [{ path: ["objective", "minimize"], message }];
}

export function frontFaults({ data }: Layers, against: string): Finding[] {
  const impacts = declaredImpacts(data);
  const minimize = minimisedIn(data);
  const findings: Finding[] = [];
  if (!impacts.includes(against)) {
    const message = `there is no impact "${against}"${didYouMean(against, impacts)}`;
    findings.push({ path: ["sweep", "pareto", "against"], message });
  }
  if (minimize !== "cost" && minimize !== against) {
    const message = `a front trades cost against ${against}, so it cannot minimise anything else`;
    findings.push({ path: ["objective", "minimize"], message });
  }
  return findings;
}
