// `use: NAME` → the technology that the study would otherwise have written out.
import type { z } from "zod";
import { CATALOGUE } from "../../catalogue/catalogue.ts";
import { type Entry, SERIES } from "../../catalogue/entry.ts";
import { writtenOut } from "../../catalogue/written.ts";
import { catalogueSchema, useSchema } from "../../schema/catalogue-schema.ts";
import { anyNumber } from "../../schema/formula.ts";
import { didYouMean, type Finding, type Path, within } from "../../schema/problems.ts";
import { scenarioSchema } from "../../schema/schema.ts";
import { parseSoundParts } from "../../schema/strict.ts";
import { isMap, keysIn, merged, startsWith, type Tree, valueIn, without } from "../../schema/tree.ts";
import { ExpressionError } from "../../system/profile.ts";
import { isCalendarName } from "../../time/clock.ts";
import { Scope } from "../expression/scope.ts";
import { namesIn, parse } from "../expression/syntax.ts";
import type { Layers } from "../file/layers.ts";

type WrittenUse = z.output<typeof useSchema>;

/** A study sets these without changing the entry's figures. */
const NO_FIGURES = ["label", "sizeUnit", "size", "input", "output", "carrier", "exportPrice"];

/** The nulls under a path that removed nothing in the files, and so are meant for what the entry there starts from. */
export function removalsUnder(path: Path, layers: Layers): Path[] {
  return layers.notes.idleNulls
    .filter((removal) => removal.length > path.length && startsWith(removal, path))
    .map((removal) => removal.slice(path.length));
}

function usesCatalogue(technology: unknown): boolean {
  return valueIn(technology, ["use"]) !== undefined;
}

/** The study's data with each `use` written out. A technology whose `use` is at fault is left out. */
export function withCatalogue(layers: Layers, findings: Finding[]): Tree {
  const { technologies } = layers.data;
  if (!isMap(technologies) || !Object.values(technologies).some(usesCatalogue)) return layers.data;
  const entries = Object.entries(technologies).map(([name, own]) => {
    const path = ["technologies", name];
    const faults: Finding[] = [];
    const technology = fromCatalogue(own, removalsUnder(path, layers), layers.data, faults);
    findings.push(...within(path, faults));
    return [name, technology];
  });
  return { ...layers.data, technologies: Object.fromEntries(entries.filter(([, entry]) => entry !== undefined)) };
}

/** A technology's own keys on top of the entry that it uses, if any. Findings' paths start at the technology. */
export function fromCatalogue(
  technology: unknown,
  removals: readonly Path[],
  data: Tree,
  findings: Finding[],
): unknown {
  if (!usesCatalogue(technology)) return technology;
  const { value: use, findings: faults } = parseSoundParts(useSchema, technology);
  const entry = use && CATALOGUE.get(use.use);
  if (use && !entry) {
    const hint = didYouMean(use.use, CATALOGUE.keys()) || "; hubsweep catalogue lists them";
    faults.push({ path: ["use"], message: `the catalogue has no "${use.use}"${hint}` });
  }
  if (use && entry) faults.push(...settingFaults(use, entry, data), ...renamingFaults(use, entry, data));
  findings.push(...faults);
  if (!use || !entry || faults.length > 0) return undefined;

  const { use: _name, with: _settings, carriers: _carriers, ...own } = use;
  const isPricedAnew = ["segments", "powerLaw"].some((key) => valueIn(own, ["investment", key]) !== undefined);
  const keys = writtenOut(entry, { ...chosenIn(data), with: use.with, carriers: use.carriers });
  const base = [...removals, ...(isPricedAnew ? [["investment", "perSize"]] : [])].reduce(without, keys) as Tree;
  const changed = Object.keys(own).filter((key) => !NO_FIGURES.includes(key));
  const source = `${keys.source}${changed.length > 0 ? `; the study sets its own ${changed.join(", ")}` : ""}`;
  const whole = merged({ ...base, source }, own) as Tree;
  const lacking = unmetNeeds(use, entry, whole, data);
  findings.push(...lacking);
  return lacking.length > 0 ? undefined : whole;
}

const settled = scenarioSchema.pick({ parameters: true, catalogue: true });

/** The usual choices stand in for faulty ones, which are reported when the whole study is worked out. */
function chosenIn({ parameters, catalogue }: Tree): { year: number; priceFactor: number } {
  const written = parseSoundParts(settled, { parameters, catalogue }).value ?? settled.parse({});
  const scope = new Scope({ ...written, series: {} }, new Set(Object.keys(written.parameters)));
  const chosen = scope.evaluate(written.catalogue, []);
  return scope.findings.length > 0 ? scope.evaluate(catalogueSchema.parse({}), []) : chosen;
}

