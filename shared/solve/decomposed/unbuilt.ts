import { Parametric } from "../../milp/parametric.ts";
import type { Model } from "../../model/model.ts";
import { isZero } from "../../system/profile.ts";
import { type Carrier, carriersOf, hasDemand, type Technology } from "../../system/system.ts";
import type { InnerBalance } from "./idle-chain.ts";

export interface Part {
  readonly parametric: Parametric;
  /** The rows that it is without, if it is an `IdleChain`. */
  readonly balance?: InnerBalance | undefined;
}

/** Plant that has been idle for this many solves in a row leaves the LP, at the price of a cold start. */
const IDLE_SOLVES = 8;

/** Keeps track of which technologies and carriers can be left out of the subproblem. */
export class IdlePlant {
  private readonly working = new Set<Technology>();
  private idleSolves = 0;

  constructor(
    private readonly technologies: readonly Technology[],
    private readonly carriers: readonly Carrier[],
  ) {}

  /** The names to leave out for this design alone, whatever was at work before. */
  only(sizes: Readonly<Record<string, number>>): string[] {
    this.working.clear();
    return this.next(sizes);
  }

  /** The names to leave out for the next design. */
  next(sizes: Readonly<Record<string, number>>): string[] {
    const { technologies, carriers } = this;
    const needed = this.atWork(technologies.filter(({ name }) => sizes[name]! > 0));
    this.idleSolves = [...this.working].every((technology) => needed.includes(technology)) ? 0 : this.idleSolves + 1;
    if (this.idleSolves > IDLE_SOLVES) this.working.clear();
    for (const technology of needed) this.working.add(technology);
    const inUse = new Set([
      ...[...this.working].flatMap((technology) => [technology.name, ...carriersOf(technology)]),
      ...carriers.filter((each) => hasDemand(each) || each.export || each.dump).map(({ name }) => name),
    ]);
    return [...technologies, ...carriers].map(({ name }) => name).filter((name) => !inUse.has(name));
  }

  /** Part of a chain can do nothing without the rest. In the LP it would be slow, and its duals arbitrary. */
  private atWork(built: readonly Technology[]): Technology[] {
    const open = this.carriers.filter((each) => hasDemand(each) || each.import || each.export || each.dump);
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

export function workingColumns(
  { owners, columns }: Pick<Model, "owners"> & { columns: Int32Array },
  idle: readonly string[],
): Int32Array {
  const names = new Set(idle);
  return columns.filter((column) => !names.has(owners[column]!.name));
}

/**
 * The subproblem in parts: the plant at work, and then each group of idle plant that rows of its own tie together.
 * A seasonal store's pivots touch every row of their LP, so the groups are quicker apart. A group that has just
 * one of the `chains` to itself is left without those rows.
 */
export function partsOf(
  { program, owners: named, columns }: Pick<Model, "program" | "owners"> & { columns: Int32Array },
  idle: readonly string[],
  chains: readonly InnerBalance[] = [],
): Part[] {
  const [WORKING, GIVEN] = [-1, -2];
  const indices = new Map(idle.map((name, index) => [name, index]));
  const owners = new Int32Array(program.cost.length).fill(GIVEN);
  for (const column of columns) owners[column] = indices.get(named[column]!.name) ?? WORKING;

  let groups = idle.map((_, index) => index);
  const rowOwners = new Int32Array(program.rowLower.length).fill(WORKING);
  const ownerOf = (row: number): number => {
    const [from, to] = [program.starts[row]!, program.starts[row + 1]!];
    for (let entry = from; entry < to; entry++) if (owners[program.columns[entry]!] === WORKING) return WORKING;
    let first = WORKING;
    for (let entry = from; entry < to; entry++) {
      const owner = owners[program.columns[entry]!]!;
      if (owner === GIVEN) continue;
      if (first === WORKING) first = owner;
      const [theirs, ours] = [groups[owner]!, groups[first]!];
      if (theirs !== ours) groups = groups.map((group) => (group === theirs ? ours : group));
    }
    return first;
  };
  for (let row = 0; idle.length > 0 && row < rowOwners.length; row++) rowOwners[row] = ownerOf(row);

  const groupOf = (owner: number): number => groups[owner] ?? WORKING;
  const columnsOf = (group: number): Int32Array => columns.filter((column) => groupOf(owners[column]!) === group);
  const partOf = (group: number): Part => {
    const isOwn = (row: number): boolean => groupOf(rowOwners[row]!) === group;
    const [balance, another] = chains.filter(({ rows }) => rows.length > 0 && rows.every(isOwn));
    const left = new Set(another ? [] : balance?.rows);
    const parametric = new Parametric(program, columnsOf(group), (row) => isOwn(row) && !left.has(row));
    return { parametric, balance: another ? undefined : balance };
  };
  return [{ parametric: new Parametric(program, columnsOf(WORKING)) }, ...[...new Set(groups)].map(partOf)];
}
