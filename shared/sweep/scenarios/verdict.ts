// Whether a technology pays, from the best designs with it and without it.
import { CLOSED_GAP } from "../../milp/program.ts";
import { hasDesign, minimisedCost, type Outcome } from "../../solve/outcome.ts";

export interface Verdict {
  /** Absent where neither the one design nor the other exists. */
  readonly pays: boolean | undefined;
  /** Whether the bounds show it. If not, `pays` is what the designs that were found suggest. */
  readonly isProven: boolean;
  /** The yearly cost without it less that with it, where both have a design, and that as a share of the cost. */
  readonly saving?: number;
  readonly share?: number;
  /** Whether the design with it builds no more than it was made to. */
  readonly isForced?: boolean;
}

/** Costs that differ by less than this share are the same. */
const SAME = 1e-9;

/** It pays if a true design with it costs less than any can without it, and does not if the reverse holds. */
export function verdictOf(built: Outcome, unbuilt: Outcome, isForced: boolean): Verdict {
  const [ours, theirs] = [costsOf(built), costsOf(unbuilt)];
  if (!hasDesign(built) || !hasDesign(unbuilt))
    return ours.cost === theirs.cost
      ? { pays: undefined, isProven: false }
      : { pays: ours.cost < theirs.cost, isProven: true };
  const scale = Math.max(Math.abs(ours.cost), Math.abs(theirs.cost));
  const saving = theirs.cost - ours.cost;
  const figures = { saving, share: Math.abs(saving) / (scale || 1), isForced };
  if (ours.cost < theirs.bound - SAME * scale) return { pays: true, isProven: true, ...figures };
  if (ours.bound >= theirs.cost - SAME * scale) return { pays: false, isProven: true, ...figures };
  // A saving with no more than a trace of it comes from a luckier schedule.
  return { pays: saving > 0 && !isForced, isProven: false, ...figures };
}

function costsOf(outcome: Outcome): { cost: number; bound: number } {
  if (!hasDesign(outcome)) {
    const cost = outcome.status === "unbounded" ? Number.NEGATIVE_INFINITY : Number.POSITIVE_INFINITY;
    return { cost, bound: cost };
  }
  const cost = minimisedCost(outcome);
  const { gap = 1, bound = Number.NEGATIVE_INFINITY } = outcome;
  return { cost, bound: gap <= CLOSED_GAP ? cost : bound };
}
