// A system with futures or stages: one variant of it for each future in each stage.
import type { Future, Outlook, Risk, System, Variant } from "./system.ts";

/** The system as it is in each stage and future. */
export function variantsOf(system: System): System[] {
  return system.outlook?.variants.map((variant) => systemIn(system, variant)) ?? [system];
}

export function systemIn({ outlook: _, ...system }: System, { stage: _s, future: _f, ...variant }: Variant): System {
  return { ...system, ...variant };
}

export function variantOf(
  { time, carriers, technologies, limits, impactPrices }: System,
  { stage, future }: Pick<Variant, "stage" | "future">,
): Variant {
  return { stage, future, time, carriers, technologies, limits, impactPrices };
}

/** Makes the same change to a system and to each of its variants. */
export function inEveryVariant(system: System, change: (system: System) => System): System {
  const { outlook } = system;
  if (!outlook) return change(system);
  const variants = outlook.variants.map((variant) => variantOf(change(systemIn(system, variant)), variant));
  return { ...change(system), outlook: { ...outlook, variants } };
}

/** The first of those that are as likely as any. */
export function likeliestOf(futures: readonly Future[]): Future | undefined {
  return futures.reduce<Future | undefined>((a, b) => (a && a.probability >= b.probability ? a : b), undefined);
}

/** The system as if its likeliest future were certain. */
export function likeliestAlone({ outlook, ...system }: System): System {
  const { futures, stages, variants } = outlook!;
  if (stages.length === 0) return system;
  const { name } = likeliestOf(futures)!;
  const own = variants.filter(({ future }) => future === name).map((each) => ({ ...each, future: undefined }));
  return { ...system, outlook: { ...outlook!, futures: [], risk: undefined, variants: own } };
}

/** What the solver calls a technology, a limit or a total in a stage. No name in a study holds a dot. */
export function inStage(name: string, year: number | undefined): string {
  return year === undefined ? name : `${name}.${year}`;
}

/** Of a technology. */
export function withoutStage(name: string): string {
  return name.split(".", 1)[0]!;
}

/** Plant of the first stage keeps its name, since that is the decision of today. */
export function plantInStage(name: string, stages: readonly { readonly year: number }[], stage: number): string {
  return inStage(name, stage > 0 ? stages[stage]!.year : undefined);
}

/** (1 − weight) × the expected cost + weight × the mean cost of the worst `tail` share of futures. */
export function riskAdjusted({ weight, tail }: Risk, costs: readonly { probability: number; cost: number }[]): number {
  let [left, value] = [tail, 0];
  for (const { probability, cost } of costs.toSorted((a, b) => b.cost - a.cost)) {
    const inTail = Math.min(left, probability);
    left -= inTail;
    value += cost * ((1 - weight) * probability + (weight * inTail) / tail);
  }
  return value;
}

/** For each stage, the share of all the years that are its own. */
export function yearShares(stages: Outlook["stages"]): number[] {
  const all = stages.reduce((sum, { years }) => sum + years, 0);
  return stages.map(({ years }) => years / all);
}

/** Each stage's caps, under the names of that stage's totals. */
export function stageCaps({ stages }: Pick<Outlook, "stages">): Record<string, number> {
  return Object.fromEntries(
    stages.flatMap(({ year, caps }) => Object.entries(caps).map(([name, cap]) => [inStage(name, year), cap])),
  );
}
