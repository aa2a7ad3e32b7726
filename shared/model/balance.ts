import { type Linear, Sum } from "../milp/linear.ts";

/** kW in each step. */
export type Flow = readonly Linear[];

export function sumOf(flows: readonly Flow[]): Flow {
  return flows.reduce((sum, flow) => sum.map((power, step) => power.plus(flow[step]!)));
}

export interface Party {
  /** A technology's name, or one of the words below, which no name can be. */
  readonly owner: string;
  readonly flow: Flow;
}

export const IMPORT = "@import";
export const EXPORT = "@export";
export const DUMP = "@dump";
/** Demand that goes unserved at its `unmetPrice`. SHORT is what a model with slack misses beyond that. */
export const UNMET = "@unmet";
export const SHORT = "@short";
export const SURPLUS = "@surplus";

/** The total of kWh by which balances are missed, in a model with slack. No impact can have this name. */
export const IMBALANCE = "@imbalance";

/** Who gives to one carrier and who takes from it. */
export class Balance {
  readonly givers: Party[] = [];
  readonly takers: Party[] = [];
  /** For some on/off givers, at most the share of each step in which they are off. */
  readonly idleShares: Party[] = [];

  /** The row that closes it in each step, where anything can flow. */
  readonly rows: (number | undefined)[] = [];

  give(owner: string, flow: Flow): this {
    this.givers.push({ owner, flow });
    return this;
  }

  take(owner: string, flow: Flow): this {
    this.takers.push({ owner, flow });
    return this;
  }

  /** What an owner gives or takes, if anything. */
  flowOf(owner: string, side: "givers" | "takers"): Flow | undefined {
    return this[side].find((party) => party.owner === owner)?.flow;
  }

  given(step: number, except?: string): Linear {
    return sumAt(this.givers, step, except);
  }

  taken(step: number): Linear {
    return sumAt(this.takers, step);
  }
}

function sumAt(parties: readonly Party[], step: number, except?: string): Linear {
  const sum = new Sum();
  for (const { owner, flow } of parties) if (owner !== except) sum.add(flow[step]!);
  return sum.total();
}
