// Operations that run alike, such as one future in two stages that differ only in what plant costs. A cut from one
// holds for the other, over that one's own sizes, and at the same sizes one solve serves both.
import { IMBALANCE } from "../../model/balance.ts";
import type { Weights } from "../../model/model.ts";
import type { Problem } from "../../model/problem.ts";
import type { Cut, Operated, Query } from "../decomposed/subproblem.ts";
import { fingerprintOf } from "./fingerprint.ts";

type Asked = Pick<Query, "design" | "ceilings" | "weights">;

/** The way from one operation's names and columns to those of another. */
export class Twin {
  private readonly columns: readonly (readonly [from: number, to: number])[];
  private readonly totals: ReadonlyMap<string, string>;
  private readonly units: ReadonlyMap<string, string>;

  constructor(
    problem: Problem,
    from: number,
    readonly to: number,
  ) {
    const [a, b] = [problem.operations[from]!, problem.operations[to]!];
    const [ours, theirs] = [fingerprintOf(problem, a), fingerprintOf(problem, b)];
    this.columns = ours.reads.map(({ column }, place) => [column, theirs.reads[place]!.column]);
    this.totals = new Map(ours.totals.map((name, place) => [name, theirs.totals[place]!]));
    this.units = new Map(a.technologies.map(({ name }, place) => [name, b.technologies[place]!.name]));
  }

  cut({ weights, constant, slopes, ceilings }: Cut): Cut {
    const moved = slopes.map(() => 0);
    for (const [from, to] of this.columns) moved[to] = slopes[from]!;
    return {
      operation: this.to,
      weights: renamed(weights, this.totals),
      constant,
      slopes: moved,
      ceilings: renamed(ceilings, this.units),
    };
  }

  /** The twin's answer to its own query, if that asks the same as the one that `operated` answers. */
  answer(asked: Asked, operated: Omit<Operated, "cut">, own: Asked): Omit<Operated, "cut"> | undefined {
    const isSame = (a: number, b: number): boolean => Math.abs(a - b) <= 1e-9 * Math.max(Math.abs(a), Math.abs(b));
    const factor = own.weights.cost! / asked.weights.cost!;
    const isAlike =
      factor > 0 &&
      operated.totals[IMBALANCE] === 0 &&
      this.columns.every(([from, to]) => isSame(asked.design[from]!, own.design[to]!)) &&
      [...this.units].every(([from, to]) => asked.ceilings[from] === own.ceilings[to]) &&
      [...this.totals].every(
        ([from, to]) => from === IMBALANCE || isSame(factor * (asked.weights[from] ?? 0), own.weights[to] ?? 0),
      );
    return isAlike
      ? { totals: renamed(operated.totals, this.totals), cycling: renamed(operated.cycling, this.units) }
      : undefined;
  }
}

function renamed(values: Weights, names: ReadonlyMap<string, string>): Weights {
  return Object.fromEntries(Object.entries(values).map(([name, value]) => [names.get(name)!, value]));
}

/** For each operation, the others that are written with the very same rows. */
export function twinsOf(problem: Problem): Twin[][] {
  const { operations } = problem;
  return operations.map((one, from) =>
    operations.flatMap((other, to) => {
      const likeness = one.standsFor?.likeness;
      const isAlike = to !== from && likeness !== undefined && likeness === other.standsFor!.likeness;
      return isAlike && fingerprintOf(problem, one).hash === fingerprintOf(problem, other).hash
        ? new Twin(problem, from, to)
        : [];
    }),
  );
}
