import { INFINITY } from "../../milp/program.ts";
import { IMBALANCE } from "../../model/balance.ts";
import { programFor } from "../../model/caps.ts";
import { buildDesign, buildModel } from "../../model/model.ts";
import type { Operation } from "../../model/operation.ts";
import { budgetsOf, type Problem, withDesignSpace } from "../../model/problem.ts";
import { isPriced } from "../../model/rules/rewards.ts";
import type { DesignLimit, Objective } from "../../system/system.ts";
import { search } from "../direct/search.ts";
import type { Journal } from "../journal.ts";
import { figure } from "../outcome.ts";
import { planFor } from "../plan.ts";
import { restored } from "../readout/study-units.ts";
import type { Strategy, WholeSolution } from "../strategy.ts";
import { describeImbalance } from "./imbalance.ts";

/** With more binaries than this, the reason is first sought with on/off relaxed. */
const MANY_BINARIES = 500;

/** With no `reason`, the verdict was wrong. `witness` is then a design that keeps every cap, where one was found. */
interface Explanation {
  readonly reason?: string;
  readonly witness?: WholeSolution | undefined;
}

/**
 * Why a problem has no design, in the study's own names. It asks other questions than the solve did (how low can this
 * total get? how little can the balances be missed by?), and so also confirms or refutes that verdict.
 */
export function explainInfeasible(problem: Problem, strategy: Strategy, journal: Journal): Explanation {
  const clash = clashingLimits(problem, journal);
  if (clash !== undefined) return { reason: clash };
  return (
    unreachableCap(problem, strategy, journal) ??
    missedInAny(problem, journal) ?? { reason: "no design meets every balance, limit and cap together." }
  );
}

/** A set of limits that cannot hold together, none of which could be left out. */
function clashingLimits(problem: Problem, journal: Journal): string | undefined {
  const clash = (limits: readonly DesignLimit[]): boolean => {
    const model = buildDesign(withDesignSpace(problem, { limits }));
    return search(journal, model.program, {}).bound === INFINITY;
  };
  if (problem.design.limits.length === 0 || !clash(problem.design.limits)) return undefined;
  let needed = problem.design.limits;
  for (const limit of problem.design.limits) {
    const others = needed.filter((other) => other !== limit);
    if (clash(others)) needed = others;
  }
  const names = needed.map(({ name }) => name).join(" and ");
  const technologies = [...new Set(needed.flatMap(({ sizes, built }) => Object.keys({ ...sizes, ...built })))];
  const subject = needed.length > 1 ? `the limits ${names} cannot hold together` : `the limit ${names} cannot hold`;
  const isAboutMoney = needed.some(({ investment }) => investment !== undefined);
  return `${subject} with the sizes that ${isAboutMoney ? "the plant" : technologies.join(" and ")} may have.`;
}

