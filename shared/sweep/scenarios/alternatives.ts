// The solves that find how little and how much of each technology fits near a scenario's best cost.
import { hasDesign, isDecided, minimisedCost, totalOf } from "../../solve/outcome.ts";
import { type Alternatives, plantNamed, rangedIn } from "../../study/questions.ts";
import { existingOf, largestOf } from "../../system/held-plant.ts";
import type { System } from "../../system/system.ts";
import { type LookUp, type MakeJob, type Scenario, type Solve, scenarioId } from "./scenarios.ts";
import { isBelow } from "./tolerance.ts";

export const ENDS = ["least", "most"] as const;
export type End = (typeof ENDS)[number];

export interface Range {
  readonly name: string;
  readonly plant: readonly string[];
  /** What the study itself allows. */
  readonly limits: Readonly<Record<End, number>>;
  /** An end has none where the scenario's own design is at that limit. */
  readonly solves: Readonly<Partial<Record<End, Solve>>>;
}

export interface Ranges {
  /** Absent until the scenario has a design, and its front is solved. */
  readonly costLimit: number | undefined;
  readonly ranges: readonly Range[];
}

/** A cap at the very value that a design reaches needs this share of room for the rounding of that value. */
const ROUNDING = 1e-9;

/** For each of a combination's scenarios. `against` is its front's impact. */
export async function rangesOf(
  asked: Alternatives,
  { system, job, against }: { readonly system: System; readonly job: MakeJob; readonly against: string | undefined },
  scenarios: readonly Scenario[],
  lookUp: LookUp,
): Promise<Ranges[]> {
  const outcomes = await Promise.all(scenarios.map(async (each) => (await lookUp(each.job.key))?.outcome));
  const designs = outcomes.map((outcome, at) =>
    outcome && hasDesign(outcome) && !scenarios[at]!.lacks ? outcome : undefined,
  );
  // A point may take another's cheaper design, so all wait for the whole front. Its late points take a round more.
  const open = scenarios.find((_, at) => !outcomes[at] || !isDecided(outcomes[at]));
  const round = Math.max(...scenarios.map((each) => each.round)) + (against === undefined ? 1 : 2);
  const named = rangedIn(system, asked).map((name) => {
    const units = plantNamed(system, name);
    return {
      name,
      plant: units.map((unit) => unit.name),
      limits: { least: existingOf(units), most: largestOf(units) },
    };
  });

  return scenarios.map((scenario, at): Ranges => {
    const idOf = (name: string, end: End): string => scenarioId(scenario, `${scenario.point ?? ""} ${end} ${name}`);
    const withSolves = (solveOf: (range: Omit<Range, "solves">, end: End) => Omit<Solve, "id" | "round"> | false) =>
      named.map((range) => {
        const solves = ENDS.flatMap((end) => {
          const solve = solveOf(range, end);
          return solve ? [[end, { ...solve, id: idOf(range.name, end), round }]] : [];
        });
        return { ...range, solves: Object.fromEntries(solves) };
      });
    const design = designs[at];
    if (open || !design) {
      const lacks = { reason: "its scenario", proves: [], ahead: { solves: 1, rounds: 1 } };
      return { costLimit: undefined, ranges: withSolves(() => ({ job: (open ?? scenario).job, lacks })) };
    }

    // Where cost is not what was minimised, an alternative must be as clean as the design.
    const { minimize, caps: own } = scenario.job.objective;
    const impact = minimize === "cost" ? undefined : (against ?? minimize);
    const caps = impact === undefined ? own : { ...own, [impact]: withRoom(totalOf(design, impact)) };
    const rivals = designs.filter(
      (other) => other && Object.entries(caps).every(([name, cap]) => !isBelow(cap, totalOf(other, name))),
    );
    const bestCost = Math.min(...[design, ...rivals].map((each) => minimisedCost(each!)));
    const costLimit = bestCost + asked.within * Math.abs(bestCost);
    const isOwnBest = minimisedCost(design) === bestCost;
    const common = {
      objective: { minimize: "cost", caps },
      teachers: [scenario.job.key],
      ...(system.time.typicalDays?.check && { isTrial: true }),
    };
    const ranges = withSolves(({ plant, limits }, end) => {
      const isThere = isOwnBest && sizeOf(design, plant) === limits[end];
      return !isThere && { job: job({ ...common, extreme: { plant: [...plant], end, bestCost, costLimit } }) };
    });
    return { costLimit, ranges };
  });
}

export function sizeOf(
  { sizes }: { readonly sizes: Readonly<Record<string, number>> },
  plant: readonly string[],
): number {
  return plant.reduce((sum, name) => sum + sizes[name]!, 0);
}

function withRoom(reached: number): number {
  return reached + ROUNDING * Math.abs(reached);
}
