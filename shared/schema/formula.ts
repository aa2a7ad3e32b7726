import { z } from "zod";

/** What a number may be, and how to say so. */
export interface Range {
  readonly admits: (value: number) => boolean;
  readonly text: string;
}

export const anyNumber: Range = { admits: () => true, text: "a number" };
export const notNegative: Range = { admits: (value) => value >= 0, text: "0 or more" };
export const positive: Range = { admits: (value) => value > 0, text: "more than 0" };
export const share: Range = { admits: (value) => value >= 0 && value <= 1, text: "from 0 to 1 (a share, not percent)" };
export const efficiency: Range = {
  admits: (value) => value > 0 && value <= 1,
  text: "above 0 and at most 1 (a share, not percent)",
};

export function wholeFrom(least: number): Range {
  return { admits: (value) => Number.isSafeInteger(value) && value >= least, text: `a whole number from ${least}` };
}

/** A number or an expression as the study writes it, with the rule that its value must meet. */
export class Formula<Varies extends boolean = boolean> {
  constructor(
    readonly source: number | string,
    readonly range: Range,
    readonly varies: Varies,
  ) {}
}

/** A part of the study with every formula replaced by its value. */
export type Evaluated<T> =
  T extends Formula<true>
    ? number | Float64Array
    : T extends Formula<false>
      ? number
      : T extends object
        ? { [Key in keyof T]: Evaluated<T[Key]> }
        : T;

type FormulaSchema<Varies extends boolean> = z.ZodType<Formula<Varies>, number | string>;

export const numberOrExpression = z.union([z.number(), z.string()]);

/** A number that holds for the whole horizon. */
export function constant(range: Range = anyNumber): FormulaSchema<false> {
  return formula(range, false);
}

/** A number that may change from step to step. */
export function varying(range: Range = anyNumber): FormulaSchema<true> {
  return formula(range, true);
}

/** The title is what editors and the manual show as the key's type. */
function formula<Varies extends boolean>(range: Range, varies: Varies): FormulaSchema<Varies> {
  const title = varies ? `${range.text}; may vary over time` : range.text;
  return numberOrExpression.meta({ title }).transform((source) => new Formula(source, range, varies));
}
