/** A front that bends by less than this share of its extent has no knee. */
const LEAST_BEND = 0.05;

/** The design furthest from the straight line between a front's ends, with both axes scaled to the front's extent. */
export function kneeOf(
  cheapestFirst: readonly number[],
  costOf: (design: number) => number,
  impactOf: (design: number) => number,
): number | undefined {
  const [first, last] = [cheapestFirst[0]!, cheapestFirst.at(-1)!];
  const progress = (design: number, of: typeof costOf): number => (of(design) - of(first)) / (of(last) - of(first));
  const bend = (design: number): number => progress(design, impactOf) - progress(design, costOf);
  const knee = cheapestFirst.reduce((a, b) => (bend(b) > bend(a) ? b : a));
  return bend(knee) >= LEAST_BEND ? knee : undefined;
}
