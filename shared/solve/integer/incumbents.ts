import type { NamedBasis } from "../../milp/bases.ts";
import { INFINITY, TOLERANCE } from "../../milp/program.ts";
import { type Penalties, pricedObjective } from "../../model/caps.ts";
import type { DesignPoint } from "../../model/design.ts";
import type { Schedule } from "../../model/hub.ts";
import { designIn, type Model, totalsIn, type Weights } from "../../model/model.ts";
import { hasFurtherChoices, type Problem, switchingUnits, withGivenDesign } from "../../model/problem.ts";
import { designColumnsOf, isCrumb, mayDropCrumb } from "../crumbs.ts";
import type { Journal } from "../journal.ts";
import { resizeByParts } from "../outlook/resize-by-parts.ts";
import { raised } from "../penalties.ts";
import { planFor } from "../plan.ts";
import type { Request, WholeSolution } from "../strategy.ts";
import { type Choices, inOwnModels, inWholeModel, type Resized, resize } from "./resize.ts";
import { findSchedules, type ScheduleOptions } from "./schedule.ts";
import type { Expected } from "./trust-region.ts";

/** A true solution of the whole MILP. */
export interface IntegerSolution {
  readonly resized: Resized;
  readonly totals: Weights;
  /** What is paid and what is earned, both counted as positive. */
  readonly grossCost: number;
  readonly value: number;
}

interface Start extends Expected {
  /** Where the relaxation's LP ended at this very design. */
  readonly relaxedBasis?: NamedBasis | undefined;
}

/** Rounds of scheduling and sizing again. */
const MAX_ROUNDS = 4;
const ALIKE = 0.1;

/** Turns relaxed designs into true ones, and keeps the best. */
export class Incumbents {
  best: IntegerSolution | undefined;
  private readonly problem: Problem;
  /** The best design in the whole MILP, kept from its check until the memory is needed. */
  private whole: WholeSolution | undefined;

  constructor(
    private readonly request: Request,
    /** Of the design alone. */
    private readonly model: Model,
    private readonly journal: Journal,
  ) {
    this.problem = request.problem;
  }

  /**
   * Finds schedules for a design and sizes it again under them, for as long as that gains more than `tolerance`.
   * A value of `enough` leaves too little to gain.
   */
  improve(start: Start, firstPenalties: Penalties, tolerance: number, enough = -INFINITY): void {
    let [{ design, capPrices }, penalties] = [start, firstPenalties];
    let last: Resized | undefined;
    this.release();
    for (let round = 0; round < MAX_ROUNDS; round++) {
      const hasChoices = this.hasChoices(designIn(this.model, design).sizes);
      const options = { tolerance, from: last?.schedules, shift: (round % 2) / 2 };
      const schedules = hasChoices ? this.schedule({ design, capPrices }, penalties, options) : [];
      // With nothing to choose, the relaxation's own LP is the last one.
      const basis = hasChoices || last ? undefined : start.relaxedBasis;
      const resized = schedules && this.offer({ design, schedules, capPrices, start: basis }, penalties);
      if (!resized) return;
      if (resized.missed.length > 0) penalties = raised(this.problem, penalties, resized.missed);
      else if (this.best && this.best.value <= enough) return;
      else if (!hasChoices || (last?.missed.length === 0 && last.value - resized.value < tolerance)) return;
      [last, design, capPrices] = [resized, resized.design, resized.capPrices];
    }
  }

  /** The same from a true design, whose schedules are improved on. Gives the best that it reaches. */
  polish(start: Resized, tolerance: number): Resized {
    let best = start;
    for (let round = 1, gain = INFINITY; round <= MAX_ROUNDS && gain >= tolerance; round++) {
      const options = { tolerance, from: best.schedules, shift: (round % 2) / 2 };
      const schedules = this.schedule(best, best.penalties, options);
      const next = schedules && this.offer({ ...best, schedules }, best.penalties);
      if (next?.missed.length !== 0 || next.value >= best.value) break;
      [best, gain] = [next, best.value - next.value];
    }
    return best;
  }

  /** Whether running plant of these sizes may take any whole-number choice. */
  hasChoices(sizes: Weights): boolean {
    return (
      hasFurtherChoices(this.problem) ||
      (this.problem.solver.onOff === "exact" && [...switchingUnits(this.problem)].some((name) => sizes[name]! > 0))
    );
  }

