import { z } from "zod";
import type { Objective } from "../../system/system.ts";
import type { Incumbent } from "./realise.ts";
import type { Head, Search } from "./search.ts";

const byName = z.record(z.string(), z.number());

/** What one point of a front leaves for the others. They share a system, so its cuts hold for them too. */
const lessonSchema = z.object({
  cuts: z.array(z.object({ weights: byName, constant: z.number(), slopes: z.array(z.number()), ceilings: byName })),
  design: z.array(z.number()),
  /** For each unit, a 0 or a 1 for each step. */
  hours: z.record(z.string(), z.string()).optional(),
  totals: byName,
});

export type Lesson = z.infer<typeof lessonSchema>;

/** Late cuts lie near the optimum. Early ones are steep and say little. */
const KEPT_CUTS = 30;

export function lessonOf(searches: readonly Search[], best: Incumbent | undefined): Lesson | undefined {
  if (!best) return undefined;
  const { design, hours } = best.resized;
  const cuts = searches.flatMap(({ ownCuts }) => ownCuts.slice(-KEPT_CUTS));
  return {
    cuts: cuts.map((cut) => ({ ...cut, slopes: [...cut.slopes] })),
    design: [...design],
    ...(hours && { hours: Object.fromEntries(Object.entries(hours).map(([name, on]) => [name, on.join("")])) }),
    totals: { cost: best.design.cost, ...best.design.impacts },
  };
}

export function headFrom(lessons: readonly unknown[], { caps }: Objective): Head {
  const read = lessons
    .flatMap((lesson) => lessonSchema.safeParse(lesson).data ?? [])
    .sort((a, b) => a.totals.cost! - b.totals.cost!);
  const fitting = read.find(({ totals }) => Object.entries(caps).every(([name, cap]) => totals[name]! <= cap));
  const hours = fitting?.hours && Object.entries(fitting.hours).map(([name, on]) => [name, Int8Array.from(on, Number)]);
  return {
    cuts: read.flatMap(({ cuts }) => cuts),
    fallback: fitting && { design: fitting.design, capPrices: {}, hours: hours && Object.fromEntries(hours) },
  };
}
