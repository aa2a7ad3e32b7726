import { z } from "zod";
import { type Bases, packBasis } from "../../milp/bases.ts";
import type { Ceilings, DesignPoint } from "../../model/design.ts";
import type { Schedule } from "../../model/hub.ts";
import { buildDesign, MIX, type Model, type Weights } from "../../model/model.ts";
import { type Operation, operationKey, timelineOf } from "../../model/operation.ts";
import type { Problem } from "../../model/problem.ts";
import { contentHash } from "../../system/content-hash.ts";
import type { Cut } from "../decomposed/subproblem.ts";
import type { IntegerSolution } from "../integer/incumbents.ts";
import type { Expected } from "../integer/trust-region.ts";
import { fingerprintOf } from "../outlook/fingerprint.ts";
import { aimsAtImpact, type WholeSolution } from "../strategy.ts";

/** Sizes near which the optimum is expected, and the caps' prices there. */
export interface Guess extends Expected {
  /** These two are known only where a search has found the guess. */
  readonly cycling?: Weights;
  readonly ceilings?: Ceilings;
  /** The value that it had on the same days with longer steps. Such a guess is close enough to be scheduled as it is. */
  readonly closeValue?: number;
  /** Whether it is from the same days with longer steps. */
  readonly isClose?: boolean;
}

/** What a way of sizing gives. */
export interface Found {
  readonly best?: IntegerSolution | undefined;
  solution?(): WholeSolution;
  readonly bound: number;
  /** The most useful first. */
  readonly cuts: readonly Cut[];
  readonly guess?: Guess | undefined;
  /** The share by which on/off made the design dearer than its relaxation. */
  readonly premium?: number | undefined;
  readonly bases?: Bases;
}

const byName = z.record(z.string(), z.number());

/**
 * What a solve leaves for related ones. All goes by name, since they may have other cost segments or other plant. Cuts
 * are in the solver's units, in which the fingerprints are taken. The rest is in the study's.
 */
const storedSchema = z.object({
  operations: z.array(z.object({ key: z.string(), fingerprint: z.string(), steps: z.string() })),
  cuts: z.array(
    z.object({ operation: z.number(), weights: byName, constant: z.number(), slopes: byName, ceilings: byName }),
  ),
  design: byName,
  /** For each operation and choice, a 0 or a 1 for each step. */
  schedules: z.array(z.record(z.string(), z.string())),
  totals: byName,
  /** The operations' part of the totals. */
  operating: byName,
  isCleanest: z.boolean(),
  capPrices: byName,
  cycling: byName,
  ceilings: byName,
  premium: z.number().optional(),
  bases: z.record(z.string(), z.string()),
  /** Of the last LP, under the schedules. */
  basis: z.string().optional(),
});

type Stored = z.infer<typeof storedSchema>;

/** A related solve's findings, in this problem's terms. Its design may break this problem's rows. */
export interface Lesson extends Required<Omit<Guess, "closeValue" | "isClose">> {
  /** Whether every operation is the same, so that `operating` holds here too. */
  readonly runsAlike: boolean;
  /** Whether it minimised the same. The cleanest design is far from the cheapest under any but the tightest cap. */
  readonly aimsAlike: boolean;
  /** Only those that hold here. */
  readonly cuts: readonly Cut[];
  readonly schedules: readonly Schedule[];
  readonly totals: Weights;
  readonly operating: Weights;
  /** Absent where its schedules are of other steps, or were for another aim. */
  readonly premium: number | undefined;
  readonly bases: Stored["bases"];
  readonly basis: Stored["basis"];
}

/** For each operation. */
const KEPT_CUTS = 24;

export function lessonFrom(problem: Problem, { best, cuts, guess, premium, bases }: Found): Stored | undefined {
  if (!best) return undefined;
  const { operations, scale } = problem;
  const model = buildDesign(problem);
  const { design, schedules, basis } = best.resized;
  const named = (values: readonly number[]): Weights =>
    Object.fromEntries(
      values.flatMap((value, column) => (value === 0 ? [] : [[model.program.columnName(column), value]])),
    );
  const inStudyUnits = (totals: Weights): Weights => mapValues(totals, (total, name) => total * scale.total(name));
  const { [MIX]: _, ...totals } = best.totals;
  return {
    operations: operations.map((each) => ({
      key: operationKey(each),
      fingerprint: printOf(problem, each),
      steps: stepsOf(each),
    })),
    cuts: cuts.slice(0, KEPT_CUTS * operations.length).map((cut) => ({ ...cut, slopes: named(cut.slopes) })),
    design: named(unitsOf(model).map((unit, column) => unit * design[column]!)),
    schedules: schedules.map((schedule) => mapValues(schedule, (values) => values.join(""))),
    totals: inStudyUnits(totals),
    operating: inStudyUnits(mapValues(totals, (total, name) => total - model.totals.get(name)!.valueIn(design))),
    isCleanest: aimsAtImpact({ problem }),
    capPrices: mapValues(guess?.capPrices ?? best.resized.capPrices, (price, name) => price * priceUnit(problem, name)),
    cycling: guess?.cycling ?? {},
    ceilings: mapValues(guess?.ceilings ?? {}, (size, name) => size * scale.size(name)),
    premium,
    bases: bases?.packed() ?? {},
    basis: basis && packBasis(basis.columns, basis.rows),
  };
}

