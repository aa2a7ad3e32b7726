import type { Ceilings, DesignPoint } from "../../model/design.ts";
import { MIX, shareOf, type Weights } from "../../model/model.ts";
import { type Problem, plantOf } from "../../model/problem.ts";
import type { Journal } from "../journal.ts";
import { planFor } from "../plan.ts";
import { Unsuited } from "../stage.ts";
import type { Master, Trial } from "./master.ts";
import { type Operated, type Saved, Subproblem } from "./subproblem.ts";
import { IdlePlant } from "./unbuilt.ts";

/** Runs a design in every operation, and gives the master a cut from each. */
export class CutGenerator {
  /** How many designs have been run. */
  trials = 0;
  readonly pricesUnbuiltApart: boolean;
  private readonly parts: readonly { subproblem: Subproblem; idle: IdlePlant | undefined }[];

  constructor(
    private readonly problem: Problem,
    private readonly master: Master,
    private readonly journal: Journal,
  ) {
    this.pricesUnbuiltApart = planFor(problem).cuts.pricesUnbuiltApart();
    this.parts = problem.operations.map((operation) => ({
      subproblem: new Subproblem(problem, operation),
      idle: this.pricesUnbuiltApart ? new IdlePlant(plantOf(problem, operation), operation.carriers) : undefined,
    }));
  }

  /** `objective` is a weight for each of the problem's totals. */
  run(design: DesignPoint, ceilings: Ceilings, objective: Weights): Trial {
    const { problem, master } = this;
    const { [MIX]: onMix = 0, ...weights }: Record<string, number> = objective;
    const mix = Object.entries(problem.objective.mix?.weights ?? {});
    for (const [name, weight] of mix) weights[name] = (weights[name] ?? 0) + onMix * weight;

    const totals = Object.fromEntries([...master.model.totals.keys()].map((name) => [name, 0]));
    const cycling: Record<string, number> = {};
    for (const { subproblem, idle } of this.parts) {
      const share = (name: string): number => shareOf(problem, subproblem.operation, name);
      const own = Object.entries(weights).flatMap(([name, weight]) =>
        share(name) > 0 ? [[name, share(name) * weight]] : [],
      );
      const query = {
        design,
        ceilings,
        weights: Object.fromEntries(own),
        idle: idle?.next(master.sizesOf(design)) ?? [],
        perturbed: master.perturbed(design),
      };
      const operated = this.journal.step<Operated | undefined, Saved>("dispatch", (attempt) =>
        subproblem.evaluate(query, attempt),
      );
      if (!operated) throw new Unsuited();
      master.cuts.push(operated.cut);
      for (const [name, total] of Object.entries(operated.totals)) totals[name]! += share(name) * total;
      for (const [name, hours] of Object.entries(operated.cycling)) cycling[name] = (cycling[name] ?? 0) + hours;
    }
    for (const [name, weight] of mix) totals[MIX]! += weight * totals[name]!;
    this.trials++;
    return { design, totals, cycling };
  }

  release(): void {
    for (const { subproblem } of this.parts) subproblem.release();
  }
}
