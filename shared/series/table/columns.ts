import { closest } from "fastest-levenshtein";
import { splitHeader } from "../cells/unit-names.ts";
import { DataError, quoted } from "../notes.ts";
import type { Column, Table } from "./table.ts";

/** A column that was asked for. It has several parts where the format splits the quantity, to be added up. */
export interface Selection {
  readonly table: Table;
  readonly parts: readonly [Column, ...Column[]];
  /** How many columns have its name, where it is the first of several and no number was asked for. */
  readonly twins?: number;
}

const WEATHER_NAMES: Readonly<Record<string, RegExp>> = {
  ghi: /^(g\(h\)|swgdn|irradiance surface|shortwave radiation|global horizontal (ir)?radia\w+|globalstrahlung)$/,
  temperature: /^(t2m|temperature 2m|dry bulb( temperature)?|temp air|air temperature)$/,
};

const LISTED_COLUMNS = 30;

function folded(text: string): string {
  const plain = text.normalize("NFKC").toLowerCase();
  return plain
    .replace(/[\s_-]+/g, " ")
    .replace(/ ?[[(] ?/g, "(")
    .replace(/ ?[\])]/g, ")")
    .trim();
}

export function selectSheets(tables: readonly Table[], sheet: string | undefined): readonly Table[] {
  if (sheet === undefined) return tables;
  if (tables[0]?.sheet === undefined)
    throw new DataError("the file is no workbook, so it has no sheets", { key: "sheet" });
  const chosen = tables.filter((table) => table.sheet?.trim().toLowerCase() === sheet.trim().toLowerCase());
  if (chosen.length > 0) return chosen;
  const names = [...new Set(tables.map((table) => quoted(table.sheet)))].join(", ");
  throw new DataError(`there is no sheet ${quoted(sheet)} with a table. There are: ${names}`, { key: "sheet" });
}

