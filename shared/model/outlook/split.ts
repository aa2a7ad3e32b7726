// A system with futures or stages as one design and many operations.
//
// Each stage has technologies of its own, named as `boiler.2032`, whose sizes rows of the design tie together. So an
// operation reads one size for each technology whatever its stage, and no strategy need know of stages.
import { contentHash } from "../../system/content-hash.ts";
import { plantInStage, systemIn, yearShares } from "../../system/outlook.ts";
import type { DesignLimit, Limit, Outlook, Sizing, System, Technology, Variant } from "../../system/system.ts";
import type { DesignSpace } from "../design.ts";
import { type Operation, operationKey, operationOf } from "../operation.ts";

interface Split extends Pick<DesignSpace, "sizings" | "limits"> {
  readonly operations: Operation[];
}

export function split(system: System, outlook: Outlook): Split {
  const { stages, variants } = outlook;
  const sizings = sizingsOf(outlook);
  const shares = yearShares(stages);
  const groups = alikeFutures(outlook);
  const limits = new Map<string, DesignLimit>();

  const operations = variants.flatMap((variant): Operation[] => {
    const { stage = 0, future } = variant;
    const group = groups.find(([first]) => first!.name === future);
    if (future !== undefined && !group) return [];
    const own = systemIn(system, variant);
    const staged = stages.length > 0 ? asInStage(own, (name) => plantInStage(name, stages, stage), sizings) : own;
    for (const limit of staged.limits) {
      if (limit.flows !== undefined) continue;
      const name = plantInStage(limit.name, stages, stage);
      const known = limits.get(name);
      if (!known) limits.set(name, { ...limit, name });
      else if (contentHash(known) !== contentHash({ ...limit, name }))
        limits.set(`${name}.${future}`, { ...limit, name: `${name}.${future}` });
    }

    const probability = group?.reduce((sum, each) => sum + each.probability, 0) ?? 1;
    const name = [future, stages[stage]?.year].filter((part) => part !== undefined).join(" in ");
    const standsFor = {
      stage,
      year: stages[stage]?.year,
      futures: group?.map((each) => each.name) ?? [],
      probability,
      impactWeight: probability * (shares[stage] ?? 1),
      likeness: stages.length > 0 ? operationKey(operationOf(own)) : undefined,
    };
    return [{ ...operationOf(staged, name, probability * (stages[stage]?.weight ?? 1)), standsFor }];
  });
  return { sizings, limits: [...limits.values()], operations };
}

/** Futures that differ in nothing, in any stage, are one operation. The likeliest leads. */
function alikeFutures({ futures, variants }: Outlook): Outlook["futures"][] {
  const groups = new Map<string, Outlook["futures"]>();
  for (const { future: name } of variants.slice(0, futures.length)) {
    const own = variants.filter(({ future }) => future === name);
    const key = contentHash(own.map(({ future: _, ...variant }) => variant));
    groups.set(key, [...(groups.get(key) ?? []), futures.find((future) => future.name === name)!]);
  }
  return [...groups.values()];
}

/** Plant stands in every stage that begins before its lifetime is over, and with no lifetime in its own alone. */
function sizingsOf({ stages, variants }: Outlook): Map<string, Sizing> {
  if (stages.length === 0) return new Map(variants[0]!.technologies.map(({ name, sizing }) => [name, sizing]));
  const plants = stages.map((_, index) => variants.find(({ stage }) => stage === index) as Variant);
  const entries = plants.flatMap(({ technologies }, index) =>
    technologies.map(({ name, sizing }): [string, Sizing] => {
      const standing = plants.slice(0, index).flatMap((earlier, built) => {
        const old = earlier.technologies.find((unit) => unit.name === name)?.sizing;
        const stands = old?.segments.length && stages[built]!.year + (old.lifetime ?? 0) > stages[index]!.year;
        return stands ? { ...old, key: plantInStage(name, stages, built) } : [];
      });
      const impacts = standing.flatMap(({ embodied = {} }) => Object.keys(embodied).map((impact) => [impact, 0]));
      const stage = {
        index,
        carried: standing.map(({ key }) => key),
        mostCarried: standing.reduce((sum, { segments }) => sum + segments.at(-1)!.to, 0),
      };
      const embodied = { ...Object.fromEntries(impacts), ...sizing.embodied };
      return [plantInStage(name, stages, index), { ...sizing, embodied, stage }];
    }),
  );
  return new Map(entries);
}

function asInStage(system: System, keyOf: (name: string) => string, sizings: ReadonlyMap<string, Sizing>): System {
  const names = new Set(system.technologies.map(({ name }) => name));
  const rekeyed = (terms: Readonly<Record<string, number>>): Record<string, number> =>
    Object.fromEntries(Object.entries(terms).map(([name, coefficient]) => [keyOf(name), coefficient]));
  const technologies = system.technologies.map(
    (unit): Technology => ({ ...unit, name: keyOf(unit.name), sizing: sizings.get(keyOf(unit.name))! }),
  );
  const limits = system.limits.map((limit): Limit => {
    const spenders = limit.investment ? technologies.map(({ name }) => name) : undefined;
    const terms = { sizes: rekeyed(limit.sizes), built: rekeyed(limit.built), spenders };
    if (!limit.flows) return { ...limit, ...terms };
    // A flexible demand has no size, and keeps its name.
    const flows = limit.flows.map((term) =>
      term.technology !== undefined && names.has(term.technology)
        ? { ...term, technology: keyOf(term.technology) }
        : term,
    );
    return { ...limit, ...terms, flows };
  });
  return { ...system, technologies, limits };
}
