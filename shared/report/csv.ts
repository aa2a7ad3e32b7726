import { stringify } from "csv-stringify/sync";
import { FIGURES } from "../economics/figures.ts";
import type { BreakEvenSummary, ScenarioSummary, Summary } from "../sweep/records/summary.ts";

const ROWS_AT_ONCE = 100;
const DETAILS = ["marginalPrices", "costsBy", "bills", "energy", "futures", "stages"] as const;
const RANGE = ["least", "most", "leastBound", "mostBound"] as const;
const ECONOMICS: readonly Column[] = [
  ...FIGURES.map((name): Column => [`economics.${name}`, ({ economics }) => economics?.[name] ?? undefined]),
  ["economics.baseline.cost", ({ economics }) => economics?.baseline.cost],
  ["economics.message", ({ economics }) => economics?.message],
];

/** One row for each scenario. */
export function resultsCsv(summary: Summary): Generator<string> {
  const { scenarios } = summary;
  const marks: Column = ["marginalPrices.notUnique", ({ marginalPrices }) => marginalPrices?.notUnique?.join(" ")];
  const details = [...usedIn(scenarios, [marks]), ...DETAILS.flatMap((key) => leafColumns(scenarios, key))];
  return csvOf([...mainColumns(summary), ...details], unpacked(scenarios));
}

function usedIn(scenarios: readonly ScenarioSummary[], columns: readonly Column[]): Column[] {
  return columns.filter(([, pick]) => scenarios.some((scenario) => pick(scenario) !== undefined));
}

/** What each scenario is and what it gives, without its costs and energy by technology. */
export function mainColumns({
  scenarios,
  fronts,
  breakEven,
}: Pick<Summary, "scenarios" | "fronts" | "breakEven">): Column[] {
  /** For each design that is on its front: the cost of a tonne avoided since the one before, if there is one. */
  const onFront = new Map<string, number | undefined>();
  for (const front of fronts) {
    for (const id of front.scenarios) onFront.set(id, undefined);
    for (const { to, costPerTonne } of front.avoided) onFront.set(to, costPerTonne);
  }
  const group = (
    prefix: string,
    pick: (scenario: ScenarioSummary) => Record<string, unknown> | undefined,
  ): Column[] => {
    const names = new Set<string>();
    for (const scenario of scenarios) for (const name in pick(scenario)) names.add(name);
    return [...names].map((name) => [prefix + name, (scenario) => entryOf(pick(scenario), name)]);
  };
  const own = (...names: (keyof ScenarioSummary)[]): Column[] =>
    names.map((name) => [name, (scenario) => scenario[name]]);
  const ifUsed = (columns: Column[]): Column[] => usedIn(scenarios, columns);

  const fixed = [
    ...own("status", "cost"),
    ...ifUsed([...own("riskAdjustedCost", "presentCost"), ["hedge.worth", ({ hedge }) => hedge?.worth]]),
    ...group("costs.", ({ costs }) => costs),
    ...group("impacts.", ({ impacts }) => impacts),
    ...group("caps.", ({ caps }) => caps),
    ...group("sizes.", ({ sizes }) => sizes),
    ...(fronts.length > 0
      ? ([
          ["onFront", ({ id }) => onFront.has(id)],
          ["costPerTonne", ({ id }) => onFront.get(id)],
        ] as Column[])
      : []),
    ...ifUsed([["fullYear.cost", ({ fullYear }) => fullYear?.cost]]),
    ...group("fullYear.impacts.", ({ fullYear }) => fullYear?.impacts),
    ...group("fullYear.unmet.", ({ fullYear }) => fullYear?.unmet),
    ...ifUsed(own("onOff")),
    ...own("gap", "bound", "seconds", "message"),
    ...(scenarios.some(({ economics }) => economics) ? ECONOMICS : []),
    ...group("selfSufficiency.", ({ selfSufficiency }) => selfSufficiency),
    ...group("selfConsumption.", ({ selfConsumption }) => selfConsumption),
    ...group("alternatives.", ({ alternatives }) => alternatives).flatMap(([name, pick]) =>
      RANGE.map((part): Column => [`${name}.${part}`, (scenario) => entryOf(pick(scenario), part) ?? undefined]),
    ),
    ...(breakEven ? breakEvenColumns(scenarios, breakEven) : []),
  ];
  const taken = new Set(["id", "case", "sample", "point", "weight", ...fixed.map(([name]) => name)]);
  const swept = group("", ({ parameters }) => parameters).map(
    ([name, pick]): Column => [taken.has(name) ? `parameters.${name}` : name, pick],
  );
  return [...own("id"), ...ifUsed(own("case")), ...swept, ...ifUsed(own("sample", "point", "weight")), ...fixed];
}