function declaredIn(data: Tree): string[] {
  return [...keysIn(data, ["parameters"]), ...keysIn(data, ["series"])];
}

/** Checked here, since the expression that a setting goes into is not one that the user wrote. */
function settingFaults(use: WrittenUse, { settings }: Entry, data: Tree): Finding[] {
  const misplaced = Object.keys(settings)
    .filter((name) => Object.hasOwn(use, name))
    .map((name) => ({ path: [name], atKey: true, message: `is a setting of ${use.use}; write with: { ${name}: … }` }));
  const faulty = Object.entries(use.with).flatMap(([name, value]): Finding[] => {
    const path = ["with", name];
    if (!Object.hasOwn(settings, name)) {
      const known = Object.keys(settings);
      const hint = didYouMean(name, known) || `; it has ${known.join(", ") || "none"}`;
      return [{ path, atKey: true, message: `${use.use} has no setting "${name}"${hint}` }];
    }
    const { admits, text } = settings[name]!.range ?? anyNumber;
    if (typeof value === "number") return admits(value) ? [] : [{ path, message: `must be ${text}, but is ${value}` }];
    try {
      parse(value);
    } catch (error) {
      if (!(error instanceof ExpressionError)) throw error;
      return [{ path, message: error.message }];
    }
    const declared = declaredIn(data);
    return namesIn(value)
      .filter((each) => !each.endsWith("()") && !isCalendarName(each) && !declared.includes(each))
      .map((each) => ({ path, message: `"${each}" is neither a parameter nor a series${didYouMean(each, declared)}` }));
  });
  return [...misplaced, ...faulty];
}

function renamingFaults(use: WrittenUse, { carriers }: Entry, data: Tree): Finding[] {
  const known = keysIn(data, ["carriers"]);
  const renamed = carriers.map((carrier) => use.carriers[carrier] ?? carrier);
  return Object.entries(use.carriers).flatMap(([name, own]): Finding[] => {
    const path = ["carriers", name];
    if (!carriers.includes(name)) {
      return [{ path, atKey: true, message: `${use.use} has no carrier "${name}"; it has ${carriers.join(", ")}` }];
    }
    if (renamed.indexOf(own) !== renamed.lastIndexOf(own))
      return [{ path, message: `"${own}" names two of its carriers` }];
    return known.includes(own) ? [] : [{ path, message: `there is no carrier "${own}"${didYouMean(own, known)}` }];
  });
}

/** The entry's own carriers and series that the study lacks, unless its own keys have done away with them. */
function unmetNeeds(use: WrittenUse, entry: Entry, whole: Tree, data: Tree): Finding[] {
  const flows = [whole.input, whole.output, whole.carrier, ...keysIn(whole, ["outputs"])];
  const carriers = entry.carriers
    .filter((name) => flows.includes(name) && !keysIn(data, ["carriers"]).includes(name))
    .map((name) => `the carrier "${name}": add it, or name yours with carriers: { ${name}: NAME }`);

  const texts = [whole.yield, ...Object.values(isMap(whole.outputs) ? whole.outputs : {})];
  const named = texts.filter((text) => typeof text === "string").flatMap(namesIn);
  const series = Object.entries(entry.settings).flatMap(([setting, { usual }]) =>
    namesIn(`${usual}`)
      .filter((name) => Object.hasOwn(SERIES, name) && named.includes(name) && !declaredIn(data).includes(name))
      .map((name) => `the series "${name}" (${SERIES[name]}): add it, or give with: { ${setting}: NAME }`),
  );
  return [...carriers, ...series].map((need) => ({ path: ["use"], message: `${use.use} needs ${need}` }));
}

/** Euros beside another currency would be a wrong number that looks right. */
export function currencyWarnings(data: Tree, currency: string | undefined): Finding[] {
  const isUsed = keysIn(data, ["technologies"]).some((name) => usesCatalogue(valueIn(data, ["technologies", name])));
  const isConverted = valueIn(data, ["catalogue", "priceFactor"]) !== undefined;
  if (!isUsed || isConverted || /^(eur|euros?|€)$/i.test(currency ?? "EUR")) return [];
  const message = `is ${currency}, but the catalogue's prices are in EUR: set catalogue.priceFactor to the ${currency} in one euro`;
  return [{ path: ["units", "cost"], message }];
}
