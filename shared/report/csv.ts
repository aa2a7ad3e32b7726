import { stringify } from "csv-stringify/sync";
import type { ScenarioSummary, Summary } from "../sweep/summary.ts";

const ROWS_AT_ONCE = 1000;

/** One row for each scenario. Text that a spreadsheet would take for a formula gets a leading apostrophe. */
export function* resultsCsv({ scenarios, fronts }: Summary): Generator<string> {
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
    return [...names].map((name) => [prefix + name, (scenario) => pick(scenario)?.[name]]);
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
  const taken = new Set(["id", "case", "point", ...fixed.map(([name]) => name)]);
  const swept = group("", ({ parameters }) => parameters).map(
    ([name, pick]): Column => [taken.has(name) ? `parameters.${name}` : name, pick],
  );
  const columns = [...own("id"), ...ifUsed(own("case")), ...swept, ...ifUsed(own("point")), ...fixed];
  yield stringify([columns.map(([name]) => cell(name))]);
  for (let start = 0; start < scenarios.length; start += ROWS_AT_ONCE) {
    const some = scenarios.slice(start, start + ROWS_AT_ONCE);
    yield stringify(some.map((scenario) => columns.map(([, pick]) => cell(pick(scenario)))));
  }
}

type Column = [name: string, pick: (scenario: ScenarioSummary) => unknown];

function cell(value: unknown): string {
  if (value === undefined) return "";
  if (typeof value !== "string") return JSON.stringify(value);
  return /^\s*[=+\-@]|^[\t\r]/.test(value) ? `'${value}` : value;
}
