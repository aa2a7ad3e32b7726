import { appraise, type Spending } from "../../economics/appraisal.ts";
import { CLOSED_GAP } from "../../milp/program.ts";
import { type Design, hasDesign, isDecided, type Outcome } from "../../solve/outcome.ts";
import type { Resolved } from "../../study/resolve/resolve.ts";
import type { Economics } from "../records/economics.ts";
import type { Summary } from "../records/summary.ts";
import type { Baseline } from "../scenarios/baseline.ts";
import { builds, type Designed } from "./designs.ts";

/** A design against its baseline, whose solve ended as `solved`. */
export function economicsOf(design: Designed, resolved: Resolved, baseline: Baseline, solved: Outcome): Economics {
  const { economics, interestRate } = resolved.finance;
  const { years } = economics!;
  const isItself = isOwnBaseline(design, resolved, baseline);
  const other = isItself ? design : solved;
  const { status, cost, costs, impacts, bills, costsBy, gap } = other;
  const named = { ...(baseline.case !== undefined && { case: baseline.case }), key: baseline.solve.job.key, status };
  if (!hasDesign(other)) return { years, interestRate, baseline: named, message: whyNone(baseline, other) };

  const isNoise = !isItself && Math.abs(other.cost - design.cost) < slackIn(other) + slackIn(design);
  const [own, others] = [spendingOf(design, resolved), spendingOf(other, baseline.resolved)];
  const { upfront, yearlySaving, paybackYears, npv, irr, outlays } = appraise(own, others, years);
  return {
    ...{ upfront, yearlySaving, paybackYears, npv, irr, outgoings: own.yearly, years, interestRate, outlays },
    ...(isNoise && { withinGap: true }),
    baseline: { ...named, cost, costs, outgoings: others.yearly, impacts, bills, impactCosts: costsBy?.impact, gap },
  };
}

/** Two solves of one question may end on different schedules within the gap, and that is no saving. */
function isOwnBaseline(design: Designed, resolved: Resolved, baseline: Baseline): boolean {
  if (baseline.case !== undefined) return design.key === baseline.solve.job.key;
  const { objective, limits } = resolved.system;
  const isCheapest = design.point === undefined ? objective.minimize === "cost" : design.point === 0;
  const isFree = design.caps === undefined && limits.length === 0 && !resolved.system.outlook;
  return isCheapest && isFree && !Object.keys(design.sizes).some((name) => builds(design, name));
}

/** By how much a cost may miss the least. */
function slackIn({ cost, gap = 0 }: Outcome & Design): number {
  return gap > CLOSED_GAP ? gap * Math.abs(cost) : 0;
}

/**
 * What was invested is read back from each technology's annuity, so it has the very segment, fixed cost and factor by
 * which the model priced it. With stages, only the first spends up front, and later plant is paid year by year.
 */
function spendingOf({ cost, costsBy, stages = {} }: Outcome & Design, { system, finance }: Resolved): Spending {
  const annuities = new Map(Object.entries(costsBy?.technology ?? {}));
  const [today] = Object.values(stages);
  let yearly = cost;
  const outlays = system.technologies.flatMap((technology) => {
    const { name, sizing } = technology;
    const spent = today && Object.hasOwn(today.invested, name) ? today.invested[name]! : 0;
    const annuity = today ? spent * sizing.annuity : (annuities.get(name)?.investment ?? 0);
    if (annuity === 0) return [];
    const { lifetime, upkeepOfAnnuity } = finance.termsOf(technology);
    if (lifetime === undefined) return [];
    yearly -= annuity;
    return [{ name, amount: annuity / sizing.annuity, lifetime, upkeepOfAnnuity }];
  });
  return { outlays, yearly, interestRate: finance.interestRate };
}

function whyNone({ case: name }: Baseline, { status, message }: Outcome): string {
  const what = name === undefined ? "with nothing newly built" : `case ${name}`;
  const advice = !isDecided({ status })
    ? "Resume the run to solve it."
    : name === undefined
      ? "Give the plant that stands today a size, or name a case that says what would be built otherwise as economics.baseline."
      : "Mend that case, or name another as economics.baseline.";
  return `the baseline, ${what}, has no design, so there is no saving or payback. ${advice} It is ${status}: ${message}`;
}

/** Whether some baseline failed or is unsolved, so that a resumed run has more to say. */
export function lacksBaseline({ scenarios }: Pick<Summary, "scenarios">): boolean {
  return scenarios.some(({ economics }) => economics && !isDecided(economics.baseline));
}
