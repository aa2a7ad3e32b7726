import { type RunOptions, type Session, withSession } from "../../milp/highs.ts";
import { checked, untangle } from "../../milp/settle.ts";
import { IMBALANCE, SHORT } from "../../model/balance.ts";
import { type Capped, capPrices, type Penalties, pricedObjective, withSoftCaps } from "../../model/caps.ts";
import type { GivenDesign } from "../../model/design.ts";
import type { Formulation } from "../../model/hub.ts";
import { buildModel, type Model, type OperationModel, type Weights } from "../../model/model.ts";
import {
  budgetsOf,
  fixedUnits,
  hasFurtherChoices,
  impactsIn,
  type Problem,
  withCeilings,
  withGivenDesign,
} from "../../model/problem.ts";
import { connectionName, withoutBillDecisions } from "../../model/tariff/bill-choices.ts";
import { vanishingWarnings, withoutNeedlessLosses } from "../audit/vanishing.ts";
import { withEachOperation } from "../coarse.ts";
import { search } from "../direct/search.ts";
import { type BrokenRule, brokenBudgetsIn, brokenRulesIn } from "../explain/breaches.ts";
import { missesIn } from "../explain/imbalance.ts";
import { findSchedules } from "../integer/schedule.ts";
import { type Journal, unlessTimedOut } from "../journal.ts";
import { type FullYear, underCaps } from "../outcome.ts";
import { readYearly, worstOf, type Yearly } from "../outlook/weigh.ts";
import { firstPenalties, tieBreakCosts, typicalRate } from "../penalties.ts";
import { planFor } from "../plan.ts";
import { resumable, type SavedBasis, saveBasis } from "../resumable.ts";

export interface Operated extends FullYear {
  readonly warnings: readonly string[];
  readonly runs: readonly OperationRun[];
}

/** One operation's own part, without the plant. */
export interface OperationRun extends Yearly {
  readonly unmet: Weights;
  readonly surplus: Weights;
  /** Those that it pays a standing charge for. */
  readonly connections: readonly string[];
}

type Slack = NonNullable<Formulation["slack"]>;

/** The problem over every step of the real horizon: the same design, with longer operations. */
export function overRealYear(problem: Problem): Problem {
  return withEachOperation(problem, (operation) => ({
    ...operation,
    time: { ...operation.time, typicalDays: undefined },
  }))!;
}

/**
 * Runs a given design, which costs `plantCost` a year. It serves all the demand that it can, then keeps its caps as far
 * as it can, and then minimises the objective. Absent if the time limit or the design's own rules allow no operation.
 */
export function operate(
  problem: Problem,
  design: GivenDesign,
  plantCost: number,
  journal: Journal,
): Operated | undefined {
  const { minimize, caps } = problem.objective;
  const left = caps.cost === undefined ? caps : { ...caps, cost: caps.cost - plantCost };
  const given = {
    ...withGivenDesign(problem, withoutBillDecisions(design, problem.operations)),
    objective: { ...problem.objective, caps: left },
  };

  // Each aim is priced far above the next.
  const rate = typicalRate(given, minimize);
  const onCaps = Object.keys(caps).map((name) => [name, (1e3 * rate) / typicalRate(given, name)]);
  const penalties = { ...Object.fromEntries(onCaps), [IMBALANCE]: 1e6 * rate };
  const method = planFor(given).operation === "whole MILP" ? asWholeMilp : byWindows;
  const run = unlessTimedOut(
    () => method(given, "demand", penalties, journal) ?? method(given, "any", penalties, journal),
  );
  const ofStudy = Object.entries(caps).filter(([name]) => !budgetsOf(problem).has(name) && !problem.outlook);
  return run && underCaps({ ...run, cost: run.cost + plantCost }, Object.fromEntries(ofStudy));
}

function asWholeMilp(given: Problem, slack: Slack, penalties: Penalties, journal: Journal): Operated | undefined {
  const model = buildModel(given, { slack });
  // The gap is absolute in effect, or the price of unmet demand would swamp it.
  const options = { gap: 0, tuning: { mip_max_nodes: 2000 }, maxRuns: 100 };
  const { best } = search(journal, withSoftCaps(model, penalties, tieBreakCosts(model)), options);
  return best && read(model, best.values, {});
}

