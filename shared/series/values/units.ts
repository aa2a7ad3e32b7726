import { holdsNumber, parseAmount } from "../cells/amounts.ts";
import type { Row } from "../cells/grid.ts";
import { isGapMark } from "../cells/numbers.ts";
import { splitHeader, suitsName } from "../cells/unit-names.ts";
import { chooseUnit, isMoney, isOtherUnit, needsConversion, parseUnit, scaleBetween } from "../cells/units.ts";
import { DataError, listed, type Notes, quoted } from "../notes.ts";
import type { Selection } from "../table/columns.ts";
import { type Column, oncePerTable, placeOf, sampleOf, type Table } from "../table/table.ts";
import { unitsInTitle } from "../table/titles.ts";
import { findSortingLabel, MixedRowsError } from "./labels.ts";
import type { ColumnUnit } from "./types.ts";

/** A unit that each row gives for itself, and the column in which it does. */
interface RowUnits {
  readonly column: Column;
  readonly of: (row: Row) => string | undefined;
}

const UNIT_NAME =
  /^(units?|uom|unit of measure(ment)?|(mass|maß|mess)?einheit|eenheid|unité|unidad|unità|(måle)?enhe[dt])$/i;

/**
 * Finds a column's unit: in its header or its cells, else in a column beside it, else above the header.
 * Rows in a multiple of it, as 950 W among kW, are scaled in `values`.
 */
export function readUnit(
  selection: Selection,
  values: Float64Array,
  times: readonly Column[],
  stated: string | undefined,
  notes: Notes,
): ColumnUnit {
  const {
    table,
    parts: [column],
  } = selection;
  const at = { line: table.headerLine, column: column.index + 1 };
  const inHeader = column.unit && (parseUnit(column.unit) || isOtherUnit(column.unit)) ? column.unit : undefined;
  const byRow =
    unitsInCells(table, column, values, inHeader ?? stated) ??
    (inHeader ? undefined : unitsBeside(table, column, times));
  const writtenUnit = (byRow && commonUnit(selection, times, byRow, values, inHeader)) ?? column.unit;
  const unit = chooseUnit(writtenUnit, stated, at);
  if (!unit && writtenUnit && needsConversion(writtenUnit)) {
    notes.warn(
      `${quoted(writtenUnit)} is not converted, and a study counts in kW, kWh and kg: scale the series in an expression`,
      { key: "unit" },
    );
    return { unit, writtenUnit };
  }
  if (writtenUnit && (parseUnit(writtenUnit) || isOtherUnit(writtenUnit))) return { unit, writtenUnit };

  // What is said of the table as a whole may not be meant for this column, so the study's word goes before it.
  const isPrice = isMoney(writtenUnit ?? "");
  const around = unitsAround(table, column, times).filter((text) => !isPrice || parseUnit(text)!.kind === "price");
  if (isPrice && !unit && around.length === 0 && suitsName(parseUnit("EUR/kWh")!, column.name)) {
    notes.warn(
      `the numbers are in ${writtenUnit}, and were taken as prices for each kWh: set unit, such as ${writtenUnit}/MWh, to be sure`,
      { key: "unit", at },
    );
  }
  const [only] = around.length === 1 ? around : [];
  if (unit && only && scaleBetween(parseUnit(only)!, unit) !== 1) {
    notes.warn(`unit says ${stated}, which was taken, but the file mentions ${only}`, { key: "unit", at });
  } else if (!unit && around.length > 1) {
    notes.warn(
      `the file mentions ${listed(around)}, but not which is this column's, so the numbers are taken as they are: set unit`,
      { key: "unit", at },
    );
  }
  if (unit || !only) return { unit, writtenUnit };
  notes.add(`the unit ${only} is the one that the file gives for the whole table`);
  return { unit: parseUnit(only), writtenUnit: only };
}

/** Signs beside the numbers. A currency alone is for each of what the header or the study says that it buys. */
function unitsInCells(
  table: Table,
  column: Column,
  values: Float64Array,
  known: string | undefined,
): RowUnits | undefined {
  const hasSign = (row: Row, index: number): boolean =>
    /[^-\d.,]/.test(String(row[column.index])) &&
    !Number.isNaN(values[index]) &&
    parseAmount(row[column.index]) !== undefined;
  if (!table.rows.some(hasSign)) return undefined;
  const unit = parseUnit(known ?? "");
  const per =
    unit?.kind === "price" ? unit.label.split("/")[1] : unit?.perRow && known === column.unit ? unit.label : undefined;
  const of = (row: Row): string | undefined => {
    const sign = parseAmount(row[column.index])?.sign;
    if (!sign || !isMoney(sign) || !per) return sign;
    return parseUnit(`${sign}/${per}`) ? `${sign}/${per}` : undefined;
  };
  return { column, of };
}

