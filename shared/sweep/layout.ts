import { MIX } from "../model/model.ts";
import { type Design, hasDesign, totalOf } from "../solve/outcome.ts";
import type { Resolved } from "../study/resolve.ts";
import type { Pareto, Study } from "../study/study.ts";
import type { Objective } from "../study/system.ts";
import { isBelow } from "./front.ts";
import {
  type Job,
  jobsOn,
  type Lack,
  type LookUp,
  type MakeJob,
  type Scenario,
  type Solve,
  scenarioId,
} from "./scenarios.ts";

/** All that one combination needs solved. */
export interface Layout {
  readonly resolved: Resolved;
  /** One, or a front's points. */
  readonly scenarios: readonly Scenario[];
  /** Solves that the scenarios rest on, and that are not reported themselves. */
  readonly helpers: readonly Solve[];
}

/** A combination's first scenario, which the rest of its front and other cases' caps rest on. */
interface Opening extends Pick<Layout, "resolved" | "helpers"> {
  readonly first: Scenario;
  readonly job: MakeJob;
}

/**
 * Sets up a combination's solves from the results that `lookUp` has so far. One that needs a result which is not there
 * yet has `lacks`, and a later `round`. That is all that planning knows of fronts and shared caps.
 */
export async function layOut(study: Study, index: number, lookUp: LookUp): Promise<Layout> {
  const openings = new Map<number, Promise<Opening>>();
  const openOnce = (at: number): Promise<Opening> => {
    if (!openings.has(at)) openings.set(at, open(study, at, lookUp, openOnce));
    return openings.get(at)!;
  };
  const opening = await openOnce(index);
  const { resolved, helpers, first } = opening;
  return { resolved, helpers, scenarios: study.pareto ? await pointsOf(study.pareto, opening, lookUp) : [first] };
}

export async function designOf({ job, lacks }: Solve, lookUp: LookUp): Promise<Design | undefined> {
  const outcome = lacks ? undefined : (await lookUp(job.key))?.outcome;
  return outcome && hasDesign(outcome) ? outcome : undefined;
}

async function open(
  study: Study,
  index: number,
  lookUp: LookUp,
  openOther: (index: number) => Promise<Opening>,
): Promise<Opening> {
  const resolved = await study.resolve(index);
  const { objective } = resolved.system;
  const combination = study.combination(index);
  const job = jobsOn(resolved.system, index);
  const tie = study.pareto && { tieBreak: study.pareto.against };

  const shares = Object.entries(resolved.caps).flatMap(([name, cap]) => (typeof cap === "number" ? [] : { name, cap }));
  // This is the very job that the study would have without its shared caps, so the two agree and share a result.
  const helpers: Solve[] = shares.some(({ cap }) => cap.of === undefined)
    ? [{ id: scenarioId(combination, "uncapped"), round: 0, job: job({ objective: cheapest(objective), ...tie }) }]
    : [];

  const caps = { ...objective.caps };
  const sharedCaps: Scenario["sharedCaps"] = {};
  let round = 0;
  let blocked: { job: Job; lacks: Lack } | undefined;
  for (const { name, cap } of shares) {
    const other = cap.of === undefined ? helpers[0]! : (await openOther(study.inCase(index, cap.of))).first;
    const design = await designOf(other, lookUp);
    round = Math.max(round, other.round + 1);
    if (design) {
      sharedCaps[name] = { ...cap, reference: totalOf(design, name) };
      caps[name] = cap.share * totalOf(design, name);
    } else blocked ??= { job: other.job, lacks: lackOfShare(name, cap.of, other) };
  }

  const first: Scenario = {
    id: scenarioId(combination, study.pareto && 0),
    ...combination,
    round,
    ...(blocked ?? {
      job: job({ objective: { minimize: study.pareto ? "cost" : objective.minimize, caps }, ...tie }),
      ...(shares.length > 0 && { sharedCaps }),
    }),
  };
  return { resolved, helpers, first, job };
}

function cheapest({ caps }: Objective): Objective {
  return { minimize: "cost", caps };
}

function lackOfShare(name: string, of: string | undefined, { lacks }: Solve): Lack {
  const opening = `its cap on ${name} is a share of`;
  // No design without the cap means none with it. Another case proves nothing of this one.
  if (of === undefined) return { reason: `${opening} its result without that cap, which`, proves: ["infeasible"] };
  return { reason: `${opening} case ${of}, which${lacks ? ` is unsolved: ${lacks.reason}` : ""}`, proves: [] };
}

async function pointsOf(pareto: Pareto, { first, job }: Opening, lookUp: LookUp): Promise<Scenario[]> {
  const { against, points, method } = pareto;
  const weightAt = (point: number): number => (points - 1 - point) / (points - 1);
  const at = (point: number, solve: Partial<Solve>): Scenario => ({
    ...first,
    id: scenarioId(first, point),
    point,
    ...(method === "weighted" && { weight: weightAt(point) }),
    round: first.round + Number(point > 0 && point < points - 1),
    ...solve,
  });
  if (first.lacks) return Array.from({ length: points }, (_, point) => at(point, {}));

  const { caps } = first.job.objective;
  const ends = [at(0, {}), at(points - 1, { job: job({ objective: { minimize: against, caps } }) })] as const;
  const [cheap, clean] = await Promise.all(ends.map((end) => designOf(end, lookUp)));
  const inner = (point: number): Partial<Solve> => {
    if (!cheap || !clean) {
      const aim = method === "weighted" ? "scale" : "cap";
      const reason = `this point has no ${aim}, since the front's ${cheap ? "cleanest" : "cheapest"} end`;
      return { job: ends[cheap ? 1 : 0].job, lacks: { reason, proves: ["infeasible", "unbounded"] } };
    }
    const [high, low] = [totalOf(cheap, against), totalOf(clean, against)];
    // Where the cheapest design is the cleanest too, the front is that one point.
    if (!isBelow(low, high) || (method === "weighted" && !isBelow(cheap.cost, clean.cost))) return {};
    const teachers = ends.map((end) => end.job.key);
    if (method === "epsilon") {
      const cap = high + ((low - high) * point) / (points - 1);
      return { job: job({ objective: { minimize: "cost", caps: { ...caps, [against]: cap } }, teachers }) };
    }
    // w × cost ÷ its range + (1 − w) × impact ÷ its range, rescaled to money so that the gap is a share of the cost.
    const price = ((1 / weightAt(point) - 1) * (clean.cost - cheap.cost)) / (high - low);
    const mix = { weights: { cost: 1, [against]: price }, offset: -price * low };
    return { job: job({ objective: { minimize: MIX, caps, mix }, teachers }) };
  };
  return [ends[0], ...Array.from({ length: points - 2 }, (_, offset) => at(offset + 1, inner(offset + 1))), ends[1]];
}
