import type { Bases, NamedBasis } from "../../milp/bases.ts";
import { type Penalties, pricedObjective } from "../../model/caps.ts";
import type { Ceilings, DesignPoint } from "../../model/design.ts";
import type { Schedule } from "../../model/hub.ts";
import { MIX, type Weights } from "../../model/model.ts";
import type { Operation } from "../../model/operation.ts";
import { type Problem, plantOf } from "../../model/problem.ts";
import { ownWeights, shareOf, sourceOf } from "../../model/totals.ts";
import type { Expected, SavedSizing } from "../integer/trust-region.ts";
import type { Journal } from "../journal.ts";
import { type Twin, twinsOf } from "../outlook/twins.ts";
import { planFor } from "../plan.ts";
import { Unsuited } from "../stage.ts";
import type { Master, Region, Trial } from "./master.ts";
import { type Operated, type Query, type Saved, type Sized, type SizingQuery, Subproblem } from "./subproblem.ts";
import { IdlePlant } from "./unbuilt.ts";

/** Operations stay in the solver between designs up to this many rows in all. The rest are loaded anew each time. */
const HELD_ROWS = 200_000;

/** Runs a design in every operation, and gives the master a cut from each. */
export class CutGenerator {
  /** How many designs have been run. */
  trials = 0;
  private readonly parts: readonly { subproblem: Subproblem; idle: IdlePlant; twins: readonly Twin[] }[];
  /** A design that `size` gave, whose cut has not been drawn. The cuts at hand often prove as much. */
  private owed: { readonly query: SizingQuery; readonly sized: Sized } | undefined;

  constructor(
    private readonly problem: Problem,
    private readonly master: Master,
    private readonly journal: Journal,
    bases?: Bases,
    /** With these, on/off is fixed and not relaxed. The cuts then hold only under them. */
    private readonly schedules?: readonly Schedule[],
  ) {
    const { isLong } = planFor(problem).cuts;
    const twins = schedules ? [] : twinsOf(problem);
    this.parts = problem.operations.map((operation, index) => ({
      twins: twins[index] ?? [],
      subproblem: new Subproblem(problem, operation, bases, isLong, schedules),
      idle: new IdlePlant(plantOf(problem, operation), operation.carriers),
    }));
  }

  /** `objective` is a weight for each of the problem's totals. */
  run(design: DesignPoint, ceilings: Ceilings, objective: Weights): Trial {
    const sizes = this.master.sizesOf(design);
    const queries = this.parts.map(({ subproblem, idle }) =>
      this.queryFor(
        subproblem.operation,
        { design, ceilings, idle: this.schedules ? [] : idle.next(sizes) },
        objective,
      ),
    );
    const runs: Omit<Operated, "cut">[] = [];
    let rows = 0;
    for (const [index, { subproblem, twins }] of this.parts.entries()) {
      if (runs[index]) continue;
      runs[index] = this.cutFrom(index, queries[index]!);
      for (const twin of twins) {
        const answer = runs[twin.to] ?? twin.answer(queries[index]!, runs[index], queries[twin.to]!);
        if (answer) runs[twin.to] = answer;
      }
      rows += subproblem.rows;
      if (index > 0 && rows > HELD_ROWS) subproblem.release();
    }
    return this.trialOf(design, runs);
  }

  /** The best design in a region with the plant and the cost segments of another. Only for a single operation. */
  size(region: Region, expected: Expected, penalties: Penalties): (Sized & { trial: Trial }) | undefined {
    const { master } = this;
    const { subproblem, idle: plant } = this.parts[0]!;
    const idle = plant.only(master.sizesOf(expected.design));
    const ranges = [...master.rangesOf(region), ...master.noLarger(expected.design, idle)];
    const query = { ...expected, penalties, ceilings: region.ceilings, idle, ranges };
    const sized = this.journal.step<Sized | undefined, SavedSizing>("built plant", (attempt) =>
      subproblem.size(query, attempt),
    );
    this.owed = sized && { query, sized };
    return sized && { ...sized, trial: this.trialOf(sized.design, [sized]) };
  }

  /** Where the LP ended that gave this design, if `size` gave it last. */
  basisAt(design: DesignPoint): NamedBasis | undefined {
    return this.parts[0]!.subproblem.basisAt(design);
  }

  /** Gives the master the cut at the design that `size` last gave. False if it has that already. */
  drawOwedCut(): boolean {
    if (!this.owed) return false;
    const { query, sized } = this.owed;
    this.owed = undefined;
    const objective = pricedObjective(this.problem.objective, sized.capPrices, query.penalties);
    const at = { design: sized.design, ceilings: query.ceilings, idle: query.idle };
    this.cutFrom(0, this.queryFor(this.problem.operations[0]!, at, objective), query);
    return true;
  }

  private queryFor(operation: Operation, at: Pick<Query, "design" | "ceilings" | "idle">, objective: Weights): Query {
    const { problem, master } = this;
    const { [MIX]: onMix = 0, ...weights }: Record<string, number> = objective;
    for (const [name, weight] of Object.entries(problem.objective.mix?.weights ?? {}))
      weights[name] = (weights[name] ?? 0) + onMix * weight;
    // Its cuts hold whatever the ceilings of another stage's plant.
    const ceilings = Object.entries(at.ceilings).filter(([name]) =>
      operation.technologies.some((unit) => unit.name === name),
    );
    return {
      ...at,
      ceilings: Object.fromEntries(ceilings),
      weights: ownWeights(problem, operation, weights),
      perturbed: master.perturbed(at.design),
    };
  }

  private cutFrom(index: number, query: Query, sizing?: SizingQuery): Operated {
    const { subproblem, twins } = this.parts[index]!;
    const operated = this.journal.step<Operated | undefined, Saved>("dispatch", (attempt) =>
      subproblem.evaluate(query, attempt, sizing),
    );
    if (!operated) throw new Unsuited();
    this.master.cuts.push(operated.cut, ...twins.map((twin) => twin.cut(operated.cut)));
    return operated;
  }

  /** `runs` has one for each operation. */
  private trialOf(design: DesignPoint, runs: readonly Omit<Operated, "cut">[]): Trial {
    const cycling: Record<string, number> = {};
    for (const [name, hours] of runs.flatMap((run) => Object.entries(run.cycling)))
      cycling[name] = (cycling[name] ?? 0) + hours;
    const own = runs.map(({ totals }) => totals);
    this.trials++;
    return { design, totals: this.totalsOf(own), cycling, runs: own };
  }

  /** The operations' part of each of the problem's totals, given each one's own. */
  totalsOf(runs: readonly Weights[]): Weights {
    const { problem } = this;
    const sumOf = (name: string): number =>
      runs.reduce(
        (sum, run, index) =>
          sum + shareOf(problem, problem.operations[index]!, name) * (run[sourceOf(problem, name)] ?? 0),
        0,
      );
    const totals = Object.fromEntries([...this.master.model.totals.keys()].map((name) => [name, sumOf(name)]));
    for (const [name, weight] of Object.entries(problem.objective.mix?.weights ?? {}))
      totals[MIX]! += weight * totals[name]!;
    return totals;
  }

  release(): void {
    for (const { subproblem } of this.parts) subproblem.release();
  }
}
