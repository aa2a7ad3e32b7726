import { Neighbourhoods } from "../../milp/neighbourhood.ts";
import { minimising, type Program, withRows } from "../../milp/program.ts";
import { checked, withChoicesOf } from "../../milp/settle.ts";
import { programFor } from "../../model/caps.ts";
import type { Model, OperationModel } from "../../model/model.ts";
import { shareOf } from "../../model/totals.ts";
import { search } from "../direct/search.ts";
import type { Journal } from "../journal.ts";
import { stage } from "../stage.ts";
import type { WholeSolution } from "../strategy.ts";

/** With more yes-or-no choices than this, a schedule that was found window by window is kept. */
const FEW_CHOICES = 200;
const SEARCH = { tuning: { mip_max_nodes: 500 }, maxRuns: 20 };

/**
 * The solution with each future run at its least cost, and all else held.
 *
 * Nothing in the objective asks that of a future with no probability, or of one outside the tail where only the worst
 * count. And a search of the whole MILP may leave all of its gap in one unlikely future. `isScheduled` says that each
 * operation's choices were found for that operation alone.
 */
export function atBestOperation(solution: WholeSolution, isScheduled: boolean, journal: Journal): WholeSolution {
  const { model } = solution;
  const { problem } = model;
  if (!problem.outlook) return solution;
  const { minimize } = problem.objective;
  const isLoose = ({ operation, choices }: OperationModel): boolean =>
    shareOf(problem, operation, "cost") === 0 || (!isScheduled && problem.solver.gap > 0 && choices.size > 0);
  const loose = model.operations.filter(isLoose);
  if (loose.length === 0) return solution;

  const aim = model.totals.get(minimize)!;
  const held = { name: "held", sum: aim, upper: aim.valueIn(solution.values) };
  const whole = withRows(programFor(model), minimize === "cost" ? [] : [held]);
  let { values } = solution;
  for (const each of loose) {
    const free = [...ownDecisions(model, each), ...each.columns];
    const start = Float64Array.from(free, (column) => values[column]!);
    const part = partOf(minimising(whole, each.totals.get("cost")!), values, free);
    const program = isScheduled && part.integers.length > FEW_CHOICES ? withChoicesOf(part, start) : part;
    const best = stage(() => search(journal, program, { ...SEARCH, gap: problem.solver.gap / 2 }, start))?.best;
    const next = values.slice();
    for (const [place, column] of best ? free.entries() : []) next[column] = best!.values[place]!;
    values = checked(whole, next)?.values ?? values;
  }
  return { model, values };
}

/** Those that the design takes for one operation alone, such as the tier that its bill reaches. */
function ownDecisions({ design }: Model, { operation }: OperationModel): number[] {
  return [...design.decisions].flatMap(([name, { columns }]) => (name.endsWith(`@${operation.name}`) ? columns : []));
}

function partOf(program: Program, values: Float64Array, free: readonly number[]): Program {
  const places = new Map(free.map((column, place) => [column, place]));
  const integers = program.integers.filter((column) => places.has(column));
  const pairs = program.pairs
    .filter(({ first, second }) => places.has(first) && places.has(second))
    .map((pair) => ({ ...pair, first: places.get(pair.first)!, second: places.get(pair.second)! }));
  return { ...new Neighbourhoods(program).around(values, free, integers), pairs };
}
