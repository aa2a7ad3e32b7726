// A given design in every future and stage.
import { designIn, type Weights } from "../../model/model.ts";
import { type Operation, timelineOf } from "../../model/operation.ts";
import { withoutRisk } from "../../model/outlook/accounts.ts";
import { budgetsOf, impactsIn, type Problem, withDesignSpace } from "../../model/problem.ts";
import { connectionName } from "../../model/tariff/bill-choices.ts";
import { shareOf, sourceOf, stageOf } from "../../model/totals.ts";
import type { Journal } from "../journal.ts";
import { type FullYear, totalOf, underCaps } from "../outcome.ts";
import { readPlant, type StagePlant, weigh, withPlant, worstOf, type Yearly } from "../outlook/weigh.ts";
import type { WholeSolution } from "../strategy.ts";
import { type Operated, type OperateOptions, type OperationRun, operate } from "./operate.ts";

/** Operations that a cap ties together are run in one LP while they have no more steps than a year has hours. */
const MAX_JOINT_STEPS = 8784;

export interface OperatedAll extends FullYear {
  readonly warnings: readonly string[];
  /** For each operation, where they were asked for. */
  readonly dispatches: readonly OperationRun["dispatch"][];
}

/**
 * Runs the design of a solution in each of a problem's operations. `expected` is what each came to in that solution,
 * where it has them. Absent if the time limit or the design's own rules allow no operation.
 */
export function operateAll(
  whole: Problem,
  { model, values }: WholeSolution,
  journal: Journal,
  { expected, ...options }: OperateOptions & { readonly expected?: readonly Yearly[] } = {},
): OperatedAll | undefined {
  const design = designIn(model, values);
  if (!whole.outlook) {
    const plantCost = model.costs.investment.valueIn(values) + model.costs.maintenance.valueIn(values);
    const run = operate(whole, design, plantCost, journal, options);
    if (!run) return undefined;
    const { runs, ...year } = run;
    return { ...year, dispatches: runs.map(({ dispatch }) => dispatch) };
  }

  const problem = withoutRisk(whole);
  const plant = readPlant(model, values);
  const allowances = new Allowances(problem, plant, expected);
  const [parts, runs]: [Operated[], OperationRun[]] = [[], []];
  for (const group of groupsOf(problem, allowances.caps)) {
    const part = operate(allowances.problemOf(group), design, 0, journal, options);
    if (!part) return undefined;
    const where = group.length === 1 ? `in ${group[0]!.name}, ` : "";
    parts.push({ ...part, warnings: part.warnings.map((warning) => where + warning) });
    for (const [place, operation] of group.entries()) {
      runs[problem.operations.indexOf(operation)] = part.runs[place]!;
      allowances.spend(operation, part.runs[place]!);
    }
  }

  const { unmet, ...figures } = weigh(whole, plant, withSharedConnections(problem, runs));
  const surplus = worstOf(parts.map((part) => part.surplus));
  const rules = [...new Set(parts.flatMap(({ brokenRules = [] }) => brokenRules))];
  const year = {
    ...figures,
    unmet: unmet!,
    ...(surplus && { surplus }),
    ...(rules.length > 0 && { brokenRules: rules }),
  };
  return {
    ...underCaps(year, allowances.caps),
    warnings: parts.flatMap(({ warnings }) => warnings),
    dispatches: runs.map(({ dispatch }) => dispatch),
  };
}

function groupsOf({ operations }: Problem, caps: Weights): Operation[][] {
  const counted = operations.filter(({ weight }) => weight > 0);
  const steps = counted.reduce((sum, operation) => sum + timelineOf(operation).steps.count, 0);
  const joint = Object.keys(caps).length > 0 && steps <= MAX_JOINT_STEPS ? counted : [];
  const apart = operations.filter((operation) => !joint.includes(operation)).map((operation) => [operation]);
  return joint.length > 0 ? [joint, ...apart] : apart;
}

