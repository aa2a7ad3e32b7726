import { stringify } from "csv-stringify/sync";
import type { ScenarioSummary, Summary } from "../sweep/records/summary.ts";

const ROWS_AT_ONCE = 1000;
const DETAILS = ["marginalPrices", "costsBy", "energy"] as const;

/** One row for each scenario. */
export function resultsCsv({ scenarios, fronts }: Summary): Generator<string> {
  const onFront = new Set(fronts.flatMap((front) => front.scenarios));
  const tonneCosts = new Map(
    fronts.flatMap(({ avoided }) => avoided.map(({ to, costPerTonne }) => [to, costPerTonne])),
  );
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
  const ifUsed = (columns: Column[]): Column[] =>
    columns.filter(([, pick]) => scenarios.some((scenario) => pick(scenario) !== undefined));

  const fixed = [
    ...own("status", "cost"),
    ...group("costs.", ({ costs }) => costs),
    ...group("impacts.", ({ impacts }) => impacts),
    ...group("caps.", ({ caps }) => caps),
    ...group("sizes.", ({ sizes }) => sizes),
    ...(fronts.length > 0
      ? ([
          ["onFront", ({ id }) => onFront.has(id)],
          ["costPerTonne", ({ id }) => tonneCosts.get(id)],
        ] as Column[])
      : []),
    ...ifUsed([["fullYear.cost", ({ fullYear }) => fullYear?.cost]]),
    ...group("fullYear.impacts.", ({ fullYear }) => fullYear?.impacts),
    ...group("fullYear.unmet.", ({ fullYear }) => fullYear?.unmet),
    ...ifUsed(own("onOff")),
    ...own("gap", "bound", "seconds", "message"),
  ];
  const taken = new Set(["id", "case", "sample", "point", "weight", ...fixed.map(([name]) => name)]);
  const swept = group("", ({ parameters }) => parameters).map(
    ([name, pick]): Column => [taken.has(name) ? `parameters.${name}` : name, pick],
  );
  const columns = [
    ...own("id"),
    ...ifUsed(own("case")),
    ...swept,
    ...ifUsed(own("sample", "point", "weight")),
    ...fixed,
  ];
  return csvOf([...columns, ...DETAILS.flatMap((key) => leafColumns(scenarios, key))], scenarios);
}

/** A column for each number under a key, named by its path. What a design does not use, it has none of. */
function leafColumns(scenarios: readonly ScenarioSummary[], key: (typeof DETAILS)[number]): Column[] {
  const paths = new Map<string, string[]>();
  const visit = (value: unknown, path: string[]): void => {
    if (typeof value === "number") paths.set(path.join("."), path);
    else if (typeof value === "object")
      for (const [name, inner] of Object.entries(value ?? {})) visit(inner, [...path, name]);
  };
  for (const scenario of scenarios) visit(scenario[key], [key]);
  const absent = key === "marginalPrices" ? undefined : 0;
  return [...paths].map(([name, path]) => [
    name,
    (scenario) => scenario[key] && (path.reduce<unknown>(entryOf, scenario) ?? absent),
  ]);
}

function entryOf(map: unknown, name: string): unknown {
  return map && Object.hasOwn(map, name) ? (map as Record<string, unknown>)[name] : undefined;
}

export type Column<Row = ScenarioSummary> = [name: string, pick: (row: Row) => unknown];

export function* csvOf<Row>(columns: readonly Column<Row>[], rows: readonly Row[]): Generator<string> {
  yield stringify([columns.map(([name]) => cell(name))]);
  for (let start = 0; start < rows.length; start += ROWS_AT_ONCE) {
    yield stringify(rows.slice(start, start + ROWS_AT_ONCE).map((row) => columns.map(([, pick]) => cell(pick(row)))));
  }
}

/** Text that a spreadsheet would take for a formula gets a leading apostrophe. */
function cell(value: unknown): string {
  if (value === undefined) return "";
  if (typeof value !== "string") return JSON.stringify(value);
  return /^\s*[=+\-@＝＋－＠]|^[\t\r]/.test(value) ? `'${value}` : value;
}
