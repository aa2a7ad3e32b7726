import type { ColumnOptions, Name } from "../milp/builder.ts";
import { Linear, Sum } from "../milp/linear.ts";
import type { DesignLimit, Scale, Sizing } from "../system/system.ts";
import { DESIGN, type Owner, type Rows, type Sheet, Totals } from "./sheet.ts";

/** For some technologies, the largest whole size that is under consideration. */
export type Ceilings = Readonly<Record<string, number>>;

/** What may be built and what that costs: the small, discrete problem that is decided before anything runs. */
export interface DesignSpace {
  readonly sizings: ReadonlyMap<string, Sizing>;
  readonly limits: readonly DesignLimit[];
  /** Plant with a ceiling of 0 has no operation. An on/off unit with any other gets off-state cuts that hold under it. */
  readonly ceilings: Ceilings;
  /** Of one-way lines, where they are decided. */
  readonly directions?: GivenDesign["directions"];
  /** Present where all is decided, and only the operation is left to choose. */
  readonly given?: GivenDesign | undefined;
}

/** A design by its names, which means the same in any model of it. */
export interface GivenDesign {
  /** Existing plus new. */
  readonly sizes: Readonly<Record<string, number>>;
  /** The sites between which each one-way line with a size runs. */
  readonly directions?: Readonly<Record<string, { readonly from: string; readonly to: string }>> | undefined;
  readonly decisions?: Readonly<Record<string, number>> | undefined;
  readonly sums?: Readonly<Record<string, number>> | undefined;
}

/** A design as a value for each of `DesignColumns.columns`, in their order. */
export type DesignPoint = readonly number[];

export interface Size {
  /** Existing plus new. A constant for plant of a fixed size. */
  readonly whole: Linear;
  readonly existing: number;
  /** The column of the new plant that stands, if any can. */
  readonly added: number | undefined;
  /** What its own stage builds, the money that this takes up front, and whether a cost segment is chosen for it. */
  readonly built: Linear;
  readonly invested: Linear;
  readonly chosen: Linear | undefined;
  /** 1 if anything new stands. Present only where some cost or row depends on that. */
  readonly isBuilt: Linear | undefined;
  /** The least and the most that the whole size can be while there is any plant. */
  readonly least: number;
  readonly most: number;
  readonly hasCeiling: boolean;
  /** For a line: whether it can ever be of use to send from its first site, and from its second. */
  readonly sends?: readonly [boolean, boolean];
  /** For a one-way line, the whole size as it lies from its first site and from its second. One of them is 0. */
  readonly ways?: readonly [Linear, Linear];
  /** For a one-way line whose direction is a yes or no: 1 for the way in which it runs, if it stands. */
  readonly opens?: readonly [Linear, Linear];
}

/** Where a design stands in a program. An operation reads it through `sizes` and `decisions`. */
export interface DesignColumns {
  readonly columns: readonly number[];
  readonly sizes: ReadonlyMap<string, Size>;
  /** Whatever else is decided first, such as signing a contract. */
  readonly decisions: ReadonlyMap<string, Linear>;
  /** Sums over what is newly built, which a given design's whole sizes would not tell. */
  readonly sums: ReadonlyMap<string, Linear>;
  readonly limitRows: ReadonlyMap<string, readonly number[]>;
}

/** A design in the making: what components write their first decisions and their yearly fixed costs to. */
export class DesignHub implements DesignColumns {
  readonly rows: Rows;
  readonly columns: number[] = [];
  readonly sizes = new Map<string, Size>();
  readonly decisions = new Map<string, Linear>();
  readonly sums = new Map<string, Linear>();
  readonly limitRows = new Map<string, number[]>();
  readonly costs = { investment: new Sum(), maintenance: new Sum() };
  /** What the design adds to an impact or a budget. */
  readonly totals = new Totals();
  private readonly ledgers: Pick<DesignHub, "costs" | "totals">[] = [];
  /** By one-way line, whatever the stage: the choice of its direction, and its sizes each way so far. */
  readonly courses = new Map<
    string,
    { runsForward?: Linear; ways: { ways: readonly [Linear, Linear]; isOpen: boolean }[] }
  >();

  constructor(
    private readonly sheet: Sheet,
    readonly space: DesignSpace,
    readonly scale: Scale,
  ) {
    this.rows = sheet.rows;
  }

  column(name: Name, options?: ColumnOptions): Linear {
    const column = this.sheet.column(name, DESIGN, options);
    this.columns.push(column.columns[0]!);
    return column;
  }

  /** What is paid and embodied in one stage alone. `costs` and `totals` count in every stage. */
  ledgerOf(stage: number): Pick<DesignHub, "costs" | "totals"> {
    this.ledgers[stage] ??= { costs: { investment: new Sum(), maintenance: new Sum() }, totals: new Totals() };
    return this.ledgers[stage];
  }

  /** A column that operations read by this name, or its value where the design is given. */
  decide(name: string, options?: ColumnOptions): Linear {
    const given = this.space.given?.decisions?.[name];
    const decision = given === undefined ? this.column(name, options) : Linear.of(given);
    this.decisions.set(name, decision);
    return decision;
  }

  /** A sum over what is newly built, or its value where the design is given. */
  sum(name: string, write: () => Linear): Linear {
    const { given } = this.space;
    this.sums.set(name, given ? Linear.of(given.sums?.[name] ?? 0) : write());
    return this.sums.get(name)!;
  }

  as<T>(owner: Owner, write: () => T): T {
    return this.sheet.as(owner, write);
  }
}

export function pointIn({ columns }: DesignColumns, values: ArrayLike<number>): number[] {
  return columns.map((column) => values[column]!);
}

/** Values for a program of `length` columns: the design's, and 0 for the rest. */
export function valuesAt({ columns }: DesignColumns, point: DesignPoint, length: number): Float64Array {
  const values = new Float64Array(length);
  for (const [place, column] of columns.entries()) values[column] = point[place]!;
  return values;
}
