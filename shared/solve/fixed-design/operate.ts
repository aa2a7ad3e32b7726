import { type RunOptions, Session, withSession } from "../../milp/highs.ts";
import { byName, type Fixing, narrowed, type Program } from "../../milp/program.ts";
import { checked, untangle } from "../../milp/settle.ts";
import { IMBALANCE, SHORT } from "../../model/balance.ts";
import { type Capped, type Penalties, pricedObjective, withSoftCaps } from "../../model/caps.ts";
import type { GivenDesign } from "../../model/design.ts";
import type { Formulation, Schedule } from "../../model/hub.ts";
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
import { packedDispatch } from "../readout/readout.ts";
import { resumable, type SavedBasis, saveBasis } from "../resumable.ts";
import { solveAtPrices, startAtPrices, withoutCaps } from "./priced-caps.ts";
import { typicalStart } from "./typical-start.ts";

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
  /** Where it was asked for: how the design runs, compressed and in base 64. */
  readonly dispatch?: string;
}

export interface OperateOptions {
  /** What the caps' prices are likely to be. */
  readonly capPrices?: Weights;
  readonly readsDispatch?: boolean;
}

interface Terms extends Required<OperateOptions> {
  readonly penalties: Penalties;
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
  { capPrices = {}, readsDispatch = false }: OperateOptions = {},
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
  const terms = { penalties, capPrices, readsDispatch };
  const method = planFor(given).operation === "whole MILP" ? asWholeMilp : byWindows;
  const run = unlessTimedOut(() => method(given, "demand", terms, journal) ?? method(given, "any", terms, journal));
  const ofStudy = Object.entries(caps).filter(([name]) => !budgetsOf(problem).has(name) && !problem.outlook);
  return run && underCaps({ ...run, cost: run.cost + plantCost }, Object.fromEntries(ofStudy));
}

function asWholeMilp(given: Problem, slack: Slack, terms: Terms, journal: Journal): Operated | undefined {
  const model = buildModel(given, { slack });
  // The gap is absolute in effect, or the price of unmet demand would swamp it.
  const options = { gap: 0, tuning: { mip_max_nodes: 2000 }, maxRuns: 100 };
  const { best } = search(journal, withSoftCaps(model, terms.penalties, tieBreakCosts(model)), options);
  return best && read(model, best.values, terms, {});
}

/**
 * Prices the caps on the relaxation, finds schedules under those prices, and solves the LP that they leave. One LP stays
 * in the solver throughout, so that the last solve has only the schedules to take in.
 */
function byWindows(given: Problem, slack: Slack, terms: Terms, journal: Journal): Operated | undefined {
  const units = fixedUnits(given);
  const atSizes = withCeilings(given, units);
  const write = (problem: Problem): { model: Model; program: Capped } => {
    const model = buildModel(problem, { slack });
    return { model, program: withSoftCaps(model, terms.penalties, tieBreakCosts(model)) };
  };
  let loaded: { model: Model; program: Capped; session: Session } | undefined;
  const solveLinear = <T>(use: (lp: NonNullable<typeof loaded>, options: RunOptions) => T | undefined): T | undefined =>
    journal.step<T | undefined, SavedBasis>("full year", (attempt) => {
      if (!loaded) {
        const { model, program } = write(atSizes);
        const open = withoutCaps(program);
        loaded = { model, program, session: new Session(open) };
        const writeOpen = (problem: Problem): Program => withoutCaps(write(problem).program);
        const start = attempt.earlier > 0 ? undefined : typicalStart(atSizes, open, writeOpen, attempt.deadline);
        if (start) loaded.session.setBasis(start);
      }
      const options = resumable(loaded.session, attempt);
      // With the sizes given there is little to take out, and it costs more than it saves.
      const found = use(loaded, { ...options, tuning: { ...options.tuning, presolve: "off" } });
      return !found && (loaded.session.wasLate || Date.now() >= attempt.deadline)
        ? attempt.giveUp(saveBasis(loaded.session))
        : found;
    });

  const runUnder = (schedules: readonly Schedule[], expected: Weights): Operated | undefined =>
    solveLinear(({ model, program, session }, options) => {
      const linear = { ...program, ...narrowed(program, heldTo(model, schedules)), integers: [] };
      const { prices } = solveAtPrices(session, linear, { expected, tolerance: 1e-5 }, options) ?? {};
      if (!prices) return undefined;
      const withCaps = (capped: Session): Float64Array | undefined => {
        const basis = session.basis();
        if (basis) startAtPrices(capped, linear, basis, prices, options);
        return untangle(capped, linear, options);
      };
      const found = linear.excesses.size > 0 ? withSession(linear, withCaps) : untangle(session, linear, options);
      const values = found && checked(linear, found)?.values;
      return values && read(model, values, terms, options);
    });

  try {
    if (Object.keys(units).length === 0 && !hasFurtherChoices(given)) return runUnder([], terms.capPrices);
    const relaxed = solveLinear(({ program, session }, options) =>
      solveAtPrices(session, program, { expected: terms.capPrices, tolerance: 1e-3 }, options),
    );
    if (!relaxed) return undefined;
    const { prices, values } = relaxed;
    const weights = pricedObjective(given.objective, prices, firstPenalties(given, prices));
    const names = (): Program["columnName"] => (loaded?.model ?? buildModel(atSizes, { slack })).program.columnName;
    const schedules = findSchedules(given, weights, { slack, relaxed: () => byName(values, names()) }, journal);
    return schedules && runUnder(schedules, prices);
  } finally {
    loaded?.session.dispose();
  }
}

function heldTo({ operations }: Model, schedules: readonly Schedule[]): Fixing[] {
  return operations.flatMap(({ choices }, index) =>
    [...choices].flatMap(([label, flow]) =>
      flow.map(({ columns }, step): Fixing => {
        const value = schedules[index]?.[label]?.[step] ?? 0;
        return [columns[0]!, value, value];
      }),
    ),
  );
}

function read(model: Model, found: Float64Array, { readsDispatch }: Terms, options: RunOptions): Operated {
  const values = withoutNeedlessLosses(model, found, options);
  const [cost, ...amounts] = ["cost", ...impactsIn(model.problem)].map(
    (name) => [name, model.totals.get(name)!.valueIn(values)] as const,
  );
  const rules = model.operations.map((each) => brokenRulesIn(each, values));
  const runs = model.operations.map((each, index) => ({
    ...runOf(model.problem, each, values, rules[index]!),
    ...(readsDispatch && { dispatch: packedDispatch(model, each, values) }),
  }));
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
