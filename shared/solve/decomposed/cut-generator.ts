import type { Bases } from "../../milp/bases.ts";
import { type Penalties, pricedObjective } from "../../model/caps.ts";
import type { Ceilings, DesignPoint } from "../../model/design.ts";
import { MIX, shareOf, type Weights } from "../../model/model.ts";
import { type Problem, plantOf } from "../../model/problem.ts";
import type { Expected, SavedSizing } from "../integer/trust-region.ts";
import type { Journal } from "../journal.ts";
import { Unsuited } from "../stage.ts";
import type { Master, Region, Trial } from "./master.ts";
import { type Operated, type Query, type Saved, type Sized, type SizingQuery, Subproblem } from "./subproblem.ts";
import { IdlePlant } from "./unbuilt.ts";

/** Runs a design in every operation, and gives the master a cut from each. */
export class CutGenerator {
  /** How many designs have been run. */
  trials = 0;
  private readonly parts: readonly { subproblem: Subproblem; idle: IdlePlant }[];
  /** A design that `size` gave, whose cut has not been drawn. The cuts at hand often prove as much. */
  private owed: { readonly query: SizingQuery; readonly sized: Sized } | undefined;

  constructor(
    private readonly problem: Problem,
    private readonly master: Master,
    private readonly journal: Journal,
    bases: Bases,
  ) {
    this.parts = problem.operations.map((operation) => ({
      subproblem: new Subproblem(problem, operation, bases),
      idle: new IdlePlant(plantOf(problem, operation), operation.carriers),
    }));
  }

  /** `objective` is a weight for each of the problem's totals. */
  run(design: DesignPoint, ceilings: Ceilings, objective: Weights): Trial {
    const sizes = this.master.sizesOf(design);
    const runs = this.parts.map(({ subproblem, idle }) =>
      this.cutFrom(subproblem, { design, ceilings, idle: idle.next(sizes) }, objective),
    );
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

  /** Gives the master the cut at the design that `size` last gave. False if it has that already. */
  drawOwedCut(): boolean {
    if (!this.owed) return false;
    const { query, sized } = this.owed;
    this.owed = undefined;
    const objective = pricedObjective(this.problem.objective, sized.capPrices, query.penalties);
    const at = { design: sized.design, ceilings: query.ceilings, idle: query.idle };
    this.cutFrom(this.parts[0]!.subproblem, at, objective, query);
    return true;
  }

  private cutFrom(
    subproblem: Subproblem,
    at: Pick<Query, "design" | "ceilings" | "idle">,
    objective: Weights,
    sizing?: SizingQuery,
  ): Operated {
    const { problem, master } = this;
    const { [MIX]: onMix = 0, ...weights }: Record<string, number> = objective;
    for (const [name, weight] of Object.entries(problem.objective.mix?.weights ?? {}))
      weights[name] = (weights[name] ?? 0) + onMix * weight;
    const own = Object.entries(weights).flatMap(([name, weight]) => {
      const share = shareOf(problem, subproblem.operation, name);
      return share > 0 ? [[name, share * weight]] : [];
    });
    const query = { ...at, weights: Object.fromEntries(own), perturbed: master.perturbed(at.design) };
    const operated = this.journal.step<Operated | undefined, Saved>("dispatch", (attempt) =>
      subproblem.evaluate(query, attempt, sizing),
    );
    if (!operated) throw new Unsuited();
    master.cuts.push(operated.cut);
    return operated;
  }

  /** `runs` has one for each operation. */
  private trialOf(design: DesignPoint, runs: readonly Omit<Operated, "cut">[]): Trial {
    const { problem } = this;
    const totals = Object.fromEntries([...this.master.model.totals.keys()].map((name) => [name, 0]));
    const cycling: Record<string, number> = {};
    for (const [index, run] of runs.entries()) {
      for (const [name, total] of Object.entries(run.totals))
        totals[name]! += shareOf(problem, problem.operations[index]!, name) * total;
      for (const [name, hours] of Object.entries(run.cycling)) cycling[name] = (cycling[name] ?? 0) + hours;
    }
    for (const [name, weight] of Object.entries(problem.objective.mix?.weights ?? {}))
      totals[MIX]! += weight * totals[name]!;
    this.trials++;
    return { design, totals, cycling };
  }

  release(): void {
    for (const { subproblem } of this.parts) subproblem.release();
  }
}