/** A connection that any future of a stage uses is paid for in all of them. */
function withSharedConnections({ operations }: Problem, runs: readonly OperationRun[]): OperationRun[] {
  const used = new Set(runs.flatMap(({ connections }) => connections));
  return operations.map((operation, index) => {
    const run = runs[index]!;
    const owed = operation.carriers.filter((carrier) => {
      const name = connectionName(carrier, operation);
      return used.has(name) && !run.connections.includes(name);
    });
    return { ...run, cost: owed.reduce((sum, carrier) => sum + (carrier.import?.standingCharge ?? 0), run.cost) };
  });
}

/**
 * Shares each cap out among operations that are run one after another. Each gets what it is expected to need, and an
 * even part of whatever those before it have left over or overspent.
 */
class Allowances {
  readonly caps: Weights;
  /** Each operation's year with its plant: as expected, or as run. */
  private readonly years: Map<Operation, Yearly | undefined>;
  private readonly open: Set<Operation>;

  constructor(
    private readonly problem: Problem,
    private readonly plant: readonly StagePlant[],
    expected: readonly Yearly[] | undefined,
  ) {
    const budgets = budgetsOf(problem);
    this.caps = Object.fromEntries(Object.entries(problem.objective.caps).filter(([name]) => !budgets.has(name)));
    this.open = new Set(problem.operations);
    this.years = new Map(
      problem.operations.map((each, at) => [each, expected && withPlant(each, expected[at]!, plant)]),
    );
  }

  spend(operation: Operation, run: Yearly): void {
    this.years.set(operation, withPlant(operation, run, this.plant));
    this.open.delete(operation);
  }

  /** Of several operations as they are weighed, or of one as if it were certain. A given plant costs nothing in it. */
  problemOf(group: readonly Operation[]): Problem {
    const { problem } = this;
    const [first] = group as [Operation];
    const certain = { ...first, weight: 1, standsFor: { ...first.standsFor!, probability: 1, impactWeight: 1 } };
    const operations = group.length > 1 ? group : [certain];
    const caps = new Map([...budgetsOf({ ...problem, operations }).keys()].map((name) => [name, 0]));
    for (const [total, cap] of Object.entries(this.caps)) {
      const source = sourceOf(problem, total);
      const plantCost = (operation: Operation): number => {
        const { investment, maintenance } = this.plant[stageOf(operation)]!;
        return source === "cost" ? investment + maintenance : 0;
      };
      if (group.length > 1) caps.set(total, cap - this.sum(total, group, plantCost));
      else if (shareOf(problem, first, total) > 0)
        caps.set(
          source,
          Math.min(caps.get(source) ?? Number.POSITIVE_INFINITY, this.allowance(total, first) - plantCost(first)),
        );
    }
    const stages = new Set(group.map(stageOf));
    const sizings = new Map([...problem.design.sizings].filter(([, { stage }]) => stages.has(stage?.index ?? 0)));
    const part = withDesignSpace({ ...problem, operations }, { sizings });
    // An impact may be one that only other operations have.
    const lacked = impactsIn(problem).filter((name) => !impactsIn(part).includes(name));
    for (const name of lacked) caps.delete(name);
    const minimize = lacked.includes(problem.objective.minimize) ? "cost" : problem.objective.minimize;
    return { ...part, objective: { ...problem.objective, minimize, caps: Object.fromEntries(caps) } };
  }

  private allowance(total: string, operation: Operation): number {
    const amountOf = (each: Operation): number => {
      const year = this.years.get(each);
      return year ? totalOf(year, sourceOf(this.problem, total)) : 0;
    };
    const spare = this.caps[total]! - this.sum(total, this.problem.operations, amountOf);
    return amountOf(operation) + spare / this.sum(total, [...this.open], () => 1);
  }

  private sum(total: string, operations: readonly Operation[], amountOf: (operation: Operation) => number): number {
    return operations.reduce((sum, each) => sum + shareOf(this.problem, each, total) * amountOf(each), 0);
  }
}
