import { withSession } from "../milp/highs.ts";
import type { Program } from "../milp/program.ts";
import { checked, untangle } from "../milp/settle.ts";
import { SHORT } from "../model/balance.ts";
import type { Formulation } from "../model/hub.ts";
import { buildModel, IMBALANCE, type Model } from "../model/model.ts";
import type { System } from "../system/system.ts";
import { makeTimeline } from "../time/timeline.ts";
import { vanishingWarnings, withoutNeedlessLosses } from "./audit/vanishing.ts";
import { relaxedOnOff } from "./decomposed/dispatch.ts";
import { chooseHours, fixedUnits, withSizes } from "./decomposed/hours.ts";
import { resumable, type SavedBasis, saveBasis } from "./decomposed/linear-step.ts";
import {
  capPrices,
  firstPenalties,
  nudges,
  type Penalties,
  pricedObjective,
  typicalRate,
  type Weights,
  withSoftCaps,
} from "./decomposed/prices.ts";
import { search } from "./direct.ts";
import { missesIn } from "./imbalance.ts";
import { type Journal, unlessTimedOut } from "./journal.ts";
import { type Design, type FullYear, readDesign, underCaps } from "./outcome.ts";

/** Up to this many steps, the year's operation is solved as one MILP. */
const FEW_STEPS = 200;

export type Operated = FullYear & { readonly warnings?: readonly string[] };

/** Runs a design that was found on typical days over every step of the real horizon. */
export function checkFullYear(system: System, design: Design, journal: Journal): Operated | undefined {
  const year = { ...system, time: { ...system.time, typicalDays: undefined } };
  return operate(year, design, design.costs.investment + design.costs.maintenance, journal);
}

/**
 * Runs given sizes, which cost `plantCost` a year. It serves all the demand that it can, then keeps its caps as far
 * as it can, and then minimises the objective. Absent if the time limit or the design's own rules allow no operation.
 */
export function operate(
  system: System,
  { sizes, directions }: Pick<Design, "sizes" | "directions">,
  plantCost: number,
  journal: Journal,
): Operated | undefined {
  const { minimize, caps } = system.objective;
  const sized = withSizes(system, sizes, directions);
  const year: System = {
    ...sized,
    technologies: sized.technologies.map((unit) => ({ ...unit, sizing: { ...unit.sizing, upkeepPerSize: 0 } })),
    objective: { ...system.objective, caps: caps.cost === undefined ? caps : { ...caps, cost: caps.cost - plantCost } },
  };

  // Each aim is priced far above the next.
  const rate = typicalRate(year, minimize);
  const onCaps = Object.keys(caps).map((name) => [name, (1e3 * rate) / typicalRate(year, name)]);
  const penalties = { ...Object.fromEntries(onCaps), [IMBALANCE]: 1e6 * rate };
  const method = makeTimeline(year).steps.count <= FEW_STEPS ? asOneProgram : byWindows;
  const run = unlessTimedOut(
    () => method(year, "demand", penalties, journal) ?? method(year, "any", penalties, journal),
  );
  return run && underCaps({ ...run, cost: run.cost + plantCost }, caps);
}

type Slack = NonNullable<Formulation["slack"]>;

function programOf(model: Model, penalties: Penalties): Program {
  const { minimize, caps } = model.system.objective;
  return withSoftCaps(model, model.totals.get(minimize)!.plus(nudges(model, undefined)), caps, penalties);
}

function asOneProgram(year: System, slack: Slack, penalties: Penalties, journal: Journal): Operated | undefined {
  const model = buildModel(year, { slack });
  // The gap is absolute in effect, or the price of unmet demand would swamp it.
  const { best } = search(journal, programOf(model, penalties), {
    gap: 0,
    tuning: { mip_max_nodes: 2000 },
    maxRuns: 100,
  });
  return best && read(model, withoutNeedlessLosses(model, best.values, {}));
}

function byWindows(year: System, slack: Slack, penalties: Penalties, journal: Journal): Operated | undefined {
  const solveLinear = (system: System, formulation: Formulation, isFinal: boolean) =>
    journal.step<{ run: Operated; prices: Weights } | undefined, SavedBasis>("full year", (attempt) => {
      const model = buildModel(system, { ...formulation, slack });
      const program = programOf(model, penalties);
      return withSession(program, (session) => {
        const options = resumable(session, attempt);
        const found = isFinal ? untangle(session, program, options) : session.run(options).solution;
        if (!found) return session.wasLate ? attempt.giveUp(saveBasis(session)) : undefined;
        const values = isFinal ? checked(program, found)?.values : found;
        if (!values) return undefined;
        const prices = capPrices(session, program, Object.keys(year.objective.caps));
        return { run: read(model, isFinal ? withoutNeedlessLosses(model, values, attempt) : values), prices };
      });
    });

  const covered = fixedUnits(year);
  if (Object.keys(covered).length === 0) return solveLinear(year, {}, true)?.run;
  const isCapped = Object.keys(year.objective.caps).length > 0;
  const prices = isCapped ? solveLinear(relaxedOnOff(year), { covered }, false)?.prices : {};
  if (!prices) return undefined;
  const weights = pricedObjective(year, prices, firstPenalties(year, prices));
  const hours = chooseHours({ system: year, weights, slack }, journal);
  return hours && solveLinear(year, { hours }, true)?.run;
}

function read(model: Model, values: Float64Array): Operated {
  const { cost, impacts } = readDesign(model, values);
  const misses = missesIn(model, values);
  const byCarrier = (isShort: boolean): [string, number][] =>
    misses.filter(({ kind }) => (kind === SHORT) === isShort).map(({ carrier, yearlyKwh }) => [carrier, yearlyKwh]);
  const demanded = model.system.carriers.filter(({ demand }) => demand !== 0).map(({ name }) => [name, 0]);
  const surplus = byCarrier(false);
  return {
    cost,
    impacts,
    unmet: Object.fromEntries([...demanded, ...byCarrier(true)]),
    ...(surplus.length > 0 && { surplus: Object.fromEntries(surplus) }),
    warnings: vanishingWarnings(model, values),
  };
}
