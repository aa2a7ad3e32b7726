import type { Evaluated } from "../schema/formula.ts";
import type { Finding } from "../schema/problems.ts";
import type { WrittenScenario } from "../schema/schema.ts";
import { holdsNaN } from "../schema/tree.ts";
import { MAX_STEPS as MAX_YEAR_STEPS } from "../series/limits.ts";
import type { Time } from "../system/system.ts";

type WrittenTime = Omit<Evaluated<WrittenScenario["time"]>, "typicalDays">;

const MAX_STEPS = 1_000_000;
const YEAR_HOURS = 8760;
const LEAP_YEAR_HOURS = 8784;

/** The horizon, given the series' length (0 if there is none). Absent if `findings` gained the reason. */
export function resolveTime(written: WrittenTime, seriesSteps: number, findings: Finding[]): Time | undefined {
  const { stepHours, typicalPeriods: periods } = written;
  const refuse = (message: string, ...path: (string | number)[]): undefined => {
    findings.push({ path: ["time", "typicalPeriods", ...path], message });
    return undefined;
  };
  if (holdsNaN(written)) return undefined;

  const yearsWorth = (steps: number): number => {
    const hours = steps * stepHours;
    return Math.abs(hours - LEAP_YEAR_HOURS) < 1e-6 ? 1 : YEAR_HOURS / hours;
  };
  if (!periods) {
    const steps = Math.max(seriesSteps, 1);
    if (steps > MAX_YEAR_STEPS) {
      findings.push({
        path: ["time", "stepHours"],
        message: `makes ${steps} steps, past the limit of ${MAX_YEAR_STEPS}`,
      });
      return undefined;
    }
    return { steps, stepHours, weight: written.weight ?? yearsWorth(steps) };
  }

  const { weights, order, months } = periods;
  if (!weights === !order) return refuse("needs either weights (independent periods) or order (linked ones)");
  const listed = weights?.length ?? order!.reduce((a, b) => Math.max(a, b)) + 1;
  const steps = seriesSteps || listed * periods.steps;
  if (steps > MAX_STEPS) return refuse(`makes ${steps} steps, past the limit of ${MAX_STEPS}`, "steps");
  const count = steps / periods.steps;
  if (!Number.isInteger(count)) {
    return refuse(`the series have ${steps} steps, which is no whole number of periods of ${periods.steps}`, "steps");
  }
  if (weights && weights.length !== count) {
    return refuse(`has ${weights.length} weights, but the series hold ${count} periods`, "weights");
  }
  if (weights?.every((weight) => weight === 0)) return refuse("are all 0", "weights");
  if (months && !weights) return refuse("are only for periods with weights; an order has its own calendar", "months");
  if (months && months.length !== count) {
    return refuse(`has ${months.length} lists of months, but the series hold ${count} periods`, "months");
  }
  const held = new Set(months?.flat());
  if (months && held.size < 12) {
    return refuse(
      `no period occurs in month ${[...Array(13).keys()].find((month) => month > 0 && !held.has(month))}`,
      "months",
    );
  }
  const stray = order?.findIndex((period) => period >= count) ?? -1;
  if (stray >= 0) return refuse(`the series hold only periods 0 to ${count - 1}`, "order", stray);
  const weight = written.weight ?? (order ? yearsWorth(order.length * periods.steps) : 1);
  return { steps, stepHours, weight, typicalPeriods: periods };
}

/** How often each of the user's own periods occurs in the horizon. */
export function periodCounts({ steps, typicalPeriods }: Time): number[] {
  if (!typicalPeriods) return [1];
  if (typicalPeriods.weights) return typicalPeriods.weights;
  const counts = new Array<number>(steps / typicalPeriods.steps).fill(0);
  for (const period of typicalPeriods.order ?? []) counts[period]!++;
  return counts;
}

/** The hours of a year that each step of the series stands for. */
export function yearlyHours(time: Time): Float64Array {
  const counts = periodCounts(time);
  const length = time.steps / counts.length;
  const hours = new Float64Array(time.steps);
  counts.forEach((count, period) => {
    hours.fill(count * time.weight * time.stepHours, period * length, (period + 1) * length);
  });
  return hours;
}

export function stepsPerDay({ stepHours }: Time): number {
  const steps = 24 / stepHours;
  return Math.abs(steps - Math.round(steps)) < 1e-9 ? Math.round(steps) : steps;
}
