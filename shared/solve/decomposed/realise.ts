import { INFINITY } from "../../milp/program.ts";
import type { Hours } from "../../model/hub.ts";
import { directionsIn } from "../../model/line.ts";
import type { System } from "../../system/system.ts";
import type { Journal } from "../journal.ts";
import type { Design } from "../outcome.ts";
import type { Task } from "../strategy.ts";
import { chooseHours, fixedUnits, withSizes } from "./hours.ts";
import type { Master } from "./master.ts";
import { type Penalties, pricedObjective, raised } from "./prices.ts";
import { type Choices, inWholeModel, type Resized, resize } from "./resize.ts";

/** A true solution of the whole MILP. */
export interface Incumbent {
  readonly resized: Resized;
  readonly design: Design;
  readonly value: number;
}

/** Rounds of choosing hours and sizing again. */
const MAX_ROUNDS = 4;
/** New plant is a crumb if it costs less than this share of the year's cost. */
const CRUMB_SHARE = 0.002;

/** Turns relaxed designs into true ones, and keeps the best. */
export class Realiser {
  best: Incumbent | undefined;
  private readonly system: System;

  constructor(
    private readonly task: Task,
    private readonly master: Master,
    private readonly journal: Journal,
  ) {
    this.system = task.system;
  }

  /** Chooses hours for a design and sizes it again for those hours, for as long as that gains more than `tolerance`. */
  improve(start: Omit<Choices, "hours">, firstPenalties: Penalties, tolerance: number): void {
    let [design, prices, penalties] = [start.design, start.capPrices, firstPenalties];
    let last: Resized | undefined;
    for (let round = 0; round < MAX_ROUNDS; round++) {
      const hasHours = this.system.solver.onOff === "exact" && this.unitsIn(design).length > 0;
      let hours: Hours | undefined = this.system.solver.onOff === "exact" ? {} : undefined;
      if (hasHours) {
        const weights = pricedObjective(this.system, prices, penalties);
        const system = withSizes(this.system, this.master.sizesOf(design), directionsIn(this.master.model, design));
        hours = chooseHours({ system, weights, tolerance, from: last?.hours, shift: (round % 2) / 2 }, this.journal);
        if (!hours) return;
      }
      const resized = this.offer({ design, hours, capPrices: prices }, penalties);
      if (!resized) return;
      if (resized.missed.length > 0) penalties = raised(this.system, penalties, resized.missed);
      else if (!hasHours || (last?.missed.length === 0 && last.value - resized.value < tolerance)) return;
      [last, design, prices] = [resized, resized.design, resized.capPrices];
    }
  }

  /** Sizes a design again for its hours, and keeps it if it is a true solution and the best so far. */
  offer(choices: Choices, penalties: Penalties): Resized | undefined {
    const resized = this.resized(choices, penalties);
    if (resized && !(this.best && this.best.value <= resized.value)) this.best = this.verified(resized) ?? this.best;
    return resized;
  }

  /** Does without each crumb of plant for which `accepts` takes the objective that is left. */
  dropCrumbs(accepts: (value: number) => boolean): void {
    const { program, totals } = this.master.model;
    const costs = totals.get("cost")!.dense(program.cost.length);
    for (const { name, sizing } of this.system.technologies) {
      const { resized, design: found } = this.best!;
      const isOwn = (column: number): boolean => program.columnName(column).startsWith(`${name}.`);
      const spent = resized.design.reduce(
        (sum, value, column) => sum + (isOwn(column) ? value * costs[column]! : 0),
        0,
      );
      const gross = Object.values(found.costs).reduce((sum, part) => sum + Math.abs(part), 0);
      if (!(spent > 0 && spent < CRUMB_SHARE * gross)) continue;
      // Small plant is often needed all the same, and the cuts can tell that far sooner than a year's LP.
      const region = { floors: {}, ceilings: { ...fixedUnits(this.system), [name]: sizing.existing } };
      const atLeast = this.journal.step("bound", () => this.master.lowest(region));
      if (atLeast === INFINITY || !accepts(atLeast)) continue;
      const design = resized.design.map((value, column) => (isOwn(column) ? 0 : value));
      const lighter = this.resized({ ...resized, design }, resized.penalties);
      if (lighter && accepts(lighter.value)) this.best = this.verified(lighter) ?? this.best;
    }
  }

  /** The on/off units of which a design has any. */
  unitsIn(design: readonly number[]): string[] {
    const sizes = this.master.sizesOf(design);
    return this.system.technologies.flatMap((unit) =>
      unit.kind === "converter" && unit.switches && sizes[unit.name]! > 0 ? [unit.name] : [],
    );
  }

  private resized({ design, hours, capPrices }: Choices, penalties: Penalties): Resized | undefined {
    const sizes = this.master.sizesOf(design);
    const without = Object.keys(sizes).filter((name) => sizes[name] === 0);
    const kept = hours && Object.fromEntries(Object.entries(hours).filter(([name]) => !without.includes(name)));
    return resize(
      { system: this.system, tieBreak: this.task.tieBreak, design, hours: kept, capPrices, without, penalties },
      this.journal,
    );
  }

  private verified(resized: Resized): Incumbent | undefined {
    if (resized.missed.length > 0) return undefined;
    const design = this.journal.step("verify", () => inWholeModel(this.system, resized)?.design);
    return design && { resized, design, value: resized.value };
  }
}
