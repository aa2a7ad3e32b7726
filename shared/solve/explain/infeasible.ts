import { INFINITY } from "../../milp/program.ts";
import { IMBALANCE } from "../../model/balance.ts";
import { programFor } from "../../model/caps.ts";
import { buildDesign, buildModel } from "../../model/model.ts";
import { budgetsOf, type Problem, withDesignSpace } from "../../model/problem.ts";
import type { Limit, Objective } from "../../system/system.ts";
import { search } from "../direct/search.ts";
import type { Journal } from "../journal.ts";
import { figure } from "../outcome.ts";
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
    missedBalance(problem, journal) ?? { reason: "no design meets every balance, limit and cap together." }
  );
}

/** A set of limits that cannot hold together, none of which could be left out. */
function clashingLimits(problem: Problem, journal: Journal): string | undefined {
  const clash = (limits: readonly Limit[]): boolean => {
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
  return `${subject} with the sizes that ${technologies.join(" and ")} may have.`;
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
    const budget = budgetsOf(problem).get(name);
    if (budget) return { reason: `no design keeps ${[budget.name, budget.operation].filter(Boolean).join(" in ")}.` };
    const under = index > 0 ? ` under the cap on ${Object.keys(objective.caps).join(" and ")}` : "";
    const inStudy = (total: number): number => restored(total, problem.scale.total(name));
    const [value, bound, most] = [inStudy(reached ?? lowest.bound), inStudy(lowest.bound), inStudy(cap)];
    const show = (number: number): string => (figure(value) === figure(most) ? `${number}` : figure(number));
    const proven = figure(bound) === figure(value) ? "" : ` (no design is below ${figure(bound)})`;
    const least = `${reached === undefined ? "at least " : ""}${show(value)}${proven}`;
    return { reason: `the lowest ${name} that can be reached${under} is ${least}, above its cap of ${show(most)}.` };
  }
  return undefined;
}

/** Misses the balances by as little as possible. Unmet demand is tried first, as it is the miss that users feel. */
function missedBalance(problem: Problem, journal: Journal): Explanation | undefined {
  const isLarge = buildModel(problem).program.integers.length > MANY_BINARIES;
  for (const choices of isLarge ? (["relaxed", undefined] as const) : [undefined]) {
    for (const slack of ["demand", "any"] as const) {
      const model = buildModel(problem, { slack, choices });
      const program = programFor(model, { minimize: IMBALANCE, caps: {} });
      const { best } = search(journal, program, {
        gap: isLarge ? 0.05 : 1e-6,
        tuning: { mip_max_nodes: 2000 },
        maxRuns: 50,
      });
      if (!best) continue;
      const reason = describeImbalance(model, best.values);
      if (reason !== undefined) return { reason };
      if (!choices && best.value === 0 && Object.keys(problem.objective.caps).length === 0) return {};
      break;
    }
  }
  return undefined;
}