const unitColumns = oncePerTable((table): Column[] => {
  // A lone W is a German meter's flag for a true value, unless the header says that it is a unit.
  const isUnit = (cell: string): boolean => cell.length > 1 && (parseUnit(cell) !== undefined || isOtherUnit(cell));
  return table.columns.filter((each) => {
    const cells = sampleOf(table, each).map(String);
    return (
      UNIT_NAME.test(each.name) || (cells.length > 0 && cells.every(isUnit) && cells.some((cell) => /[w/]/i.test(cell)))
    );
  });
});

/** A column of units that can only mean this one: the next, or the only one beside the only column of values. */
function unitsBeside(table: Table, column: Column, times: readonly Column[]): RowUnits | undefined {
  const holdsValues = (each: Column | undefined): boolean =>
    each !== undefined && each.name !== "" && !times.includes(each) && sampleOf(table, each).some(holdsNumber);
  const candidates = unitColumns(table);
  const isAlone = !table.columns.some((each) => each !== column && holdsValues(each));
  const at = (index: number): Column | undefined => table.columns.find((each) => each.index === index);
  const leads = candidates[0] !== undefined && !holdsValues(at(candidates[0].index - 1));
  const beside =
    candidates.find(({ index }) => index === column.index + (leads ? -1 : 1)) ??
    candidates.find(({ index }) => isAlone || index === column.index + 1);
  return (
    beside && { column: beside, of: (row) => (isGapMark(row[beside.index]) ? undefined : String(row[beside.index])) }
  );
}

/** The unit of the first row that has one, or the header's. Other rows are scaled to it, or refused. */
function commonUnit(
  selection: Selection,
  times: readonly Column[],
  byRow: RowUnits,
  values: Float64Array,
  inHeader: string | undefined,
): string | undefined {
  const { table } = selection;
  const scales = new Map<string, number | undefined>();
  let common: string | undefined;
  for (const [index, row] of table.rows.entries()) {
    const text = Number.isNaN(values[index]) ? undefined : byRow.of(row);
    if (text === undefined) continue;
    // A header such as "Price per kWh" leaves the money open.
    common ??=
      inHeader &&
      !inHeader.startsWith("currency/") &&
      !(isMoney(text) || (parseUnit(text)?.kind === "price" && parseUnit(inHeader)?.perRow))
        ? inHeader
        : text;
    if (!scales.has(text)) {
      const [from, to] = [parseUnit(text), parseUnit(common)];
      scales.set(
        text,
        from && to ? scaleBetween(from, to) : text.toLowerCase() === common.toLowerCase() ? 1 : undefined,
      );
    }
    const scale = scales.get(text);
    if (scale === undefined) {
      const cause = `the unit changes from ${quoted(common)} to ${quoted(text)}`;
      const at = placeOf(table, index, byRow.column.index);
      const label = findSortingLabel(selection, times, byRow.of);
      throw label ? new MixedRowsError(cause, label, at) : new DataError(`${cause}: give the column one unit`, { at });
    }
    values[index]! *= scale;
  }
  return common;
}

/** Units that the file gives for a whole table: in a label that every row has, or in the lines above the header. */
function unitsAround(table: Table, column: Column, times: readonly Column[]): string[] {
  if (table.format.name !== "table") return [];
  const inLabels = table.columns.flatMap((each) => {
    const [first] = sampleOf(table, each);
    if (each === column || times.includes(each) || typeof first !== "string" || holdsNumber(first) || first.length < 2)
      return [];
    const texts = new Set(table.rows.map((row) => String(row[each.index] ?? "")));
    return texts.size > 20 ? [] : [...texts].flatMap((text) => splitHeader(text).unit ?? []);
  });
  const suits = (text: string): boolean => {
    const unit = parseUnit(text);
    return unit !== undefined && suitsName(unit, [column.name, ...column.otherNames].join(" "));
  };
  const found =
    [inLabels, ...table.titles.map(unitsInTitle)]
      .map((units) => units.filter(suits))
      .find((units) => units.length > 0) ?? [];
  return [...new Map(found.map((text) => [parseUnit(text)!.label, text])).values()];
}
