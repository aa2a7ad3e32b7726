// The arithmetic of an investment appraisal. It knows nothing of scenarios, solvers or stores.
import { annuityFactor, presentValueFactor } from "./annuity.ts";

/** Money that is spent at the start, and again whenever its lifetime is over. */
export interface Outlay {
  readonly name: string;
  readonly amount: number;
  readonly lifetime: number;
}

/** What one design costs. */
export interface Spending {
  /** With upkeep that is a share of the annuity, and so moves with the interest rate. */
  readonly outlays: readonly (Outlay & { readonly upkeepOfAnnuity: number })[];
  /** All that is paid year by year: upkeep, operation, and investment that has no lifetime. */
  readonly yearly: number;
  /** The rate at which `yearly` was worked out. */
  readonly interestRate: number;
}

export interface Appraisal {
  readonly upfront: number;
  readonly yearlySaving: number;
  readonly paybackYears: number | null;
  readonly npv: number;
  readonly irr: number | null;
  readonly years: number;
  readonly interestRate: number;
  /** The design's, less the baseline's. They add up to `upfront`. */
  readonly outlays: Outlay[];
}

/** A difference under this share of its two sides is the solver's rounding. */
const ROUNDING = 1e-9;

const sum = (numbers: readonly number[]): number => numbers.reduce((a, b) => a + b, 0);

function difference(a: number, b: number): number {
  return Math.abs(a - b) <= ROUNDING * Math.max(Math.abs(a), Math.abs(b)) ? 0 : a - b;
}

/** A design against its baseline, over `years` at the design's own interest rate. */
export function appraise(design: Spending, baseline: Spending, years: number): Appraisal {
  const { interestRate } = design;
  const upfront = difference(invested(design.outlays), invested(baseline.outlays));
  const yearlySaving = difference(baseline.yearly, design.yearly);
  const [costOfDesign, costOfBaseline] = [costCurve(design), costCurve(baseline)];
  const advantage = difference(costOfBaseline(baseline.interestRate), costOfDesign(interestRate));
  const outlays = netOutlays(design, baseline);
  return {
    upfront,
    yearlySaving,
    paybackYears: paybackOf(upfront, yearlySaving),
    npv: advantage * presentValueFactor(interestRate, years),
    irr: outlays.length > 0 ? rootNear(interestRate, (rate) => costOfBaseline(rate) - costOfDesign(rate)) : null,
    years,
    interestRate,
    outlays,
  };
}

function invested(outlays: readonly Outlay[]): number {
  return sum(outlays.map(({ amount }) => amount));
}

/** A design that needs no more money than its baseline, and is no dearer to run, is ahead from the start. */
function paybackOf(upfront: number, saving: number): number | null {
  if (saving > 0) return Math.max(0, upfront / saving);
  return saving === 0 && upfront < 0 ? 0 : null;
}

function netOutlays(design: Spending, baseline: Spending): Outlay[] {
  const keyOf = ({ name, lifetime }: Outlay): string => `${lifetime} ${name}`;
  const [own, others] = [design, baseline].map(({ outlays }) => new Map(outlays.map((each) => [keyOf(each), each])));
  return [...new Map([...own!, ...others!])]
    .map(([key, { name, lifetime }]) => {
      const amount = difference(own!.get(key)?.amount ?? 0, others!.get(key)?.amount ?? 0);
      return { name, amount, lifetime };
    })
    .filter(({ amount }) => amount !== 0);
}

/** The yearly cost of an unchanged design, at any interest rate. */
function costCurve({ outlays, yearly, interestRate }: Spending): (rate: number) => number {
  let steady = yearly;
  const byLifetime = new Map<number, number>();
  for (const { amount, lifetime, upkeepOfAnnuity } of outlays) {
    steady -= amount * upkeepOfAnnuity * annuityFactor(interestRate, lifetime);
    byLifetime.set(lifetime, (byLifetime.get(lifetime) ?? 0) + amount * (1 + upkeepOfAnnuity));
  }
  const repaid = [...byLifetime];
  return (rate) => repaid.reduce((cost, [lifetime, amount]) => cost + amount * annuityFactor(rate, lifetime), steady);
}

/** Steps in ln(1 + rate), short at first, that reach from about −100% to a million times the money. */
const STRIDES = Array.from({ length: 29 }, (_, step) => 0.01 * 1.3 ** step);

/** The rate at which `excess` changes its sign. Plant of unlike lifetimes can give several; this is the nearest. */
function rootNear(start: number, excess: (rate: number) => number): number | null {
  const origin = Math.log1p(start);
  const signAt = (offset: number): number => Math.sign(excess(Math.expm1(origin + offset)));
  const first = signAt(0);
  if (first === 0) return start;
  for (const [step, stride] of STRIDES.entries()) {
    const side = [1, -1].find((way) => signAt(way * stride) === -first);
    if (side === undefined) continue;
    let [near, far] = [STRIDES[step - 1] ?? 0, stride];
    while (far - near > 1e-13) {
      const middle = (near + far) / 2;
      if (signAt(side * middle) === first) near = middle;
      else far = middle;
    }
    return Math.expm1(origin + side * far);
  }
  return null;
}
