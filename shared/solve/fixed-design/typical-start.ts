import { namedBasis } from "../../milp/bases.ts";
import { type Basis, withSession } from "../../milp/highs.ts";
import type { Program } from "../../milp/program.ts";
import { timelineOf } from "../../model/operation.ts";
import type { Problem } from "../../model/problem.ts";
import { modelledStep } from "../../time/billing.ts";
import { onFewerDays, withEachOperation } from "../coarse.ts";
import { SIMPLEX } from "../resumable.ts";

const DAYS = 12;

/**
 * A start for the LP of a given design over a real year, in which each day stands as its typical day does at the optimum.
 * That leaves about a quarter of the pivots. `write` gives the same LP for another problem.
 */
export function typicalStart(
  problem: Problem,
  real: Program,
  write: (problem: Problem) => Program,
  deadline: number,
): Basis | undefined {
  const [only, another] = problem.operations;
  const linked = another || only!.time.typicalDays ? undefined : onFewerDays(problem, DAYS);
  if (!linked) return undefined;
  const few = withEachOperation(linked, ({ time, ...operation }) => ({
    ...operation,
    time: { ...time, typicalDays: { ...time.typicalDays!, mode: "independent" } },
  }))!;
  const small = write(few);
  const basis = withSession(small, (session) => session.run({ deadline, tuning: SIMPLEX }).solution && session.basis());
  if (!basis) return undefined;

  // The few indices that are no steps, such as a month's, only make the start a little worse.
  const timeline = timelineOf(few.operations[0]!);
  const onTypicalDay = (name: string): string =>
    name.replace(/(?<=\[)\d+(?=]$)/, (step) => `${modelledStep(timeline, Number(step) - 1) + 1}`);
  const columnName = (column: number): string => onTypicalDay(real.columnName(column));
  return namedBasis(small, basis)({ ...real, columnName, rowName: (row) => onTypicalDay(real.rowName(row)) });
}
