import { isZero } from "../../study/expression.ts";
import { carriersOf, type System, type Technology } from "../../study/system.ts";

/** Plant that has been idle for this many designs in a row leaves the LP, at the price of a cold start. */
const IDLE_DESIGNS = 4;

/** Keeps track of which technologies and carriers can be left out of the dispatch LP. */
export class Dormancy {
  private working: ReadonlySet<Technology> = new Set();
  private idleDesigns = 0;

  constructor(private readonly system: System) {}

  /** The names to leave out for the next design. They change seldom, since each change loses the LP's basis. */
  next(sizes: Readonly<Record<string, number>>): string[] {
    const { technologies, carriers } = this.system;
    const needed = this.atWork(technologies.filter(({ name }) => sizes[name]! > 0));
    this.idleDesigns = needed.length < this.working.size ? this.idleDesigns + 1 : 0;
    if (this.idleDesigns > IDLE_DESIGNS || needed.some((technology) => !this.working.has(technology))) {
      [this.working, this.idleDesigns] = [new Set(needed), 0];
    }
    const inUse = new Set([
      ...[...this.working].flatMap((technology) => [technology.name, ...carriersOf(technology)]),
      ...carriers.filter((each) => !isZero(each.demand) || each.export || each.dump).map(({ name }) => name),
    ]);
    return [...technologies, ...carriers].map(({ name }) => name).filter((name) => !inUse.has(name));
  }

  /** A store with nothing to store is left out too, or its carrier's duals would be arbitrary and the cut weak. */
  private atWork(built: readonly Technology[]): Technology[] {
    const { carriers } = this.system;
    const flowing = new Set([
      ...built.flatMap((technology) => (technology.kind === "storage" ? [] : carriersOf(technology))),
      ...carriers.filter((each) => !isZero(each.demand) || each.import).map(({ name }) => name),
    ]);
    return built.filter(
      (each) =>
        each.kind !== "storage" || flowing.has(each.carrier) || !isZero(each.standbyLoss) || !isZero(each.minLevel),
    );
  }
}