/** A combination's break-even stands in the row of its first scenario. */
function breakEvenColumns(scenarios: readonly ScenarioSummary[], entries: readonly BreakEvenSummary[]): Column[] {
  const places = new Map<string, number>();
  for (const { id, point } of scenarios) if (!point) places.set(id, places.size);
  const parts: Column<BreakEvenSummary>[] = [
    ["value", ({ value }) => value],
    ["from", ({ between }) => between?.[0]],
    ["to", ({ between }) => between?.[1]],
    ["pays", ({ pays }) => pays],
    ["message", ({ message }) => message],
  ];
  return parts.map(([name, pick]) => [
    `breakEven.${name}`,
    ({ id }) => (places.has(id) ? (pick(entries[places.get(id)!]!) ?? undefined) : undefined),
  ]);
}

/** A row's cells ask for the same values many times, which a scenario of a long list would unpack each time. */
function* unpacked(scenarios: readonly ScenarioSummary[]): Generator<ScenarioSummary> {
  for (const scenario of scenarios) yield { ...scenario };
}

/** The paths met so far, by their parts. */
type Tree = Map<string, Tree>;

/** A column for each number under a key, named by its path. What a design does not use, it has none of. */
function leafColumns(scenarios: readonly ScenarioSummary[], key: (typeof DETAILS)[number]): Column[] {
  const paths = new Map<string, string[]>();
  const path: string[] = [key];
  const visit = (branch: Record<string, unknown>, known: Tree): void => {
    for (const name in branch) {
      const value = branch[name];
      const isNew = !known.has(name);
      if (isNew) known.set(name, new Map());
      path.push(name);
      if (typeof value === "object") visit(value as typeof branch, known.get(name)!);
      else if (isNew && typeof value === "number") paths.set(path.join("."), [...path]);
      path.pop();
    }
  };
  const tree: Tree = new Map();
  for (const scenario of scenarios) visit(scenario[key] ?? {}, tree);
  const absent = ["marginalPrices", "futures", "stages"].includes(key) ? undefined : 0;
  return [...paths].map(([name, path]) => [
    name,
    (scenario) => scenario[key] && (path.reduce<unknown>(entryOf, scenario) ?? absent),
  ]);
}

function entryOf(map: unknown, name: string): unknown {
  return map && Object.hasOwn(map, name) ? (map as Record<string, unknown>)[name] : undefined;
}

export type Column<Row = ScenarioSummary> = [name: string, pick: (row: Row) => unknown];

export function* csvOf<Row>(columns: readonly Column<Row>[], rows: Iterable<Row>): Generator<string> {
  let lines = [columns.map(([name]) => cell(name))];
  for (const row of rows) {
    if (lines.push(columns.map(([, pick]) => cell(pick(row)))) < ROWS_AT_ONCE) continue;
    yield stringify(lines);
    lines = [];
  }
  yield stringify(lines);
}

/** Text that a spreadsheet would take for a formula gets a leading apostrophe. */
function cell(value: unknown): string {
  if (value === undefined) return "";
  if (typeof value !== "string") return JSON.stringify(value);
  return /^\s*[=+\-@＝＋－＠]|^[\t\r]/.test(value) ? `'${value}` : value;
}
