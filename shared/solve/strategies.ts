import { INFINITY } from "../milp/program.ts";
import { decomposed, solveByDecomposition } from "./decomposed/decomposed.ts";
import { direct } from "./direct/direct.ts";
import { RELAXATION, type Topology, withTopology } from "./evolutionary/topology.ts";
import type { Journal } from "./journal.ts";
import { type Plan, planFor } from "./plan.ts";
import type { Optimum, Request, Strategy } from "./strategy.ts";

export const STRATEGIES: Readonly<Record<Plan["strategy"], Strategy>> = { direct, decomposed };

/** A search can rank its candidates no more finely than they are solved. */
const CANDIDATE_GAP = 0.001;

/** The lower level of an evolutionary search. Only the relaxation's bound holds for the whole problem. */
export function solveCandidate(request: Request, topology: Topology, journal: Journal): Optimum {
  const solve = (): Optimum => {
    if (topology === RELAXATION) return solveByDecomposition(request, journal);
    const part = { ...request, problem: withTopology(request.problem, topology), isCandidate: true, warmStarts: [] };
    const gap = Math.min(part.problem.solver.gap || CANDIDATE_GAP, CANDIDATE_GAP);
    const fine = { ...part.problem, solver: { ...part.problem.solver, gap, strategy: "auto" as const } };
    const found =
      planFor(fine).strategy === "direct"
        ? direct({ ...part, problem: fine }, journal)
        : solveByDecomposition(part, journal);
    return { ...found, bound: -INFINITY };
  };
  return { ...solve(), costBound: undefined, warmStart: undefined };
}
