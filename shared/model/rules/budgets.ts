import type { FlowLimit } from "../../system/system.ts";
import type { Operation } from "../operation.ts";
import { isPriced } from "./rewards.ts";

/** A total of one operation, with a part in the design, that may not pass 0. */
export interface Budget {
  readonly name: string;
  /** In the user's words. */
  readonly rule: string;
  /** It counts whole-number choices, which no LP can move once a schedule has fixed them. */
  readonly countsChoices: boolean;
  /** Present where it is one side of a limit: sign × (the limit's sum − that side). */
  readonly side?: Side;
}

export interface Side {
  readonly limit: FlowLimit;
  readonly key: "min" | "max";
  readonly sign: 1 | -1;
}

export function sidesOf(limit: FlowLimit): Side[] {
  const sides: Side[] = [
    { limit, key: "min", sign: -1 },
    { limit, key: "max", sign: 1 },
  ];
  return sides.filter(({ key }) => limit[key] !== undefined);
}

export const sideName = ({ limit, key }: Side): string => `${limit.name}.${key}`;
export const startsName = (unit: string): string => `${unit}.starts`;

/** The name of an operation's budget among the problem's totals. */
export const budgetTotal = (name: string, operation: Operation): string => `${name}@${operation.name}`;

export function budgetsIn(operation: Operation): Budget[] {
  const ofLimits = operation.limits
    .filter((limit) => isPriced(limit, operation))
    .flatMap(sidesOf)
    .map((side) => ({ name: sideName(side), rule: `the limit ${side.limit.name}`, countsChoices: false, side }));
  const ofStarts = operation.technologies
    .filter((unit) => unit.kind === "converter" && unit.maxStarts !== undefined)
    .map(({ name }) => ({ name: startsName(name), rule: `${name}'s maxStarts`, countsChoices: true }));
  return [...ofLimits, ...ofStarts];
}
