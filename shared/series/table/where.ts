import type { Cell } from "../cells/grid.ts";
import { DataError, listed, quoted } from "../notes.ts";
import type { FileSeries } from "../types.ts";
import { columnsNamed } from "./columns.ts";
import { type Column, type Table, withRows } from "./table.ts";

const tidy = (cell: Cell | undefined): string =>
  String(cell ?? "")
    .normalize("NFKC")
    .toLowerCase()
    .trim();

/** A column's different texts, in the order in which they first come. */
export function textsOf(table: Table, { index }: Column): string[] {
  const cells = new Set<Cell | undefined>();
  for (const row of table.rows) cells.add(row[index]);
  return [...new Set([...cells].map((cell) => String(cell ?? "")))];
}

/**
 * The rows whose cells begin with the texts that `where` gives. With `whole`, a text that is all of some cell takes only
 * such cells, so that "sensor.energy" can be had without "sensor.energy_2".
 */
export function selectRows(table: Table, where: FileSeries["where"], whole: boolean): Table {
  let selected = table;
  for (const [name, given] of Object.entries(where ?? {})) {
    const column = columnsNamed([table], name)[0]?.parts[0];
    if (!column) {
      const names = listed(table.columns.map((each) => each.name).filter(Boolean));
      throw new DataError(`there is no column ${quoted(name)} for where. There are: ${names}`, {
        key: "where",
        at: { line: table.headerLine, column: 1 },
      });
    }
    const texts = textsOf(selected, column);
    const kept = new Set(
      [given].flat().flatMap((wanted) => {
        const same = texts.filter((text) => tidy(text) === tidy(wanted));
        return whole && same.length > 0 ? same : texts.filter((text) => tidy(text).startsWith(tidy(wanted)));
      }),
    );
    if (kept.size === 0) {
      throw new DataError(
        `no row's ${quoted(column.name)} begins with ${[given].flat().map(quoted).join(" or ")}. It holds ${listed(texts)}`,
        {
          key: "where",
          at: { line: table.headerLine, column: column.index + 1 },
        },
      );
    }
    selected = withRows(selected, (row) => kept.has(String(row[column.index] ?? "")));
  }
  return selected;
}
