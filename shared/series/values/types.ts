import type { Row } from "../cells/grid.ts";
import type { Unit } from "../cells/units.ts";
import type { StampedRows, TimeOptions } from "../clock/instants.ts";
import type { TimeColumns } from "../clock/time-columns.ts";
import type { Place } from "../notes.ts";
import type { Selection } from "../table/columns.ts";
import type { Column } from "../table/table.ts";
import type { FileSeries } from "../types.ts";

export interface ColumnUnit {
  readonly unit: Unit | undefined;
  /** As the file writes it, whether or not it is one that hubsweep converts. */
  readonly writtenUnit: string | undefined;
}

export type ReadingOptions = TimeOptions & Pick<FileSeries, "unit" | "decimal" | "where" | "cumulative">;

/** A series' column in one of its files. */
export interface Source extends Selection {
  readonly file?: string;
}

/** The rows of that column that `where` leaves, read. */
export interface FileRows extends Source, ColumnUnit {
  /** One for each of the table's rows. NaN for a gap. */
  readonly values: Float64Array;
  readonly time: TimeColumns | undefined;
}

/** The rows of all a series' files, numbered on from one file to the next. */
export interface DatedRows extends StampedRows, ColumnUnit {
  readonly files: readonly (FileRows & { readonly time: TimeColumns })[];
  readonly values: Float64Array;
  readonly placeOfValue: (row: number) => Place;
  readonly cellsOf: (row: number) => Row;
  /** A row's cell in the column that the first file has there. */
  readonly textOf: (row: number, column: Column) => string;
}
