import { MIX } from "../../model/model.ts";
import { type Design, hasDesign, minimisedCost, totalOf } from "../../solve/outcome.ts";
import type { Resolved } from "../../study/resolve/resolve.ts";
import type { Pareto } from "../../study/study.ts";
import { type Ranges, rangesOf } from "./alternatives.ts";
import { type Baseline, baselineOf } from "./baseline.ts";
import { type BreakEvenSearch, searchBreakEven, standingFor, USUAL_PROBES } from "./break-even.ts";
import { evolve } from "./evolve.ts";
import { type Hedge, hedgeOf } from "./hedge.ts";
import {
  type Aim,
  jobsOn,
  type KeyedStudy,
  type Lack,
  type LookUp,
  type MakeJob,
  type Scenario,
  type Solve,
  scenarioId,
} from "./scenarios.ts";
import { isBelow } from "./tolerance.ts";

/** All that one combination needs solved. */
export interface Layout {
  readonly resolved: Resolved;
  readonly job: MakeJob;
  /** One, or a front's points. */
  readonly scenarios: readonly Scenario[];
  /** Solves that the scenarios rest on, and that are not reported themselves. */
  readonly helpers: readonly Solve[];
  readonly baseline?: Baseline | undefined;
  readonly hedge?: Hedge | undefined;
  /** For each scenario. */
  readonly alternatives?: readonly Ranges[] | undefined;
  readonly breakEven?: BreakEvenSearch | undefined;
}

/** Sets up the solve of one aim, which can begin in a given round. */
type SetUp = (aim: Aim, id: string, round: number) => Promise<Solve>;

/** A combination's first scenario, which the rest of its front and other cases' caps rest on. */
interface Opening extends Pick<Layout, "resolved" | "job"> {
  /** `setUp` adds to these. */
  readonly helpers: Solve[];
  readonly place: Omit<Scenario, keyof Solve>;
  readonly first: Solve;
  /** The round in which its caps are known, and those caps. Absent while one lacks its reference. */
  readonly start: { readonly round: number; readonly caps: Record<string, number> } | undefined;
  readonly setUp: SetUp;
}

/**
 * Sets up a combination's solves from the results that `lookUp` has so far. One that needs a result which is not there
 * yet has `lacks`, and a later `round`. That is all that planning knows of fronts, shared caps and searches.
 */
export async function layOut(study: KeyedStudy, index: number, lookUp: LookUp): Promise<Layout> {
  const openings = new Map<number, Promise<Opening>>();
  const openOnce = (at: number): Promise<Opening> => {
    if (!openings.has(at)) openings.set(at, open(study, at, lookUp, openOnce));
    return openings.get(at)!;
  };
  const opening = await openOnce(index);
  const { resolved, job, helpers, place, first } = opening;
  const scenarios = study.pareto ? await pointsOf(study.pareto, opening, lookUp) : [{ ...first, ...place }];
  const baseline = await baselineOf(study, index, resolved, async (at) => cheapestOf(await openOnce(at)));
  const hedge = await hedgeOf(study, index, { system: resolved.system, job, first }, lookUp);
  const further = [...(baseline?.helpers ?? []), ...(hedge ? [hedge.alone, hedge.trial] : [])];
  const setting = { system: resolved.system, job, against: study.pareto?.against };
  const alternatives = study.alternatives && (await rangesOf(study.alternatives, setting, scenarios, lookUp));
  const breakEven = study.breakEven && (await breakEvenFrom(study, index, opening, lookUp));
  const asked = [
    ...(alternatives ?? []).flatMap(({ ranges }) => ranges.flatMap(({ solves }) => Object.values(solves))),
    ...(breakEven?.solves ?? []),
  ];
  const all = [...helpers, ...further, ...asked];
  return { resolved, job, helpers: all, scenarios, baseline, hedge, alternatives, breakEven };
}

/** It is under the combination's own caps, so it waits for those that are shares of another result. */
async function breakEvenFrom(
  study: KeyedStudy,
  index: number,
  { place, first, start }: Opening,
  lookUp: LookUp,
): Promise<BreakEvenSearch> {
  if (start) return searchBreakEven(study, index, { round: start.round, sharedCaps: place.sharedCaps }, lookUp);
  return { solves: [standingFor(first, USUAL_PROBES)], probes: [], waitsFor: first };
}

/** A combination at least cost under its own caps. Unless it minimises something else, that is its first scenario. */
async function cheapestOf({ resolved, place, first, start, helpers, setUp }: Opening): Promise<Baseline> {
  const isFirst = !start || (first.lacks?.objective ?? first.job.objective).minimize === "cost";
  if (isFirst) return { resolved, solve: first, helpers: [] };
  const known = helpers.length;
  const aim = { objective: { minimize: "cost", caps: start.caps } };
  const solve = await setUp(aim, scenarioId(place, "baseline"), start.round);
  // What setting it up has added are a search's candidates.
  return { resolved, solve, helpers: [...helpers.splice(known), solve] };
}

export async function designOf({ job, lacks }: Solve, lookUp: LookUp): Promise<Design | undefined> {
  const outcome = lacks ? undefined : (await lookUp(job.key))?.outcome;
  return outcome && hasDesign(outcome) ? outcome : undefined;
}

