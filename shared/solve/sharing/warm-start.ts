import { Bases } from "../../milp/bases.ts";
import { MIX } from "../../model/model.ts";
import { fixedUnits, type Problem } from "../../model/problem.ts";
import { Master, type Trial } from "../decomposed/master.ts";
import type { Cut } from "../decomposed/subproblem.ts";
import type { Choices } from "../integer/resize.ts";
import type { Journal } from "../journal.ts";
import { firstPenalties } from "../penalties.ts";
import { stage } from "../stage.ts";
import type { Request } from "../strategy.ts";
import { type Guess, type Lesson, readLessons } from "./lesson.ts";

/** What a search can start from. The cuts hold, and the rest need not be any good. */
export interface WarmStart {
  readonly cuts: readonly Cut[];
  readonly guess?: Guess | undefined;
  readonly bases?: Bases;
  /** A neighbour's schedules, its design, and the share that on/off added to its relaxed value. */
  readonly scheduled?: (Omit<Choices, "capPrices"> & { readonly premium: number }) | undefined;
  /** Choices that are known to keep the caps, in case the search finds none that do. */
  readonly fallback?: Choices | undefined;
}

/** For each operation. More would slow the master by more than they save. */
const POOLED_CUTS = 120;

/** Pools what related solves have left, of which the likeliest comes first. */
export function readWarmStarts({ problem, warmStarts = [] }: Request, journal: Journal, isCleanest = false): WarmStart {
  const lessons = readLessons(problem, warmStarts, isCleanest);
  const guides = lessons.filter(({ aimsAlike }) => aimsAlike);
  const fallback = fallbackAmong(problem, lessons);
  if (guides.length === 0) return { cuts: pooled(problem, lessons), fallback };
  const master = new Master(problem);
  const root = { floors: {}, ceilings: fixedUnits(problem) };
  const alike = guides.filter(({ runsAlike }) => runsAlike);

  // A true design is priced again for nothing, and so is any mix of them.
  const mixed = !guides[0]!.runsAlike
    ? undefined
    : stage(() =>
        journal.step("blend", () =>
          master.blend(
            root,
            alike.map((lesson) => asTrial(problem, master, lesson)),
            firstPenalties(problem),
          ),
        ),
      );
  const distanceOf = ({ design }: Lesson): number => (mixed ? master.distance(design, mixed.design) : 0);
  const nearest = (mixed ? alike : guides).reduce((a, b) => (distanceOf(b) < distanceOf(a) - 1e-6 ? b : a));
  const { design, cycling } = mixed ?? nearest;
  const fitted = stage(() => journal.step("step", () => master.fitted(root, design)));
  const known = Object.entries(nearest.capPrices).filter(([, price]) => price > 0 || !mixed);
  const capPrices = { ...mixed?.capPrices, ...Object.fromEntries(known) };

  const { ceilings, premium } = nearest;
  return {
    cuts: pooled(problem, [nearest, ...lessons]),
    guess: fitted && { design: fitted, capPrices, cycling, ceilings },
    scheduled:
      premium === undefined
        ? undefined
        : { design: nearest.design, schedules: nearest.schedules, start: nearest.basis, premium },
    bases: new Bases(nearest.bases),
    fallback,
  };
}

/** The cheapest true design that keeps the caps. Like any other, it counts only once it is checked against every row. */
export function fallbackAmong({ objective }: Problem, lessons: readonly Lesson[]): Choices | undefined {
  const [best] = lessons
    .filter(
      ({ runsAlike, totals }) =>
        runsAlike && Object.entries(objective.caps).every(([name, cap]) => totals[name]! <= cap),
    )
    .sort((a, b) => a.totals.cost! - b.totals.cost!);
  return best && { design: best.design, schedules: best.schedules, capPrices: {} };
}

/** Each cut once: every lesson's most useful, then every lesson's next, and so on. */
function pooled({ operations }: Problem, lessons: readonly Lesson[]): Cut[] {
  const ranked = lessons.flatMap(({ cuts }) => [...cuts.entries()]).sort(([a], [b]) => a - b);
  return [...new Map(ranked.map(([, cut]) => [JSON.stringify(cut), cut])).values()].slice(
    0,
    POOLED_CUTS * operations.length,
  );
}

function asTrial({ objective, design: space }: Problem, master: Master, { design, operating, cycling }: Lesson): Trial {
  const totals = Object.fromEntries([...master.model.totals.keys()].map((name) => [name, operating[name] ?? 0]));
  for (const [name, weight] of Object.entries(objective.mix?.weights ?? {})) totals[MIX]! += weight * totals[name]!;
  const units = [...space.sizings.keys()].map((name) => [name, Object.hasOwn(cycling, name) ? cycling[name]! : 0]);
  return { design, totals, cycling: Object.fromEntries(units) };
}
