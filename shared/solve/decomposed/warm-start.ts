import { z } from "zod";
import { operationKey } from "../../model/operation.ts";
import type { Problem } from "../../model/problem.ts";
import type { IntegerSolution } from "../integer/incumbents.ts";
import type { Choices } from "../integer/resize.ts";
import type { Request } from "../strategy.ts";
import type { Estimate } from "./master.ts";
import type { Cut } from "./subproblem.ts";

/** Sizes near which the optimum is expected, and the caps' prices there. */
export type Guess = Pick<Estimate, "design" | "capPrices"> &
  Partial<Pick<Estimate, "cycling">> & {
    /** The value that it had on the same days with longer steps. Such a guess is close enough to be scheduled as it is. */
    readonly closeValue?: number;
  };

/** What a search can start from. None of it need be any good. */
export interface WarmStart {
  readonly cuts: readonly Cut[];
  readonly guess?: Guess | undefined;
  /** Choices that are known to keep the caps, in case the search finds none that do. */
  readonly fallback?: Choices | undefined;
}

/** What a way of sizing gives. */
export interface Found {
  readonly best?: IntegerSolution | undefined;
  readonly bound: number;
  /** Those of each of its searches, in the order in which they were made. */
  readonly cuts: readonly (readonly Cut[])[];
}

const byName = z.record(z.string(), z.number());

/** What one point of a front leaves for the others. They share their design space and their operations. */
const storedSchema = z.object({
  /** The key of each operation. Its cuts and its schedule hold for any other of that key. */
  operations: z.array(z.string()),
  cuts: z.array(
    z.object({
      operation: z.number(),
      weights: byName,
      constant: z.number(),
      slopes: z.array(z.number()),
      ceilings: byName,
    }),
  ),
  design: z.array(z.number()),
  /** For each operation and choice, a 0 or a 1 for each step. */
  schedules: z.array(z.record(z.string(), z.string())),
  totals: byName,
});

/** Late cuts lie near the optimum. Early ones are steep and say little. */
const KEPT_CUTS = 30;

export function warmStartFrom(
  { operations }: Problem,
  { best, cuts }: Found,
): z.infer<typeof storedSchema> | undefined {
  if (!best) return undefined;
  const { design, schedules } = best.resized;
  return {
    operations: operations.map(operationKey),
    cuts: cuts
      .flatMap((own) => own.slice(-KEPT_CUTS * operations.length))
      .map((cut) => ({ ...cut, slopes: [...cut.slopes] })),
    design: [...design],
    schedules: schedules.map((schedule) => mapValues(schedule, (values) => values.join(""))),
    totals: best.totals,
  };
}

export function readWarmStarts({ problem, warmStarts = [] }: Request): WarmStart {
  const stored = warmStarts
    .flatMap((each) => storedSchema.safeParse(each).data ?? [])
    .sort((a, b) => a.totals.cost! - b.totals.cost!);
  const keys = stored.length > 0 ? problem.operations.map(operationKey) : [];
  const cuts = stored.flatMap(({ operations, cuts: theirs }) =>
    theirs.flatMap((cut) =>
      keys.flatMap((key, operation) => (key === operations[cut.operation] ? { ...cut, operation } : [])),
    ),
  );
  const fitting = stored.find(
    ({ operations, totals }) =>
      `${operations}` === `${keys}` &&
      Object.entries(problem.objective.caps).every(([name, cap]) => totals[name]! <= cap),
  );
  const schedules = fitting?.schedules.map((schedule) => mapValues(schedule, (text) => Int8Array.from(text, Number)));
  return { cuts, fallback: fitting && { design: fitting.design, capPrices: {}, schedules: schedules! } };
}

function mapValues<From, To>(record: Readonly<Record<string, From>>, change: (value: From) => To): Record<string, To> {
  return Object.fromEntries(Object.entries(record).map(([key, value]) => [key, change(value)]));
}