/** Prices the caps on the relaxation, finds schedules under those prices, and solves the LP that they leave. */
function byWindows(given: Problem, slack: Slack, penalties: Penalties, journal: Journal): Operated | undefined {
  const solveLinear = <T>(problem: Problem, choices: Formulation["choices"], use: Use<T>): T | undefined =>
    journal.step<T | undefined, SavedBasis>("full year", (attempt) => {
      const model = buildModel(problem, { slack, choices });
      const program = withSoftCaps(model, penalties, tieBreakCosts(model));
      return withSession(program, (session) => {
        const found = use({ model, program, session }, resumable(session, attempt));
        return session.wasLate ? attempt.giveUp(saveBasis(session)) : found;
      });
    });

  const units = fixedUnits(given);
  if (Object.keys(units).length === 0 && !hasFurtherChoices(given)) return solveLinear(given, [], asTrueRun);
  const isCapped = Object.keys(given.objective.caps).length > 0;
  const prices = isCapped ? solveLinear(withCeilings(given, units), "relaxed", forPrices) : {};
  const weights = prices && pricedObjective(given.objective, prices, firstPenalties(given, prices));
  const schedules = weights && findSchedules(given, weights, { slack }, journal);
  return schedules && solveLinear(given, schedules, asTrueRun);
}

type Use<T> = (loaded: { model: Model; program: Capped; session: Session }, options: RunOptions) => T | undefined;

const forPrices: Use<Weights> = ({ program, session }, options) =>
  session.run(options).solution && capPrices(program, session.duals().rows);

const asTrueRun: Use<Operated> = ({ model, program, session }, options) => {
  const found = untangle(session, program, options);
  const values = found && checked(program, found)?.values;
  return values && read(model, values, options);
};

function read(model: Model, found: Float64Array, options: RunOptions): Operated {
  const values = withoutNeedlessLosses(model, found, options);
  const [cost, ...amounts] = ["cost", ...impactsIn(model.problem)].map(
    (name) => [name, model.totals.get(name)!.valueIn(values)] as const,
  );
  const rules = model.operations.map((each) => brokenRulesIn(each, values));
  const runs = model.operations.map((each, index) => runOf(model.problem, each, values, rules[index]!));
  const broken = [...rules.flat(), ...brokenBudgetsIn(model, values)].filter(({ carrier }) => carrier === undefined);
  const surplus = worstOf(runs.map((run) => run.surplus))!;
  return {
    cost: cost![1],
    impacts: Object.fromEntries(amounts),
    unmet: worstOf(runs.map((run) => run.unmet))!,
    ...(Object.keys(surplus).length > 0 && { surplus }),
    ...(broken.length > 0 && { brokenRules: [...new Set(broken.map(({ rule }) => rule))] }),
    warnings: [...vanishingWarnings(model, values), ...broken.map(({ sentence }) => sentence)],
    runs,
  };
}

function runOf(
  problem: Problem,
  model: OperationModel,
  values: Float64Array,
  rules: readonly BrokenRule[],
): OperationRun {
  const { operation, choices } = model;
  const unmet = new Map(operation.carriers.filter(({ demand }) => demand !== 0).map(({ name }) => [name, 0]));
  const surplus = new Map<string, number>();
  for (const { carrier, kind, yearlyKwh } of missesIn(model, values))
    (kind === SHORT ? unmet : surplus).set(carrier, yearlyKwh);
  for (const { carrier, yearlyKwh } of rules)
    if (carrier !== undefined) unmet.set(carrier, (unmet.get(carrier) ?? 0) + yearlyKwh);
  const connections = operation.carriers
    .map((carrier) => connectionName(carrier, operation))
    .filter((name) => (choices.get(name)?.[0]?.valueIn(values) ?? 0) > 0.5);
  return {
    ...readYearly(problem, model, values),
    unmet: Object.fromEntries(unmet),
    surplus: Object.fromEntries(surplus),
    connections,
  };
}
