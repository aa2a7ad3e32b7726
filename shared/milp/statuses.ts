import type { Program } from "./program.ts";

/** HiGHS's own numbers, but for the first. */
export const [UNKNOWN, AT_LOWER, BASIC, AT_UPPER] = [-1, 0, 1, 2];

/**
 * Where each column and row of a program last stood in a basis, whichever part of the program was being solved. Any
 * other part can start from that. If it does not add up to a basis there, HiGHS completes it.
 */
export class Statuses {
  readonly columns: Int8Array;
  readonly rows: Int8Array;
  private readonly rowName: Program["rowName"];

  /** `earlier` is of a program with the same columns, and mostly the same rows. */
  constructor({ cost, rowLower, rowName }: Program, earlier?: Statuses) {
    this.rowName = rowName;
    const fits = earlier?.columns.length === cost.length;
    this.columns = fits ? earlier.columns : new Int8Array(cost.length).fill(UNKNOWN);
    if (fits && earlier.rows.length === rowLower.length) {
      this.rows = earlier.rows;
      return;
    }
    const tight = new Map<string, number>();
    for (const [row, status] of fits ? earlier.rows.entries() : [])
      if (status !== BASIC) tight.set(earlier!.rowName(row), status);
    this.rows = new Int8Array(rowLower.length).fill(BASIC);
    for (let row = 0; tight.size > 0 && row < rowLower.length; row++) this.rows[row] = tight.get(rowName(row)) ?? BASIC;
  }
}
