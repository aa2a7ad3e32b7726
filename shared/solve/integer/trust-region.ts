import type { Basis, RunOptions, Session } from "../../milp/highs.ts";
import { type Fixing, INFINITY, narrowed } from "../../milp/program.ts";
import type { Capped } from "../../model/caps.ts";
import { type DesignColumns, type DesignPoint, pointIn, valuesAt } from "../../model/design.ts";
import type { Weights } from "../../model/model.ts";
import type { Attempt } from "../journal.ts";
import { resumable, type SavedBasis, saveBasis } from "../resumable.ts";

/** Where an LP's sizes, and the prices of its caps, are expected to end up. */
export interface Expected {
  readonly design: DesignPoint;
  /** What one more unit of each cap saves, as far as is known. */
  readonly capPrices: Weights;
}

/** The box within which sizes may move, as a share of those at its centre. */
interface TrustRegion {
  readonly centre: DesignPoint;
  readonly radius: number;
}

export type SavedSizing = SavedBasis & { readonly region: TrustRegion | undefined };

type Lp = Omit<Capped, "capRows">;

interface Sizing {
  readonly design: DesignColumns;
  readonly linear: Lp;
  readonly expected: Expected;
  /** Where an LP that differs little from this one ended. From there, nothing need be held. */
  readonly basis?: Basis | undefined;
}

const FIRST_RADIUS = 0.02;

/**
 * Solves an LP over sizes and operation together.
 *
 * Sizes and caps touch every step, which makes each pivot slow. So it is first solved with the sizes held and the caps
 * priced, and the sizes are then let go bit by bit. `finish` makes the last solves, with nothing held.
 */
export function sizeGradually<T>(
  session: Session,
  { design, linear, expected, basis: near }: Sizing,
  attempt: Attempt<SavedSizing>,
  finish: (options: RunOptions) => T,
): T {
  if (near) session.setBasis(near);
  const options = resumable(session, attempt);
  const giveUp = (region: TrustRegion | undefined): never => {
    const basis = saveBasis(session);
    return attempt.giveUp(basis && { ...basis, region });
  };
  if (!near && !attempt.saved?.region) solveWithDesignHeld(session, design, linear, expected, options);
  if (session.wasLate) return giveUp(undefined);
  const first = attempt.saved?.region ?? { centre: expected.design, radius: FIRST_RADIUS };
  const region = near ? first : widen(session, design, linear, first, options);
  if (session.wasLate) return giveUp(region);
  session.setColumnBounds(linear.lower, linear.upper);
  const found = finish(options);
  return session.wasLate ? giveUp(region) : found;
}

function solveWithDesignHeld(
  session: Session,
  { columns }: DesignColumns,
  linear: Lp,
  { design, capPrices }: Expected,
  options: RunOptions,
): void {
  const held = narrowed(
    linear,
    columns.map((column, place): Fixing => {
      const value = Math.min(Math.max(design[place]!, linear.lower[column]!), linear.upper[column]!);
      return [column, value, value];
    }),
  );
  const cost = linear.cost.slice();
  for (const [name, column] of linear.excesses) [held.lower[column], cost[column]] = [-INFINITY, capPrices[name] ?? 0];
  session.setColumnBounds(held.lower, held.upper);
  session.setCosts(cost);
  if (session.run(options).status !== "late") session.setCosts(linear.cost);
}

/** Doubles the region until no size is held by it, and gives the one that it got to. */
function widen(
  session: Session,
  design: DesignColumns,
  linear: Lp,
  first: TrustRegion,
  options: RunOptions,
): TrustRegion {
  const sizes = [...design.sizes.values()].flatMap(({ whole }) => whole.columns);
  let region = first;
  while (region.radius < 2) {
    const { radius } = region;
    const centre = valuesAt(design, region.centre, linear.cost.length);
    const box = narrowed(
      linear,
      sizes.map((column) => [column, centre[column]! * (1 - radius), centre[column]! * (1 + radius) + radius]),
    );
    session.setColumnBounds(box.lower, box.upper);
    const { solution } = session.run(options);
    const isHeld = (column: number): boolean =>
      (["lower", "upper"] as const).some(
        (side) => box[side][column] !== linear[side][column] && solution![column] === box[side][column],
      );
    if (!solution || !sizes.some(isHeld)) break;
    region = { centre: pointIn(design, solution), radius: 2 * radius };
  }
  return region;
}