/** Takes the caps one by one, and gives the first that cannot be met under those before it. */
function unreachableCap(problem: Problem, strategy: Strategy, journal: Journal): Explanation | undefined {
  const caps = Object.entries(problem.objective.caps);
  for (const [index, [name, cap]] of caps.entries()) {
    const objective: Objective = { minimize: name, caps: Object.fromEntries(caps.slice(0, index)) };
    const lowest = strategy({ problem: { ...problem, objective }, firstAimOnly: true }, journal);
    if (lowest.bound === INFINITY) return undefined;
    const reached = lowest.best?.totals[name];
    if (reached !== undefined && reached <= cap && index === caps.length - 1) {
      const { model, values } = lowest.best!.solution();
      return { witness: { model: { ...model, problem }, values } };
    }
    if ((reached ?? lowest.bound) <= cap) continue;
    const budgets = budgetsOf(problem);
    const budget = budgets.get(name);
    const earlier = Object.keys(objective.caps);
    const capped = earlier.filter((total) => !budgets.has(total));
    const rules = [
      ...earlier.flatMap((total) => budgets.get(total)?.rule ?? []),
      ...otherLimits(problem, budget !== undefined),
    ];
    const conditions = [...(capped.length > 0 ? [`the cap on ${capped.join(" and ")}`] : []), ...new Set(rules)].filter(
      (rule) => rule !== budget?.rule,
    );
    const under = conditions.length > 0 ? ` under ${conditions.join(" and ")}` : "";
    if (budget) {
      const unkept = `no design keeps ${[budget.rule, budget.operation].filter(Boolean).join(" in ")}${under}`;
      if (!budget.side) return { reason: `${unkept}.` };
      const { limit, key, sign } = budget.side;
      const [side, nearest] = [0, reached ?? lowest.bound].map((excess) =>
        figure(restored((limit[key] as number) + sign * excess, problem.scale.limit(limit.name))),
      );
      return {
        reason: `${unkept}: its sum gets no ${sign > 0 ? "lower" : "higher"} than ${nearest}, and its ${key} is ${side}.`,
      };
    }
    const inStudy = (total: number): number => restored(total, problem.scale.total(name));
    const [value, bound, most] = [inStudy(reached ?? lowest.bound), inStudy(lowest.bound), inStudy(cap)];
    const show = (number: number): string => (figure(value) === figure(most) ? `${number}` : figure(number));
    const proven = figure(bound) === figure(value) ? "" : ` (no design is below ${figure(bound)})`;
    const least = `${reached === undefined ? "at least " : ""}${show(value)}${proven}`;
    return { reason: `the lowest ${name} that can be reached${under} is ${least}, above its cap of ${show(most)}.` };
  }
  return undefined;
}

/** The limits that hold as rows. Those on sizes alone are named only beside another limit. */
function otherLimits({ design, operations }: Problem, withSizes: boolean): string[] {
  return [
    ...design.limits.filter(({ investment }) => withSizes || investment !== undefined),
    ...operations.flatMap((operation) => operation.limits.filter((limit) => !isPriced(limit, operation))),
  ].map(({ name }) => `the limit ${name}`);
}

/** Operations that do not fit in memory together are asked one by one. */
function missedInAny(problem: Problem, journal: Journal): Explanation | undefined {
  if (planFor(problem).holdsAll) return missedBalance(problem, problem.operations, journal);
  for (const operation of problem.operations) {
    const found = missedBalance(problem, [operation], journal);
    if (found?.reason !== undefined) return found;
  }
  return undefined;
}

/** Misses the balances by as little as possible. Unmet demand is tried first, as it is the miss that users feel. */
function missedBalance(problem: Problem, operations: readonly Operation[], journal: Journal): Explanation | undefined {
  const isLarge = buildModel(problem, {}, operations).program.integers.length > MANY_BINARIES;
  for (const choices of isLarge ? (["relaxed", undefined] as const) : [undefined]) {
    for (const slack of ["demand", "any"] as const) {
      const leastMissed = (of: Problem) => {
        const model = buildModel(of, { slack, choices }, operations);
        const program = programFor(model, { minimize: IMBALANCE, caps: {} });
        const options = { gap: isLarge ? 0.05 : 1e-6, tuning: { mip_max_nodes: 2000 }, maxRuns: 50 };
        return { model, best: search(journal, program, options).best };
      };
      const { model, best } = leastMissed(problem);
      if (!best) continue;
      const reason = describeImbalance(model, best.values);
      if (reason !== undefined) {
        // With fixed costs or whole modules, a limit can be the cause without being reached.
        const { limits } = problem.design;
        const causes = limits.filter(
          (limit) =>
            !reason.includes(`the limit ${limit.name}`) &&
            (leastMissed(withDesignSpace(problem, { limits: limits.filter((other) => other !== limit) })).best?.value ??
              INFINITY) < 1e-6,
        );
        const named = causes.map(({ name }) => ` Without the limit ${name}, that would not be so.`);
        return { reason: reason + named.join("") };
      }
      if (!choices && best.value === 0 && Object.keys(problem.objective.caps).length === 0) return {};
      break;
    }
  }
  return undefined;
}