  /** Whether two designs have on/off units of about the same sizes, so that one schedule may suit both. */
  areAlike(first: DesignPoint, second: DesignPoint): boolean {
    const [a, b] = [first, second].map((design) => designIn(this.model, design).sizes);
    return [...switchingUnits(this.problem)].every((name) => Math.abs(a![name]! - b![name]!) <= ALIKE * b![name]!);
  }

  schedule(
    { design, capPrices }: Omit<Choices, "schedules">,
    penalties: Penalties,
    options: ScheduleOptions,
  ): Schedule[] | undefined {
    const given = withGivenDesign(this.problem, designIn(this.model, design));
    const weights = pricedObjective(given.objective, capPrices, penalties);
    return findSchedules(
      given,
      weights,
      { divesAgain: planFor(this.problem).network.divesAgain, ...options },
      this.journal,
    );
  }

  /** Sizes a design again under its schedules, and keeps it if it is a true solution and the best so far. */
  offer(choices: Choices, penalties: Penalties, most = INFINITY): Resized | undefined {
    const resized = this.resized(choices, penalties);
    if (resized && resized.value <= most && !(this.best && this.best.value <= resized.value)) this.keepIfTrue(resized);
    return resized;
  }

  /** `boundWithout` gives the least that the objective can be with nothing new of a technology. */
  dropCrumbs(bound: number, boundWithout: (name: string) => number): void {
    const before = this.best!.value;
    const accepts = (value: number): boolean =>
      value < INFINITY && mayDropCrumb(before, value, bound, this.problem.solver.gap);
    for (const name of this.problem.design.sizings.keys()) {
      const { resized, grossCost } = this.best!;
      if (!isCrumb(this.model, name, resized.design, grossCost) || !accepts(boundWithout(name))) continue;
      const own = designColumnsOf(this.model, name);
      const design: DesignPoint = resized.design.map((value, column) => (own.includes(column) ? 0 : value));
      const lighter = this.resized({ ...resized, design }, resized.penalties);
      if (lighter && accepts(lighter.value)) this.keepIfTrue(lighter);
    }
  }

  /** The best design as a solution of the whole MILP. */
  solution(): WholeSolution {
    return this.whole ?? inWholeModel(this.problem, this.best!.resized)!;
  }

  release(): void {
    this.whole = undefined;
  }

  private resized({ design, schedules, capPrices, start }: Choices, penalties: Penalties): Resized | undefined {
    const { sizes } = designIn(this.model, design);
    const unbuilt = Object.keys(sizes).filter((name) => sizes[name] === 0);
    const terms = { design, schedules, capPrices, unbuilt, penalties };
    if (!planFor(this.problem).holdsAll) return resizeByParts(this.problem, terms, this.journal);
    return resize(this.request, { ...terms, start }, this.journal);
  }

  private verifiedByParts(resized: Resized): Pick<IntegerSolution, "totals" | "grossCost"> | undefined {
    const { totals } = resized.parts!;
    for (const part of inOwnModels(this.problem, resized)) if (!part) return undefined;
    for (const [name, cap] of Object.entries(this.problem.objective.caps)) {
      const ofDesign = this.model.totals.get(name)!.valueIn(resized.design);
      if (totals[name]! > cap + TOLERANCE * Math.max(1, Math.abs(cap), Math.abs(ofDesign))) return undefined;
    }
    const { investment, maintenance } = this.model.costs;
    const plant = investment.plus(maintenance).valueIn(resized.design);
    return { totals, grossCost: Math.abs(plant) + Math.abs(totals.cost! - plant) };
  }

  private keepIfTrue(resized: Resized): void {
    if (resized.missed.length > 0) return;
    const verified = this.journal.step("verify", () => {
      if (resized.parts) return this.verifiedByParts(resized);
      const whole = inWholeModel(this.problem, resized, this.whole?.model);
      if (!whole) return undefined;
      this.whole = whole;
      const parts = Object.values(whole.model.costs).map((part) => Math.abs(part.valueIn(whole.values)));
      return { totals: totalsIn(whole.model, whole.values), grossCost: parts.reduce((a, b) => a + b) };
    });
    if (verified) this.best = { ...verified, resized, value: resized.value };
  }
}