/** The columns that answer to a name, with or without their unit, in any letter case. An exact name goes first. */
export function columnsNamed(tables: readonly Table[], name: string): Selection[] {
  const wanted = folded(name);
  const beforeUnit = (text: string): string => text.replace(/\s+[[(].*/s, "");
  const joined = (name: string, other: string): string[] => [
    `${other} ${name}`,
    `${name} ${other}`,
    `${name} (${other})`,
  ];
  const tests: ((column: Column) => boolean)[] = [
    (column) => column.name === name,
    (column) => folded(column.name) === wanted,
    (column) => folded(splitHeader(column.name).bare) === wanted,
    (column) => folded(beforeUnit(column.name)) === wanted || folded(column.name).startsWith(`${wanted}(`),
    (column) => folded(column.name.replace(/(?<=[\])]).*/s, "")) === wanted,
    ({ name, otherNames }) =>
      [...otherNames, otherNames.toReversed().join(" ")]
        .flatMap((other) => [
          other,
          splitHeader(other).bare,
          ...joined(name, other),
          ...joined(splitHeader(name).bare, other),
        ])
        .some((text) => folded(text) === wanted),
    ({ name }) => folded(splitHeader(name).bare.replace(/\s*[[(].*/s, "")) === wanted,
  ];
  for (const test of tests) {
    const found = tables.flatMap((table) =>
      table.columns.filter(test).map((column): Selection => ({ table, parts: [column] })),
    );
    if (found.length > 0) return found;
  }
  return [];
}

/** What a listing calls each column: its name, and "#2" after the second of that name in its sheet. */
export function listedNames(tables: readonly Table[]): Map<Column, string> {
  const counts = new Map<string, number>();
  const names = new Map<Column, string>();
  for (const { sheet, columns } of tables) {
    for (const column of columns) {
      const key = `${sheet}\n${column.name}`;
      const count = (counts.get(key) ?? 0) + 1;
      counts.set(key, count);
      names.set(column, count > 1 && column.name !== "" ? `${column.name} #${count}` : column.name);
    }
  }
  return names;
}

/** Finds the column of a name. "Usage #2" is the second that answers to "Usage". */
export function selectColumn(tables: readonly Table[], name: string): Selection {
  const wanted = folded(name);
  const found = columnsNamed(tables, name);
  if (found.length > 0) return onlyOne(tables, found, name);
  const [, shared, number] = /^(.*\S)\s*#(\d+)$/s.exec(name) ?? [];
  const twins = shared === undefined ? [] : inOneSheet(columnsNamed(tables, shared), name);
  if (twins[Number(number) - 1]) return twins[Number(number) - 1]!;
  const weather = tables.flatMap((table) => weatherColumn(table, wanted));
  if (weather.length > 0) return onlyOne(tables, weather, name);

  const names = [...listedNames(tables).values()].map((each) => each.slice(0, 200)).filter(Boolean);
  const listed = names.slice(0, LISTED_COLUMNS).map(quoted).join(", ");
  const isCut = names.length > LISTED_COLUMNS;
  const shortcuts = tables.flatMap(weatherShortcuts);
  const offered = [...shortcuts.map((shortcut) => shortcut.name), ...names];
  const nearest =
    offered.find((other) => folded(other).startsWith(wanted)) ?? (isCut ? closest(name, names) : undefined);
  const more = [
    isCut ? ", …" : "",
    ...shortcuts.map((shortcut) => `; ${shortcut.name} stands for ${shortcut.parts.join(" + ")}`),
    nearest === undefined ? "" : `. The nearest is ${quoted(nearest)}`,
  ].join("");
  const at = { line: tables[0]!.headerLine, column: 1 };
  throw new DataError(`there is no column ${quoted(name)}. There are: ${listed}${more}`, { key: "column", at });
}

/** The columns that `ghi` and `temperature` stand for, where the table calls them something else. */
export function weatherShortcuts(table: Table): { name: string; parts: string[] }[] {
  return Object.keys(WEATHER_NAMES)
    .filter((name) => name !== "ghi" || typeof table.format.ghi !== "string")
    .filter((name) => !table.columns.some((column) => folded(splitHeader(column.name).bare) === name))
    .flatMap((name) =>
      weatherColumn(table, name).map(({ parts }) => ({ name, parts: parts.map((part) => part.name) })),
    );
}

function weatherColumn(table: Table, wanted: string): Selection[] {
  if (wanted !== "ghi" && wanted !== "temperature") return [];
  const { ghi, temperature } = table.format;
  if (wanted === "ghi" && typeof ghi === "string") {
    throw new DataError(`the file has no ghi: ${ghi}`, { key: "column", at: { line: table.headerLine, column: 1 } });
  }
  const names = wanted === "ghi" ? (ghi as readonly string[] | undefined) : temperature && [temperature];
  const [first, ...rest] = names
    ? table.columns.filter((column) => names.some((name) => folded(name) === folded(column.name)))
    : table.columns.filter((column) => WEATHER_NAMES[wanted]!.test(folded(splitHeader(column.name).bare))).slice(0, 1);
  return first ? [{ table, parts: [first, ...rest] }] : [];
}

function inOneSheet(found: readonly Selection[], name: string): readonly Selection[] {
  const sheets = [...new Set(found.map(({ table }) => table.sheet))];
  if (sheets.length <= 1) return found;
  throw new DataError(`the sheets ${sheets.map(quoted).join(", ")} each have a column ${quoted(name)}: set sheet`, {
    key: "sheet",
  });
}

function onlyOne(tables: readonly Table[], found: readonly Selection[], name: string): Selection {
  const [first, second] = inOneSheet(found, name) as [Selection, Selection?];
  if (!second) return first;
  if (found.every(({ parts }) => parts[0].name === first.parts[0].name)) return { ...first, twins: found.length };
  const listing = listedNames(tables);
  const names = found
    .slice(0, LISTED_COLUMNS)
    .map(({ parts }) => quoted(listing.get(parts[0])))
    .join(", ");
  const at = { line: second.table.headerLine, column: second.parts[0].index + 1 };
  throw new DataError(`${quoted(name)} fits several columns: ${names}. Give column the whole name`, {
    key: "column",
    at,
  });
}
