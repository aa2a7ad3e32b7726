import { holdsNumber } from "../cells/amounts.ts";
import type { Row } from "../cells/grid.ts";
import { unitsAmidWords } from "../cells/unit-names.ts";
import { parseUnit } from "../cells/units.ts";

const UNIT_LABEL = /(?<![a-z])(unit[sée]?|uom|einheit|eenheid|enhet|unidad|unità)(?![a-z])/i;

/**
 * The units that the rows above a header name, as written. The label of a figure, as in "Contracted power (kW); 6.9",
 * gives the unit of that figure alone.
 */
export function unitsInTitle(rows: readonly Row[]): string[] {
  const found = rows.flatMap((row, line) =>
    row.slice(0, 100).flatMap((cell, index) => {
      const text = String(cell).slice(0, 300);
      const isLabelled = [row[index - 1], rows[line - 1]?.[index]].some((label) => UNIT_LABEL.test(String(label)));
      if (isLabelled && parseUnit(text)) return [text];
      const figures = [row[index - 1], row[index + 1], row.filter(Boolean).length > 1 ? rows[line + 1]?.[index] : ""];
      return figures.some(holdsNumber) || /[:=]\s*-?\d[\d.,]*$/.test(text) ? [] : unitsAmidWords(text);
    }),
  );
  return [...new Map(found.map((text) => [parseUnit(text)!.label, text])).values()];
}
