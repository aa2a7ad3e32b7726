import { type Run, runBy, withSession } from "../../milp/highs.ts";
import { dualBound, INFINITY } from "../../milp/program.ts";
import { withSoftCaps } from "../../model/caps.ts";
import { buildModel, type Weights } from "../../model/model.ts";
import { addCutSet } from "../../model/network/cut-sets.ts";
import { addDestinations } from "../../model/network/destinations.ts";
import { networksIn } from "../../model/network/network.ts";
import { type Component, fixedUnits, type Problem, withCeilings } from "../../model/problem.ts";
import type { Journal } from "../journal.ts";
import { firstPenalties } from "../penalties.ts";
import { planFor } from "../plan.ts";
import { resumable, type SavedBasis, saveBasis } from "../resumable.ts";
import { buildsOf, sizesOfBuilds } from "./builds.ts";

/** What a network's relaxation comes to. */
export interface Relaxed {
  /** No true design has a lower objective. */
  readonly bound: number;
  /** The size of each build that it has. */
  readonly built: Weights;
  /** The technologies of which it pays all but the whole fixed cost. */
  readonly certain: readonly string[];
}

/** Rows that every true design keeps, and that a plain relaxation would break. */
const TIGHTENING: Component = {
  name: "@tightening",
  addRules(hub): void {
    for (const network of networksIn(hub)) {
      addDestinations(hub, network);
      addCutSet(hub, network);
    }
  },
};

/**
 * The share of the gap asked for that is lost by stopping short of the optimum. Its last digits take a third of the time.
 * Much sooner, the sizes are too rough a start for the layout.
 */
const SHORTFALL = 1 / 10;

/** An interior point only comes near its bounds. In the solver's units, a typical size is some hundreds. */
const CRUMB = 1;
/** The share of a fixed cost that counts as all of it. */
const CERTAIN = 0.95;

/** One tightened LP over sizes and operation, with every binary relaxed. Absent if that has no optimum. */
export function relaxNetwork(problem: Problem, journal: Journal): Relaxed | undefined {
  return journal.step<Relaxed | undefined, SavedBasis>("network bound", (attempt) => {
    const model = buildModel(
      { ...withCeilings(problem, fixedUnits(problem)), components: [...problem.components, TIGHTENING] },
      { choices: "relaxed", thinned: planFor(problem).network.thinned.bound },
    );
    const program = { ...withSoftCaps(model, firstPenalties(problem)), integers: [] };
    const read = ({ solution }: Run, bound: number): Relaxed => {
      const sizes = Object.entries(sizesOfBuilds(buildsOf(problem), solution!));
      const certain = [...model.design.sizes].filter(([, { isBuilt }]) => (isBuilt?.valueIn(solution!) ?? 0) > CERTAIN);
      return {
        bound,
        built: Object.fromEntries(sizes.filter(([, size]) => size > CRUMB)),
        certain: certain.map(([name]) => name),
      };
    };

    if (attempt.earlier === 0) {
      // HiGHS stops at a tenth of this. The duals alone prove the bound, whatever so wide a tolerance lets pass.
      const tuning = { kkt_tolerance: Math.max(10 * SHORTFALL * problem.solver.gap, 1e-7), run_crossover: "off" };
      const run = withSession(program, (session) => runBy(session, "ipm", { deadline: attempt.deadline, tuning }));
      if (run.status === "late") return attempt.giveUp();
      if (!run.rowDuals) return undefined;
      const bound = dualBound(program, run.rowDuals);
      if (bound > -INFINITY) return read(run, bound);
    }
    return withSession(program, (session) => {
      // Only the simplex method can go on after a deadline.
      const run = runBy(session, attempt.earlier > 0 ? "simplex" : "ipm", resumable(session, attempt));
      if (run.status === "late") return attempt.giveUp(saveBasis(session));
      return run.solution && read(run, run.value);
    });
  });
}
