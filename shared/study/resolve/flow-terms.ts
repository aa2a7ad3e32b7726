import { didYouMean } from "../../schema/problems.ts";
import { keysIn, type Tree } from "../../schema/tree.ts";
import type { Profile } from "../../system/profile.ts";
import {
  type FlowTerm,
  givenBy,
  inputsOf,
  modesOf,
  type System,
  type Technology,
  withoutSite,
} from "../../system/system.ts";

type Column = Omit<FlowTerm, "coefficient">;
type Parts = Pick<System, "carriers" | "technologies">;

const OF_CARRIERS = ["demand", "import", "export", "dump", "unmet"] as const;

/** The flows that a column's name stands for, or what is wrong with that name. */
export function flowTerms(name: string, coefficient: Profile, parts: Parts, data: Tree): FlowTerm[] | string {
  const columns = columnsOf(parts);
  const matching = columns.filter((column) => namesOf(column).includes(name));
  if (matching.length > 0) return matching.map((column) => ({ ...column, coefficient }));

  const [carrier = "", role = "", ...rest] = name.split(".");
  if (role === "level" && keysIn(data, ["technologies"]).includes(withoutSite(carrier)))
    return "is a store's level, and no flow; its minLevel and maxLevel hold that";
  const key = role === "unmet" ? "unmetPrice" : role;
  if (parts.carriers.some((each) => [each.name, withoutSite(each.name)].includes(carrier)) && rest.length === 0) {
    if (OF_CARRIERS.some((known) => known === role)) return `there is no such flow, since ${carrier} has no ${key}`;
  }
  return `there is no flow "${name}"${didYouMean(name, new Set(columns.flatMap(namesOf)))}`;
}

/** With its site, and without. */
function namesOf({ carrier, role, technology }: Column): string[] {
  const either = (name: string): string[] => [withoutSite(name), name];
  const isLine = technology?.includes("~");
  const tails =
    technology === undefined ? [""] : (isLine ? [technology] : either(technology)).map((name) => `.${name}`);
  return either(carrier).flatMap((head) => tails.map((tail) => `${head}.${role}${tail}`));
}

/** Every column that the dispatch can have. */
function columnsOf({ carriers, technologies }: Parts): Column[] {
  const ofCarriers = carriers.flatMap((each): Column[] => {
    const { name: carrier, flexible = [] } = each;
    const has = { ...each, demand: true, unmet: each.unmetPrice !== undefined };
    return [
      ...OF_CARRIERS.filter((role) => has[role]).map((role) => ({ carrier, role })),
      ...flexible.map(({ name }): Column => ({ carrier, role: "taken", technology: name })),
    ];
  });
  const ofPlant = technologies.flatMap((unit) => {
    const as = (role: Column["role"], names: readonly string[]): Column[] =>
      [...new Set(names)].map((carrier) => ({ carrier, role, technology: unit.name }));
    const sold = unit.exportPrice === undefined ? [] : givenBy(unit).slice(0, 1);
    return [...as("given", givenBy(unit)), ...as("taken", takenBy(unit)), ...as("sold", sold)];
  });
  return [...ofCarriers, ...ofPlant];
}

function takenBy(unit: Technology): string[] {
  if (unit.kind === "source") return [];
  return unit.kind === "converter" ? modesOf(unit).flatMap(inputsOf) : givenBy(unit);
}
