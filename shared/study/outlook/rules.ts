// What futures and stages may not say or change, each with its cause.
import { didYouMean, type Finding, type Path } from "../../schema/problems.ts";
import { keysIn, type Tree, valueIn } from "../../schema/tree.ts";
import { contentHash } from "../../system/content-hash.ts";
import { impactsOf, largestSize, type Stage, type Technology } from "../../system/system.ts";
import type { Layers } from "../file/layers.ts";
import type { Resolved } from "../resolve/resolve.ts";

/** Enough for thirds that are written to three digits. */
const ROUNDING = 1.5e-3;

export function outlookFaults({ futures, stages = {}, risk }: Resolved["outlook"], data: Tree): Finding[] {
  const findings: Finding[] = [];
  const probabilities = Object.values(futures ?? {}).map(({ probability }) => probability);
  const sum = probabilities.reduce((a, b) => a + b, 0);
  if (probabilities.length > 0 && Math.abs(sum - 1) > ROUNDING) {
    const message = `the probabilities add up to ${Number(sum.toPrecision(6))}, and must add up to 1`;
    findings.push({ path: ["futures"], atKey: true, message });
  }
  const path = ["objective", "risk"];
  if (risk && probabilities.length === 0)
    findings.push({ path, atKey: true, message: "needs futures, since it weighs the worst of them" });
  else if (risk && (valueIn(data, ["objective", "minimize"]) ?? "cost") !== "cost")
    findings.push({
      path,
      atKey: true,
      message: "weighs costs, so the study must minimise cost; cap the impact instead",
    });

  const years = Object.keys(stages);
  for (const [index, year] of years.entries()) {
    const [own, next] = [stages[year]!.years, years[index + 1]];
    if (next === undefined && own === undefined)
      findings.push({ path: ["stages", year], atKey: true, message: "is the last stage, and so needs years" });
    if (next !== undefined && own !== undefined && own !== Number(next) - Number(year)) {
      const message = `is ${own}, but this stage lasts until ${next}; only the last one needs years`;
      findings.push({ path: ["stages", year, "years"], message });
    }
  }
  return findings;
}

export function setFaults({ futures = {}, stages = {} }: Resolved["outlook"], layers: Layers): Finding[] {
  const sets = [
    ...Object.keys(futures).map((name) => ["futures", name, "set"]),
    ...Object.keys(stages).map((year) => ["stages", year, "set"]),
  ];
  return sets.flatMap((path) =>
    keysIn(layers.data, path).flatMap((key) => {
      const target = layers.pathOf(key);
      if (typeof target === "string" || !["sweep", "futures", "stages", "economics"].includes(target[0]!)) return [];
      return {
        path: [...path, key],
        atKey: true,
        message: `cannot change ${target[0]}, which holds for the whole study`,
      };
    }),
  );
}

function differ(a: unknown, b: unknown): boolean {
  return contentHash([a]) !== contentHash([b]);
}

/** There is one question and one solve, however many futures and stages it spans. */
export function wholeStudyFaults(before: Resolved, after: Resolved, path: Path): Finding[] {
  const ofStage = path[0] === "stages" ? "; give the stage its own caps" : "; a limit holds in each future";
  const parts: [string, (resolved: Resolved) => unknown, string?][] = [
    ["objective.minimize", ({ system }) => system.objective.minimize],
    ["objective.caps", ({ caps }) => caps, ofStage],
    ["objective.risk", ({ outlook }) => outlook.risk],
    ["solver", ({ system }) => system.solver],
  ];
  return parts
    .filter(([, pick]) => differ(pick(before), pick(after)))
    .map(([key, , advice = ""]) => ({
      path,
      atKey: true,
      message: `changes ${key}, which holds for the whole study${advice}`,
    }));
}

/** A design is chosen before its future is known, so no future may change what can be built or what that costs. */
export function decidedFirstFaults(before: Resolved, after: Resolved, path: Path): Finding[] {
  const fault = (what: string): Finding[] => [
    {
      path,
      atKey: true,
      message: `changes ${what}, which is decided before the future is known; compare such designs with sweep.cases`,
    },
  ];
  if (before.finance.interestRate !== after.finance.interestRate) return fault("interestRate");
  const [ours, theirs] = [before, after].map(
    ({ system }) => new Map(system.technologies.map((each) => [each.name, each])),
  );
  for (const name of new Set([...ours!.keys(), ...theirs!.keys()])) {
    const [a, b] = [ours!.get(name), theirs!.get(name)];
    if (!a || !b) return fault(`whether there is ${name}`);
    if (differ(natureOf(a), natureOf(b))) return fault(`what kind of plant ${name} is`);
    const terms = (unit: Technology, { finance }: Resolved) => [unit.sizing, finance.termsOf(unit)];
    if (differ(terms(a, before), terms(b, after))) return fault(`the size, investment or maintenance of ${name}`);
  }
  return [];
}

function natureOf(unit: Technology): unknown {
  return unit.kind === "line" ? [unit.kind, unit.between, unit.twoWay] : unit.kind;
}

/** `resolved` has the study as it is in each stage. */
export function stageFaults(stages: readonly Stage[], resolved: readonly Resolved[]): Finding[] {
  const all = resolved.flatMap(({ system }) =>
    impactsOf(
      system.carriers,
      system.technologies.map(({ sizing }) => sizing),
    ),
  );
  const totals = [...new Set(["cost", ...all])];
  return stages.flatMap(({ year, caps }, stage) => [
    ...Object.keys(caps)
      .filter((name) => !totals.includes(name))
      .map((name) => ({
        path: ["stages", `${year}`, "caps", name],
        atKey: true,
        message: `there is no impact "${name}"${didYouMean(name, totals)}`,
      })),
    ...stages
      .slice(0, stage)
      .flatMap((earlier, index) => carryFaults(resolved[index]!, resolved[stage]!, earlier.year, year))
      .slice(0, 1)
      .map((message) => ({ path: ["stages", `${year}`, "set"], atKey: true, message })),
  ]);
}

/** What one stage may build must be there to run, and to be counted, in a later one in which it still stands. */
function carryFaults(earlier: Resolved, { system }: Resolved, built: number, year: number): string[] {
  return earlier.system.technologies.flatMap((unit) => {
    const { name, sizing } = unit;
    const { lifetime = 0 } = earlier.finance.termsOf(unit);
    if (sizing.segments.length === 0 || built + lifetime <= year) return [];
    const now = system.technologies.find((other) => other.name === name);
    const stands = `${name} that is built in ${built} still stands`;
    if (!now || differ(natureOf(now), natureOf(unit)))
      return `${stands}, so it cannot be removed or made another kind of plant; a size of 0 lets no more be built`;
    const needsMax =
      (now.kind === "converter" && now.switches) || system.limits.some(({ built }) => Object.hasOwn(built, name));
    if (needsMax && largestSize(sizing) === Number.POSITIVE_INFINITY)
      return `${stands}, and needs a size.max there to be switched on and off or counted here`;
    return [];
  });
}
