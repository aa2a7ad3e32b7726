import { Builder, type ColumnOptions, type Name } from "../milp/builder.ts";
import { type Linear, Sum } from "../milp/linear.ts";

/** About what fits the solver's 2 GiB. */
export const MAX_ROWS_AND_COLUMNS = 3_000_000;

/** Whose a column is. Its cost is booked to them, and messages name them. */
export interface Owner {
  readonly name: string;
  /** `sale` is a technology's own meter. `import`, `export` and `unmet` are a carrier's. */
  readonly role: "technology" | "sale" | "carrier" | "import" | "export" | "unmet";
  /** Of an import: the part of the bill, where it is not the energy itself. */
  readonly part?: "tiers" | "peak" | "standing";
}

/** A column's place in time is its step, or one of these. This one is decided before anything runs. */
export const DESIGN = -1;
/** A column that many steps read and that any of them may move, such as a charged peak. */
export const SHARED = -2;
/** A column that carries a store's level from one period to another. */
export const LINK = -3;

/** The program that a design and its operations are written on, with each column's owner and place in time. */
export class Sheet {
  readonly rows = new Builder(MAX_ROWS_AND_COLUMNS);
  readonly owners: Owner[] = [];
  readonly places: number[] = [];
  private owner: Owner = { name: "", role: "technology" };

  /** Each column that `write` makes is this owner's. */
  as<T>(owner: Owner, write: () => T): T {
    const outer = this.owner;
    this.owner = owner;
    const written = write();
    this.owner = outer;
    return written;
  }

  column(name: Name, place: number, options?: ColumnOptions): Linear {
    this.owners.push(this.owner);
    this.places.push(place);
    return this.rows.column(name, options);
  }
}

/** A component writes rows straight to the program, and columns only through a hub, which records whose they are. */
export type Rows = Pick<Builder, "atMost" | "atLeast" | "equal" | "equalRow" | "neverTogether" | "rowCount">;

/** Yearly sums by name, each made when it is first asked for. */
export class Totals extends Map<string, Sum> {
  of(name: string): Sum {
    if (!this.has(name)) this.set(name, new Sum());
    return this.get(name)!;
  }

  sums(): Map<string, Linear> {
    return new Map([...this].map(([name, sum]) => [name, sum.total()]));
  }
}
