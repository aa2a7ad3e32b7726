import { type Basis, type RunOptions, type Session, withSession } from "../../milp/highs.ts";
import { type Fixing, narrowed, type Program, rowActivity } from "../../milp/program.ts";
import { pairsInUse, untangle, withChoicesOf } from "../../milp/settle.ts";
import { type Capped, programFor } from "../../model/caps.ts";
import type { Model } from "../../model/model.ts";
import { EXPECTED_COST, isTail } from "../../model/outlook/accounts.ts";
import { budgetsOf, type Problem } from "../../model/problem.ts";
import type { Journal } from "../journal.ts";
import { SIMPLEX } from "../resumable.ts";
import { stage } from "../stage.ts";
import type { MarginalPrices } from "../strategy.ts";

/** A cap or a limit, and the rows that hold it. */
interface Priced {
  readonly kind: "caps" | "limits";
  readonly name: string;
  readonly rows: readonly number[];
  /** Those of its rows whose side falls as it rises: a budget holds a least sum as a most. */
  readonly reversed?: readonly number[];
}

/** The share by which a side is moved, to see whether its price is the same on both sides. */
const NUDGE = 1e-5;

/** Solves the LP that is left with a solution's schedules, cost segments, unbuilt plant and directions of flow held. */
export function marginalPricesOf(model: Model, values: Float64Array, journal: Journal): MarginalPrices | undefined {
  return marginalPricesIn(model.problem, journal, () => {
    const program = programFor(model);
    const unbuilt = [...model.design.sizes.values()]
      .flatMap(({ whole }) => whole.columns)
      .flatMap((column): Fixing[] => (values[column] === 0 ? [[column, 0, 0]] : []));
    return {
      model,
      linear: { ...program, ...narrowed(withChoicesOf(program, values, pairsInUse(program, values)), unbuilt) },
    };
  });
}

export function marginalPricesIn(
  problem: Problem,
  journal: Journal,
  build: () => { model: Model; linear: Capped; basis?: Basis | undefined },
): MarginalPrices | undefined {
  const caps = Object.keys(problem.objective.caps).filter((name) => !budgetsOf(problem).has(name) && !isTail(name));
  const overYear = new Set(
    problem.operations.flatMap(({ limits }) => limits.filter(({ per }) => per === "year").map(({ name }) => name)),
  );
  if (caps.length + problem.design.limits.length + overYear.size === 0) return undefined;
  return stage(() =>
    journal.step("marginal prices", ({ deadline, giveUp }) => {
      const { model, linear, basis } = build();
      const priced = [
        ...caps.map(
          (name): Priced => ({
            kind: "caps",
            name: name === EXPECTED_COST ? "cost" : name,
            rows: [linear.capRows.get(name)!],
          }),
        ),
        // A limit that only counts what is built has no price while those choices are held.
        ...problem.design.limits.map(
          ({ name, sizes, investment }): Priced => ({
            kind: "limits",
            name,
            rows: Object.keys(sizes).length > 0 || investment ? model.design.limitRows.get(name)! : [],
          }),
        ),
        ...[...overYear].map((name) => flowLimitIn(model, linear, name)),
      ];
      return withSession(linear, (session) => {
        if (basis) session.setBasis(basis);
        const options = { deadline, tuning: SIMPLEX };
        const solution = untangle(session, linear, options);
        const prices = solution && readPrices(priced, session, linear, solution, options);
        return session.wasLate ? giveUp() : prices;
      });
    }),
  );
}

function flowLimitIn({ problem, operations }: Model, { capRows }: Capped, name: string): Priced {
  const rowsOf = (key: string): number[] =>
    [...budgetsOf(problem)].flatMap(([total, { side }]) =>
      side?.limit.name === name && side.key === key ? capRows.get(total)! : [],
    );
  const own = operations.flatMap(({ limitRows }) => limitRows.get(name) ?? []);
  return { kind: "limits", name, rows: [...own, ...rowsOf("min"), ...rowsOf("max")], reversed: rowsOf("min") };
}

/**
 * Where two limits bind together, the LP's duals are one of many, and raising a limit has another price than lowering it.
 * Moving all that bind a little, up and then down, shows which. Each of those gets the price of raising it alone.
 */
function readPrices(
  all: readonly Priced[],
  session: Session,
  linear: Program,
  solution: Float64Array,
  options: RunOptions,
): MarginalPrices {
  const { rowLower, rowUpper } = linear;
  const wayOf = ({ reversed }: Priced, row: number): number => (reversed?.includes(row) ? -1 : 1);
  const read = (): Map<Priced, number> => {
    const duals = session.duals().rows;
    return new Map(all.map((each) => [each, each.rows.reduce((sum, row) => sum + wayOf(each, row) * duals[row]!, 0)]));
  };
  const sizeOf = (row: number): number => Math.max(1, Math.abs(rowActivity(linear, row, solution)));
  const afterMoving = (moved: readonly Priced[], sign: number): Map<Priced, number> | undefined => {
    // Unequal moves, or limits that bind together would still do so.
    const shifts = moved.flatMap((each, index) =>
      each.rows.map(
        (row) => [row, sign * wayOf(each, row) * NUDGE * sizeOf(row) * (1 + Math.sqrt(index / 7))] as const,
      ),
    );
    for (const [row, shift] of shifts) session.setRowBounds(row, rowLower[row]! + shift, rowUpper[row]! + shift);
    const prices = session.run(options).solution && read();
    for (const [row] of shifts) session.setRowBounds(row, rowLower[row]!, rowUpper[row]!);
    return prices;
  };
  const binds = (row: number): boolean =>
    [rowLower, rowUpper].some((side) => Math.abs(side[row]! - rowActivity(linear, row, solution)) < 1e-7 * sizeOf(row));
  const differ = (a: number | undefined, b: number | undefined): boolean =>
    a === undefined || b === undefined || Math.abs(a - b) > 0.01 * Math.max(Math.abs(a), Math.abs(b)) + 1e-7;

  const prices = read();
  const binding = all.filter(({ rows }) => rows.some(binds));
  const around = binding.length > 0 ? [1, -1].map((sign) => afterMoving(binding, sign)) : [];
  const notUnique = binding.filter((each) => {
    if (!around.some((moved) => differ(moved?.get(each), prices.get(each)))) return false;
    const [up, down] = [1, -1].map((sign, way) =>
      (binding.length > 1 ? afterMoving([each], sign) : around[way])?.get(each),
    );
    prices.set(each, up ?? down ?? prices.get(each)!);
    return differ(up, down);
  });
  const of = (kind: Priced["kind"]): Record<string, number> =>
    Object.fromEntries(all.filter((each) => each.kind === kind).map((each) => [each.name, prices.get(each)! + 0]));
  return {
    caps: of("caps"),
    limits: of("limits"),
    ...(notUnique.length > 0 && { notUnique: notUnique.map(({ kind, name }) => `${kind}.${name}`) }),
  };
}
