import type { Objective, Scale } from "../../system/system.ts";
import type { Finding, FullYear } from "../outcome.ts";
import type { OutlookFigures } from "../outlook/figures.ts";

/** In the solver's units, less than this is its rounding. */
const NOISE = 1e-9;

/** A figure of the solver's, in the study's units. The rounding takes out what the two conversions added. */
export function restored(value: number, unit: number): number {
  if (Math.abs(value) < NOISE) return 0;
  return unit === 1 ? value : Number((value * unit).toPrecision(14));
}

/** Every number in a tree of maps. `unitOf` is given the first key on the way to it. */
function eachRestored<T>(tree: T, unitOf: (key: string) => number): T {
  const entries = Object.entries(tree ?? {}).map(([key, part]) => [
    key,
    typeof part === "number" ? restored(part, unitOf(key)) : eachRestored(part, () => unitOf(key)),
  ]);
  return tree && Object.fromEntries(entries);
}

/** An answer about a rescaled system, in the units of the study. */
export function inStudyUnits<Answer extends Finding>(answer: Answer, scale: Scale, { minimize }: Objective): Answer {
  const [money, aim] = [scale.total("cost"), scale.total(minimize)];
  const inKwh = <T>(tree: T): T => eachRestored(tree, () => scale.power);
  const { cost, costs, costsBy, bills, costBound, bound, marginalPrices: prices, fullYear: year } = answer;
  const fullYear: FullYear | undefined = year && {
    ...year,
    ...outlookInStudyUnits(year, scale),
    ...inKwh({ unmet: year.unmet, surplus: year.surplus }),
    cost: restored(year.cost, money),
    impacts: eachRestored(year.impacts, scale.total),
    brokenCaps: eachRestored(year.brokenCaps, scale.total),
    refinedFrom: year.refinedFrom && {
      cost: restored(year.refinedFrom.cost, money),
      sizes: eachRestored(year.refinedFrom.sizes, scale.size),
    },
  };
  const converted: Answer = {
    ...answer,
    ...outlookInStudyUnits(answer, scale),
    ...eachRestored({ cost, costs, costsBy, bills, costBound }, () => money),
    ...inKwh({ energy: answer.energy, unmet: answer.unmet }),
    bound: bound && restored(bound, aim),
    impacts: eachRestored(answer.impacts, scale.total),
    sizes: eachRestored(answer.sizes, scale.size),
    fullYear: fullYear && defined(fullYear),
    marginalPrices: prices && {
      ...prices,
      caps: eachRestored(prices.caps, (name) => aim / scale.total(name)),
      limits: eachRestored(prices.limits, (name) => aim / scale.limit(name)),
    },
  };
  return defined(converted);
}

function outlookInStudyUnits(
  { riskAdjustedCost, presentCost, futures, stages }: OutlookFigures,
  scale: Scale,
): OutlookFigures {
  const money = (): number => scale.total("cost");
  const units: Record<string, (name: string) => number> = {
    cost: money,
    costs: money,
    invested: money,
    impacts: scale.total,
    sizes: scale.size,
    built: scale.size,
    unmet: () => scale.power,
  };
  const ofPart = ([key, part]: [string, unknown]): [string, unknown] => {
    const unitOf = units[key];
    if (!unitOf) return [key, part];
    return [key, typeof part === "number" ? restored(part, unitOf(key)) : eachRestored(part, unitOf)];
  };
  const ofEach = <T extends object>(entries: Record<string, T> | undefined): Record<string, T> | undefined =>
    entries &&
    Object.fromEntries(
      Object.entries(entries).map(([name, entry]) => [
        name,
        Object.fromEntries(Object.entries(entry).map(ofPart)) as T,
      ]),
    );
  return {
    ...eachRestored({ riskAdjustedCost, presentCost }, money),
    futures: ofEach(futures),
    stages: ofEach(stages),
  };
}

function defined<T extends object>(record: T): T {
  return Object.fromEntries(Object.entries(record).filter(([, value]) => value !== undefined)) as T;
}