/** For a solve that needs the design of another, which has none. */
function waitingFor({ job, lacks }: Solve, reason: string, proves: Lack["proves"]): Pick<Solve, "job" | "lacks"> {
  return { job, lacks: lacks ? { reason: `${reason} is unsolved: ${lacks.reason}`, proves: [] } : { reason, proves } };
}

async function open(
  study: KeyedStudy,
  index: number,
  lookUp: LookUp,
  openOther: (index: number) => Promise<Opening>,
): Promise<Opening> {
  const resolved = await study.resolve(index);
  const { system } = resolved;
  const combination = study.combination(index);
  const job = jobsOn(system, index, study.engineVersion);
  const tie = study.pareto && { tieBreak: study.pareto.against };
  const helpers: Solve[] = [];
  const setUp: SetUp = async (aim, id, round) => {
    if (system.solver.strategy !== "evolutionary") return { id, round, job: job(aim) };
    const { solve, candidates } = await evolve(system, job, aim, { id, round }, lookUp);
    for (const candidate of candidates) helpers.push(candidate);
    return solve;
  };

  const shares = Object.entries(resolved.caps).flatMap(([name, cap]) => (typeof cap === "number" ? [] : { name, cap }));
  // This is the very job that the study would have without its shared caps, so the two agree and share a result.
  const uncapped = shares.some(({ cap }) => cap.of === undefined)
    ? await setUp(
        { objective: { minimize: "cost", caps: system.objective.caps }, ...tie },
        scenarioId(combination, "uncapped"),
        0,
      )
    : undefined;
  if (uncapped) helpers.push(uncapped);

  const caps = { ...system.objective.caps };
  const sharedCaps: Scenario["sharedCaps"] = {};
  let round = 0;
  let blocked: Pick<Solve, "job" | "lacks"> | undefined;
  for (const { name, cap } of shares) {
    const other = cap.of === undefined ? uncapped! : (await openOther(study.inCase(index, cap.of))).first;
    const design = await designOf(other, lookUp);
    round = Math.max(round, other.round + 1);
    if (design) {
      sharedCaps[name] = { ...cap, reference: totalOf(design, name) };
      caps[name] = cap.share * totalOf(design, name);
    } else {
      const what = cap.of === undefined ? "its result without that cap" : `case ${cap.of}`;
      // No design without the cap means none with it. Another case proves nothing of this one.
      blocked ??= waitingFor(
        other,
        `its cap on ${name} is a share of ${what}, which`,
        other === uncapped ? ["infeasible"] : [],
      );
    }
  }

  const id = scenarioId(combination, study.pareto && 0);
  const common = { resolved, job, helpers, setUp };
  if (blocked) return { ...common, place: combination, first: { id, round, ...blocked }, start: undefined };
  const objective = { minimize: study.pareto ? "cost" : system.objective.minimize, caps };
  const first = await setUp({ objective, ...tie }, id, round);
  return {
    ...common,
    place: { ...combination, ...(shares.length > 0 && { sharedCaps }) },
    first,
    start: { round, caps },
  };
}

async function pointsOf(pareto: Pareto, { place, first, start, setUp }: Opening, lookUp: LookUp): Promise<Scenario[]> {
  const { against, points, method } = pareto;
  const weightAt = (point: number): number => (points - 1 - point) / (points - 1);
  const idAt = (point: number): string => scenarioId(place, point);
  const asPoint = (solve: Solve, point: number): Scenario => ({
    ...solve,
    id: idAt(point),
    ...place,
    point,
    ...(method === "weighted" && { weight: weightAt(point) }),
  });
  if (!start) return Array<Solve>(points).fill(first).map(asPoint);

  const { caps } = start;
  const last = await setUp({ objective: { minimize: against, caps } }, idAt(points - 1), start.round);
  const [cheap, clean] = await Promise.all([first, last].map((end) => designOf(end, lookUp)));
  const round = Math.max(first.round, last.round) + 1;
  const inner = async (point: number): Promise<Solve> => {
    const id = idAt(point);
    if (!cheap || !clean) {
      const aim = method === "weighted" ? "scale" : "cap";
      const reason = `this point has no ${aim}, since the front's ${cheap ? "cleanest" : "cheapest"} end`;
      return { id, round, ...waitingFor(cheap ? last : first, reason, ["infeasible", "unbounded"]) };
    }
    const [high, low] = [totalOf(cheap, against), totalOf(clean, against)];
    // Where the cheapest design is the cleanest too, the front is that one point.
    if (!isBelow(low, high) || (method === "weighted" && !isBelow(minimisedCost(cheap), minimisedCost(clean))))
      return { ...first, round };
    const teachers = [first.job.key, last.job.key];
    if (method === "epsilon") {
      const cap = high + ((low - high) * point) / (points - 1);
      return setUp({ objective: { minimize: "cost", caps: { ...caps, [against]: cap } }, teachers }, id, round);
    }
    // w × cost ÷ its range + (1 − w) × impact ÷ its range, rescaled to money so that the gap is a share of the cost.
    const price = ((1 / weightAt(point) - 1) * (minimisedCost(clean) - minimisedCost(cheap))) / (high - low);
    const mix = { weights: { cost: 1, [against]: price }, offset: -price * low };
    return setUp({ objective: { minimize: MIX, caps, mix }, teachers }, id, round);
  };
  const solves = [first];
  for (let point = 1; point < points - 1; point++) solves.push(await inner(point));
  return [...solves, last].map(asPoint);
}
