// Futures and stages: the study is resolved once more for each future in each stage, with their `set` laid over it.

import { presentValueFactor } from "../../economics/annuity.ts";
import { distinctProblems, type Finding, type Path, type Problem, StudyError } from "../../schema/problems.ts";
import { keysIn, valueIn } from "../../schema/tree.ts";
import { likeliestOf, variantOf } from "../../system/outlook.ts";
import type { Future, Outlook, Stage, System } from "../../system/system.ts";
import type { Layers } from "../file/layers.ts";
import { joinedLabels } from "../resolve/labels.ts";
import { type LoadSeries, type Resolved, resolve } from "../resolve/resolve.ts";
import { withOwnDaysKept } from "./own-days.ts";
import { decidedFirstFaults, outlookFaults, setFaults, stageFaults, wholeStudyFaults } from "./rules.ts";

interface Resolution {
  readonly stage: number | undefined;
  readonly future: string | undefined;
  readonly resolved: Resolved;
}

/** One combination, with its futures and stages if it has any. What is given beside the system is its first variant's. */
export async function resolveWithOutlook(layers: Layers, loadSeries: LoadSeries): Promise<Resolved> {
  const whole = await resolve(layers, loadSeries);
  refuse(layers, [...outlookFaults(whole.outlook, layers.data), ...setFaults(whole.outlook, layers)]);
  const futures = futuresOf(whole);
  const stages = stagesOf(whole);
  if (futures.length + stages.length === 0) return whole;

  const { resolutions, ofStages } = await resolveEach(whole, futures, stages, layers, loadSeries);
  refuse(layers, stageFaults(stages, ofStages));

  const { risk } = whole.outlook;
  const years = stages.reduce((sum, stage) => sum + stage.years, 0);
  const outlook: Outlook = {
    futures,
    stages,
    risk,
    presentValue: stages.length > 0 ? presentValueFactor(whole.finance.interestRate, years) : undefined,
    variants: resolutions.map((each) => variantOf(each.resolved.system, each)),
  };
  const first = resolutions[0]!.resolved;
  return {
    ...first,
    system: { ...first.system, outlook },
    finance: { ...first.finance, economics: whole.finance.economics },
    labels: resolutions.map(({ resolved }) => resolved.labels).reduce(joinedLabels),
    mentioned: new Set([whole, ...resolutions.map((each) => each.resolved)].flatMap((each) => [...each.mentioned])),
    warnings: () => distinctProblems(resolutions.flatMap(({ resolved }) => resolved.warnings())),
    variants: resolutions.map(({ resolved: { start } }) => ({ start })),
  };
}

function refuse(layers: Layers, findings: readonly Finding[]): void {
  if (findings.length > 0) throw new StudyError(findings.map((finding) => layers.place(finding)));
}

/** Probabilities that were rounded, as three of 0.333 are, are brought to a sum of 1. */
function futuresOf({ outlook }: Resolved): Future[] {
  const entries = Object.entries(outlook.futures ?? {});
  const sum = entries.reduce((total, [, { probability }]) => total + probability, 0);
  const scale = Math.abs(sum - 1) < 1e-12 ? 1 : sum;
  return entries.map(([name, { probability }]) => ({ name, probability: probability / scale }));
}

/** A map lists keys that are whole numbers in rising order, so these are too. */
function stagesOf({ outlook, finance: { interestRate } }: Resolved): Stage[] {
  const entries = Object.entries(outlook.stages ?? {});
  if (entries.length === 0) return [];
  const edges = entries.map(([year]) => Number(year));
  edges.push(edges.at(-1)! + entries.at(-1)![1].years!);
  const worthUntil = edges.map((year) => presentValueFactor(interestRate, year - edges[0]!));
  return entries.map(([, { caps }], index) => ({
    year: edges[index]!,
    years: edges[index + 1]! - edges[index]!,
    weight: (worthUntil[index + 1]! - worthUntil[index]!) / worthUntil.at(-1)!,
    caps,
  }));
}

/** Stage by stage, and in each the likeliest future first. */
async function resolveEach(
  whole: Resolved,
  futures: readonly Future[],
  stages: readonly Stage[],
  layers: Layers,
  loadSeries: LoadSeries,
): Promise<{ resolutions: Resolution[]; ofStages: Resolved[] }> {
  const problems = new Map<string, Problem>();
  const note = (found: readonly Problem[], where: string): undefined => {
    for (const problem of found) {
      const key = JSON.stringify(problem);
      if (!problems.has(key)) problems.set(key, { ...problem, message: `${problem.message} (in ${where})` });
    }
  };
  const resolveIn = async (under: Layers, where: string): Promise<Resolved | undefined> =>
    under === layers
      ? whole
      : resolve(under, loadSeries).catch((error) => {
          if (!(error instanceof StudyError)) throw error;
          return note(error.problems, where);
        });
  const keep = (findings: readonly Finding[]): void => {
    for (const problem of findings.map((finding) => layers.place(finding))) problems.set(problem.message, problem);
  };

  const likeliest = likeliestOf(futures);
  const ordered = futures.toSorted((a, b) => Number(b === likeliest) - Number(a === likeliest));
  const [resolutions, ofStages]: [Resolution[], Resolved[]] = [[], []];
  for (const stage of stages.length > 0 ? stages.keys() : [undefined]) {
    const year = stage === undefined ? undefined : `${stages[stage]!.year}`;
    const ofStage = year === undefined ? layers : withSet(layers, ["stages", year, "set"], layers);
    const plain = await resolveIn(ofStage, `the stage ${year}`);
    if (!plain) continue;
    ofStages.push(plain);
    const inStage = (resolved: Resolved): Resolved => (year === undefined ? resolved : withLifetimes(resolved));
    if (year !== undefined) keep(wholeStudyFaults(whole, plain, ["stages", year, "set"]));
    if (futures.length === 0) resolutions.push({ stage, future: undefined, resolved: inStage(plain) });

    for (const { name, probability } of ordered) {
      const path = ["futures", name, "set"];
      const where = `the future ${name}${year === undefined ? "" : ` of the stage ${year}`}`;
      const under = withSet(ofStage, path, layers);
      const own = under === ofStage ? plain : await resolveIn(under, where);
      if (!own) continue;
      keep([...wholeStudyFaults(plain, own, path), ...decidedFirstFaults(plain, own, path)]);
      const resolved = probability === 0 ? withOwnDaysKept(own, plain.system, ["futures", name]) : own;
      resolutions.push({ stage, future: name, resolved: inStage(resolved) });
    }
  }
  if (problems.size > 0) throw new StudyError([...problems.values()]);
  return { resolutions, ofStages };
}

/** `under`, with the overrides that `written` holds at a path. */
function withSet(under: Layers, path: Path, written: Layers): Layers {
  return keysIn(written.data, path).reduce(
    (below, key) => below.with(written.overrideAt([...path, key], valueIn(written.data, [...path, key]))),
    under,
  );
}

/** Only between stages does it matter how long plant stands, and how much of it may. */
function withLifetimes(resolved: Resolved): Resolved {
  const technologies = resolved.system.technologies.map((technology): System["technologies"][number] => {
    const { lifetime, maxSize } = resolved.finance.termsOf(technology);
    return { ...technology, sizing: { ...technology.sizing, lifetime, maxStanding: maxSize } };
  });
  return { ...resolved, system: { ...resolved.system, technologies } };
}