/** Leaves out whatever is no lesson, or is of other plant altogether. */
export function readLessons(problem: Problem, warmStarts: readonly unknown[], isCleanest = false): Lesson[] {
  const stored = warmStarts.flatMap((each) => storedSchema.safeParse(each).data ?? []);
  if (stored.length === 0) return [];
  const { operations, scale, objective } = problem;
  const model = buildDesign(problem);
  const names = model.design.columns.map(model.program.columnName);
  const point = (values: Weights): DesignPoint =>
    names.map((name) => (Object.hasOwn(values, name) ? values[name]! : 0));
  const inSolverUnits = (totals: Weights): Weights => mapValues(totals, (total, name) => total / scale.total(name));
  const [keys, units] = [operations.map(operationKey), unitsOf(model)];

  return stored.flatMap((lesson) => {
    if (!Object.keys(lesson.design).every((name) => names.includes(name)) && !point(lesson.design).some(Boolean))
      return [];
    const isSame = (theirs: number, ours: number): boolean =>
      lesson.operations[theirs]?.key === keys[ours] &&
      lesson.operations[theirs]!.fingerprint === printOf(problem, operations[ours]!);
    const prices = Object.entries(lesson.capPrices).filter(([name]) => Object.hasOwn(objective.caps, name));
    const aimsAlike = lesson.isCleanest === isCleanest;
    const hasSameSteps = `${lesson.operations.map(({ steps }) => steps)}` === `${operations.map(stepsOf)}`;
    return {
      aimsAlike,
      runsAlike: lesson.operations.length === keys.length && keys.every((_, index) => isSame(index, index)),
      cuts: lesson.cuts.flatMap((cut) =>
        keys.flatMap((_, operation) =>
          isSame(cut.operation, operation) ? { ...cut, operation, slopes: point(cut.slopes) } : [],
        ),
      ),
      design: point(lesson.design).map((value, column) => value / units[column]!),
      schedules: lesson.schedules.map((schedule) => mapValues(schedule, (text) => Int8Array.from(text, Number))),
      totals: inSolverUnits(lesson.totals),
      operating: inSolverUnits(lesson.operating),
      capPrices: Object.fromEntries(prices.map(([name, price]) => [name, price / priceUnit(problem, name)])),
      cycling: lesson.cycling,
      ceilings: mapValues(lesson.ceilings, (size, name) => size / scale.size(name)),
      premium: hasSameSteps && aimsAlike ? lesson.premium : undefined,
      bases: hasSameSteps ? lesson.bases : {},
      basis: lesson.basis,
    };
  });
}

/** Cuts go by name, so the names count too. */
function printOf(problem: Problem, operation: Operation): string {
  const { hash, reads, totals } = fingerprintOf(problem, operation);
  return contentHash([hash, reads.map(({ name }) => name), totals]);
}

/** Equal where each modelled step stands for the same real ones, as it need not once typical days are chosen anew. */
function stepsOf(operation: Operation): string {
  const { steps, switching, sequence } = timelineOf(operation);
  return contentHash([steps.count, switching.count, sequence]).slice(0, 16);
}

/** Of each of the design's columns. */
function unitsOf({ problem, program, design, owners }: Model): number[] {
  return design.columns.map((column) =>
    program.integers.includes(column) ? 1 : problem.scale.size(owners[column]!.name),
  );
}

function priceUnit({ scale, objective }: Problem, cap: string): number {
  return scale.total(objective.minimize) / scale.total(cap);
}

function mapValues<From, To>(
  record: Readonly<Record<string, From>>,
  change: (value: From, key: string) => To,
): Record<string, To> {
  return Object.fromEntries(Object.entries(record).map(([key, value]) => [key, change(value, key)]));
}
