import { Parametric } from "../../milp/parametric.ts";
import type { Program } from "../../milp/program.ts";
import { buildModel } from "../../model/model.ts";
import { isZero } from "../../system/profile.ts";
import { carriersOf, type System, type Technology } from "../../system/system.ts";
import { modelSize, onLongerSteps } from "../../time/coarse.ts";
import { makeTimeline } from "../../time/timeline.ts";

/** Plant that has been idle for this many solves in a row leaves the LP, at the price of a cold start. */
const IDLE_SOLVES = 8;

/** In one piece, a dispatch LP from a model of more rows can outgrow the solver's 2 GiB. */
const MAX_WHOLE_ROWS = 480_000;
/** Under this many steps × technologies, no model comes near that. */
const FAR_FROM_FULL = 30_000;

/**
 * Tied days make each pivot dear, so a smaller LP pays. Elsewhere, pricing the rest costs more than it saves, and is done
 * only to fit in memory. `system` has on/off relaxed.
 */
export function needsDormancy(system: System): boolean {
  if (system.time.typicalDays?.mode === "hybrid") return true;
  if (modelSize(system) < FAR_FROM_FULL) return false;
  const steps = makeTimeline(system).steps.count;
  const { program, timeline } = buildModel(onLongerSteps(system, steps, steps / 8) ?? system);
  return (program.rowLower.length * steps) / timeline.steps.count > MAX_WHOLE_ROWS;
}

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

/**
 * The dispatch LP in parts: the plant at work, and then each group of dormant plant that rows of its own tie together.
 * A seasonal store's pivots touch every row of their LP, so the groups are quicker apart.
 */
export function partsOf(program: Program, designColumns: number, dormant: readonly string[]): Parametric[] {
  const WORKING = -1;
  const indices = new Map(dormant.map((name, index) => [name, index]));
  const owners = Int32Array.from(program.cost, (_, column) =>
    indices.size === 0 ? WORKING : (indices.get(program.columnName(column).split(".", 1)[0]!) ?? WORKING),
  );
  const ownersIn = (row: number): number[] =>
    Array.from(program.columns.subarray(program.starts[row], program.starts[row + 1]))
      .filter((column) => column >= designColumns)
      .map((column) => owners[column]!);

  let groups = dormant.map((_, index) => index);
  const rowOwners = Int32Array.from(program.rowLower, (_, row) => {
    const [first = WORKING, ...others] = indices.size === 0 ? [] : ownersIn(row);
    if (first === WORKING || others.includes(WORKING)) return WORKING;
    for (const other of others) {
      const [from, to] = [groups[other]!, groups[first]!];
      if (from !== to) groups = groups.map((group) => (group === from ? to : group));
    }
    return first;
  });

  const groupOf = (owner: number): number => groups[owner] ?? WORKING;
  const columnsOf = (group: number): Int32Array =>
    Int32Array.from(owners.keys()).filter((column) => column >= designColumns && groupOf(owners[column]!) === group);
  return [
    new Parametric(program, columnsOf(WORKING)),
    ...[...new Set(groups)].map(
      (group) => new Parametric(program, columnsOf(group), (row) => groupOf(rowOwners[row]!) === group),
    ),
  ];
}
