import { CLOSED_GAP } from "../../milp/program.ts";
import type { Model, OperationModel } from "../../model/model.ts";
import { figure } from "../outcome.ts";

/**
 * Starts and stops are counted as if each period were followed by itself. Where the periods' real order is known, this
 * counts them along it, and warns if that moves the cost by more than the gap.
 */
export function startWarnings({ problem, operations, totals }: Model, values: Float64Array): string[] {
  const misses = operations.flatMap((operation) => missedStarts(operation, values));
  const missed = misses.reduce((sum, { cost }) => sum + cost, 0);
  const cost = totals.get("cost")!.valueIn(values);
  if (Math.abs(missed) <= Math.max(problem.solver.gap, 10 * CLOSED_GAP) * Math.max(1, Math.abs(cost))) return [];
  const [periods, remedy] = operations[0]!.operation.time.typicalDays
    ? ["typical days", "time.typicalDays.check: true gives the real year's cost"]
    : ["periods", "model every step to count them"];
  const amount = figure(Math.abs(missed) * problem.scale.total("cost"));
  return [
    `the starts and stops of ${[...new Set(misses.map(({ name }) => name))].join(" and ")} between ${periods} are not counted as they ` +
      `would occur, which would ${missed > 0 ? "add" : "save"} ${amount} a year; ${remedy}.`,
  ];
}

function missedStarts(
  { operation, timeline, commitments }: OperationModel,
  values: Float64Array,
): { name: string; cost: number }[] {
  const { sequence, switching } = timeline;
  if (!sequence) return [];
  const length = switching.periodLength;
  return operation.technologies.flatMap((unit) => {
    const states = commitments.get(unit.name)?.flatMap(({ on }) => (on ? [on] : [])) ?? [];
    if (unit.kind !== "converter" || states.length === 0) return [];
    const on = (step: number): number => states.reduce((sum, state) => sum + state[step]!.valueIn(values), 0);
    const [startCost, stopCost] = [switching.sample(unit.startCost), switching.sample(unit.stopCost)];
    const costAfter = (before: number, period: number): number => {
      const first = period * length;
      const rise = on(first) - on(before * length + length - 1);
      return rise > 0 ? rise * startCost(first) : -rise * stopCost(first);
    };
    const missed = sequence.reduce(
      (sum, period, index) => sum + costAfter(sequence.at(index - 1)!, period) - costAfter(period, period),
      0,
    );
    return missed === 0 ? [] : { name: unit.name, cost: operation.weight * operation.time.weight * missed };
  });
}
