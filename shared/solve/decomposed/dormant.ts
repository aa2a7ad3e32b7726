import { isZero } from "../../study/expression.ts";
import { carriersOf, type System, type Technology } from "../../study/system.ts";

/** Plant that has been idle for this many solves in a row leaves the LP, at the price of a cold start. */
const IDLE_SOLVES = 8;

/** Keeps track of which technologies and carriers can be left out of the dispatch LP. */
export class Dormancy {
  private readonly working = new Set<Technology>();
  private idleSolves = 0;

  constructor(private readonly system: System) {}

  /** The names to leave out for the next design. */
  next(sizes: Readonly<Record<string, number>>): string[] {
    const { technologies, carriers } = this.system;
    const needed = this.atWork(technologies.filter(({ name }) => sizes[name]! > 0));
    this.idleSolves = [...this.working].every((technology) => needed.includes(technology)) ? 0 : this.idleSolves + 1;
    if (this.idleSolves > IDLE_SOLVES) this.working.clear();
    for (const technology of needed) this.working.add(technology);
    const inUse = new Set([
      ...[...this.working].flatMap((technology) => [technology.name, ...carriersOf(technology)]),
      ...carriers.filter((each) => !isZero(each.demand) || each.export || each.dump).map(({ name }) => name),
    ]);
    return [...technologies, ...carriers].map(({ name }) => name).filter((name) => !inUse.has(name));
  }

  /** Part of a chain can do nothing without the rest. In the LP it would be slow, and its duals arbitrary. */
  private atWork(built: readonly Technology[]): Technology[] {
    const open = this.system.carriers.filter((each) => !isZero(each.demand) || each.import || each.export || each.dump);
    const flows = (carrier: string, unit: Technology): boolean =>
      open.some(({ name }) => name === carrier) ||
      built.some((other) => other !== unit && other.kind !== "storage" && carriersOf(other).includes(carrier));
    const working = built.filter((unit) => {
      if (unit.kind === "storage")
        return flows(unit.carrier, unit) || !isZero(unit.standbyLoss) || !isZero(unit.minLevel);
      if (unit.kind !== "converter" || unit.initiallyOn || unit.reverse) return true;
      const hasOutlet = unit.exportPrice !== undefined || unit.outputs.some(({ carrier }) => flows(carrier, unit));
      return hasOutlet && flows(unit.input, unit);
    });
    return working.length < built.length ? this.atWork(working) : working;
  }
}
