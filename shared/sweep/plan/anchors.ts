import type { Study } from "../../study/study.ts";

/** Each tier has this many times the combinations of those before it, and the last has all the rest. */
const GROWTH = 8;
const MAX_ANCHORS = 512;

interface Anchor {
  /** Among the combinations of a case. */
  readonly place: number;
  readonly tier: number;
  readonly coordinates: readonly number[];
}

/**
 * The combinations that are solved before the others, so that those can start from them: a few that are spread evenly
 * over the grid and the sample, and then more. They follow from the sweep's shape alone. Each case has the same ones,
 * since a cap may be a share of another case's result.
 */
export class Anchors {
  /** Of tiers, with the last that is no anchor. */
  readonly tiers: number;
  private readonly perCase: number;
  private readonly lengths: readonly number[];
  private readonly anchors = new Map<number, Anchor>();
  /** Of each coordinate among the anchors. */
  private readonly spans: readonly number[];

  constructor(private readonly study: Study) {
    this.lengths = [...study.axes.map(({ values }) => values.length), study.sample?.size ?? 1];
    this.perCase = this.lengths.reduce((a, b) => a * b);
    const counts = this.perCase > 1 ? [Math.min(MAX_ANCHORS, Math.ceil(this.perCase / GROWTH))] : [];
    while (counts[0]! > GROWTH) counts.unshift(Math.ceil(counts[0]! / GROWTH));
    this.tiers = counts.length + 1;

    const strides = rootsOfPrimes(this.lengths.length);
    let draw = 0;
    for (const [tier, count] of counts.entries()) {
      for (; this.anchors.size < count; draw++) {
        // Irrational strides from the middle fill a box evenly, and take each axis's values equally often.
        const pick = (length: number, axis: number): number => Math.floor(((0.5 + draw * strides[axis]!) % 1) * length);
        const place = this.lengths.reduce((sum, length, axis) => sum * length + pick(length, axis), 0);
        if (!this.anchors.has(place)) this.anchors.set(place, { place, tier, coordinates: this.coordinatesOf(place) });
      }
    }
    this.spans = this.coordinatesOf(0).map((_, axis) => {
      const values = [...this.anchors.values()].map(({ coordinates }) => coordinates[axis]!);
      return Math.max(...values) - Math.min(...values) || 1;
    });
  }

  tierOf(combination: number): number {
    return this.anchors.get(combination % this.perCase)?.tier ?? this.tiers - 1;
  }

  /** The combinations of earlier tiers in the same case, the nearest first. */
  nearest(combination: number, count: number): number[] {
    const [place, tier] = [combination % this.perCase, this.tierOf(combination)];
    const own = this.coordinatesOf(place);
    const distanceTo = ({ coordinates }: Anchor): number =>
      coordinates.reduce((sum, value, axis) => sum + Math.abs(value - own[axis]!) / this.spans[axis]!, 0);
    return [...this.anchors.values()]
      .filter((anchor) => anchor.tier < tier)
      .map((anchor) => ({ index: combination - place + anchor.place, distance: distanceTo(anchor) }))
      .sort((a, b) => a.distance - b.distance)
      .slice(0, count)
      .map(({ index }) => index);
  }

  /** Its place along each axis, and then its sample's values. */
  private coordinatesOf(place: number): number[] {
    const picks = this.lengths.map(
      (length, axis) => Math.floor(place / this.lengths.slice(axis + 1).reduce((a, b) => a * b, 1)) % length,
    );
    const sample = picks.pop()!;
    return [...picks, ...(this.study.sample?.values(sample) ?? [])];
  }
}

function rootsOfPrimes(count: number): number[] {
  const primes: number[] = [];
  for (let next = 2; primes.length < count; next++) if (primes.every((prime) => next % prime !== 0)) primes.push(next);
  return primes.map((prime) => Math.sqrt(prime) % 1);
}
