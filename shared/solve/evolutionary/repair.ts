import { highest, isZero, lowest } from "../../system/profile.ts";
import {
  type Carrier,
  carriersOf,
  givenBy,
  hasDemand,
  inputsOf,
  type Line,
  largestSize,
  modesOf,
  reachedFrom,
  type System,
  type Technology,
} from "../../system/system.ts";
import { choicesOf } from "./topology.ts";

/** Uniform from 0 to 1. */
export type Draw = () => number;

export function pickFrom<T>(items: readonly T[], draw: Draw): T | undefined {
  return items[Math.floor(draw() * items.length)];
}

/** Mends what chance has made of a topology, so that few solves go on ones that cannot work or that waste plant. */
export class Repairer {
  private readonly choices: ReadonlySet<Technology>;
  /** What is there in every topology. */
  private readonly given: readonly Technology[];
  private readonly lines: readonly Line[];
  /** The carriers that are given or taken with no plant. */
  private readonly imported: ReadonlySet<string>;
  private readonly wanted: readonly string[];
  private readonly demanded: readonly string[];

  constructor(
    system: System,
    private readonly draw: Draw,
  ) {
    this.choices = new Set(choicesOf(system));
    const possible = system.technologies.filter(({ sizing }) => largestSize(sizing) > 0);
    this.given = possible.filter((unit) => unit.sizing.existing > 0 || !this.choices.has(unit));
    this.lines = possible.filter((unit) => unit.kind === "line");
    const namesOf = (has: (carrier: Carrier) => unknown): string[] =>
      system.carriers.filter(has).map(({ name }) => name);
    this.imported = new Set(
      namesOf((each) => (each.import && !isZero(each.import.max ?? 1)) || lowest(each.demand) < 0),
    );
    this.wanted = namesOf((each) => hasDemand(each) || each.export);
    this.demanded = namesOf(
      ({ demand, flexible, unmetPrice }) => flexible || (highest(demand) > 0 && unmetPrice === undefined),
    );
  }

  /** Supplies every demand, and then takes out idle lines and plant until none is left. */
  repair(chosen: Set<Technology>): Set<Technology> {
    for (const name of this.demanded) this.supply(name, chosen, []);
    for (let idle = this.idleIn(chosen); idle.length > 0; idle = this.idleIn(chosen)) {
      for (const unit of idle) chosen.delete(unit);
    }
    return chosen;
  }

  /** Lays lines from a carrier to the nearest that `isGoal`, by lengths that are stretched at random. */
  connect(from: string, isGoal: (carrier: string) => boolean, chosen: Set<Technology>): boolean {
    const paths = new Map<string, { length: number; lines: Line[] }>([[from, { length: 0, lines: [] }]]);
    const done = new Set<string>();
    for (;;) {
      const [nearest] = [...paths].filter(([at]) => !done.has(at)).sort(([, a], [, b]) => a.length - b.length);
      if (!nearest) return false;
      const [at, path] = nearest;
      if (isGoal(at)) {
        for (const line of path.lines) if (this.choices.has(line)) chosen.add(line);
        return true;
      }
      done.add(at);
      for (const line of this.lines.filter(({ ends }) => ends.includes(at))) {
        const next = line.ends.find((end) => end !== at)!;
        const length = path.length + line.length * (chosen.has(line) ? 0.5 : 1) * (0.5 + this.draw());
        if (!(paths.has(next) && paths.get(next)!.length <= length))
          paths.set(next, { length, lines: [...path.lines, line] });
      }
    }
  }

  /** A part of a network with no source gets plant of its own, or a line to a part that has one. */
  private supply(carrier: string, chosen: Set<Technology>, fedBy: readonly string[]): void {
    const units = [...this.given, ...chosen];
    const part = reachedFrom([carrier], units);
    const makers = (among: readonly Technology[]): Technology[] =>
      among.filter((unit) => isMaker(unit) && givenBy(unit).some((name) => part.has(name)));
    if (fedBy.includes(carrier) || [...part].some((name) => this.imported.has(name))) return;

    // The sun alone seldom meets a demand at night.
    let [maker] = makers(units).filter((unit) => unit.kind !== "source" || lowest(unit.yield) > 0);
    if (!maker) {
      const own = pickFrom(
        makers([...this.choices]).filter(({ kind }) => kind === "converter"),
        this.draw,
      );
      const hasSource = (name: string): boolean =>
        !part.has(name) &&
        (this.imported.has(name) || units.some((unit) => unit.kind === "converter" && givenBy(unit).includes(name)));
      if ((!own || this.draw() < 0.5) && this.connect(carrier, hasSource, chosen)) {
        this.supply(carrier, chosen, fedBy);
        return;
      }
      maker = own ?? pickFrom(makers([...this.choices]), this.draw);
      if (maker) chosen.add(maker);
    }
    for (const input of maker?.kind === "converter" ? inputsOf(maker) : [])
      this.supply(input, chosen, [...fedBy, ...part]);
  }

  /** Lines that lead nowhere, parts of a network with no source or no user, and plant that is cut off. */
  private idleIn(chosen: ReadonlySet<Technology>): Technology[] {
    const units = [...new Set([...this.given, ...chosen])];
    const givers = new Set([...this.imported, ...units.filter(isMaker).flatMap(givenBy)]);
    const inputs = units.flatMap((unit) => (unit.kind === "converter" ? modesOf(unit).flatMap(inputsOf) : []));
    const takers = new Set([...this.wanted, ...inputs]);
    const [supplied, used] = [reachedFrom(givers, units), reachedFrom(takers, units)];
    const touches = units.flatMap(carriersOf);
    const isBare = (end: string): boolean =>
      !givers.has(end) && !takers.has(end) && touches.indexOf(end) === touches.lastIndexOf(end);

    return [...chosen].filter((unit) => {
      if (unit.kind === "line" && unit.ends.some(isBare)) return true;
      const isUsed = unit.exportPrice !== undefined || givenBy(unit).some((name) => used.has(name));
      return !isUsed || (unit.kind !== "source" && !supplied.has(carriersOf(unit)[0]!));
    });
  }
}

function isMaker({ kind }: Technology): boolean {
  return kind === "source" || kind === "converter";
}
