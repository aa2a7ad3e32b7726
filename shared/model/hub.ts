import { Builder, type ColumnOptions, type Name } from "../milp/builder.ts";
import { type Linear, Sum } from "../milp/linear.ts";
import { isZero, type Profile } from "../system/profile.ts";
import type { System } from "../system/system.ts";
import type { Steps, Timeline } from "../time/timeline.ts";
import { Balance, type Flow } from "./balance.ts";
import type { Commitment } from "./commitment.ts";
import { usefulFlows } from "./reach.ts";

/** For each on/off unit, 1 in each switching step in which it is on. A second mode's steps follow the first's. */
export type Hours = Readonly<Record<string, Int8Array>>;

/** Ways to write the same components for another purpose. With none, the model is the study's own. */
export interface Formulation {
  /** Lets balances be missed: by up to the demand and by any surplus, or by any amount. */
  readonly slack?: "demand" | "any";
  /** Leaves out all operation: only sizes, their costs and their limits remain. */
  readonly sizesOnly?: boolean;
  /** For these on/off units, adds rows that cut off cycling within a step. They hold up to the whole size given. */
  readonly covered?: Readonly<Record<string, number>>;
  /** Holds what is newly built of any technology with a maximum to this. The columns stay the same. */
  readonly largest?: number;
  /** Technologies that are not built, and so need no operation. */
  readonly without?: readonly string[];
  /** Fixes when every on/off unit is on. One that is not listed stays off. */
  readonly hours?: Hours | undefined;
}

/** An output that several part-load lines cap. */
export interface Curve {
  readonly unit: string;
  readonly steps: Steps;
  readonly output: Flow;
  linesAt(step: number): Linear[];
  /** Its own carrier, and then those that are made in a ratio to it. */
  readonly followers: readonly { readonly carrier: string; shareAt(step: number): number }[];
}

/** The place in time of a column that holds for the whole year: a size, or a choice to build. */
export const DESIGN = -1;
/** The place in time of a column that links periods. */
export const LINK = -2;

/** About what fits the solver's 2 GiB. */
export const MAX_ROWS_AND_COLUMNS = 3_000_000;

/** A model in the making: what components write their columns, rows, flows and costs to. */
export class Hub {
  readonly rows = new Builder(MAX_ROWS_AND_COLUMNS);
  readonly steps: Steps;
  readonly costs = { investment: new Sum(), maintenance: new Sum(), operation: new Sum() };
  readonly impacts = new Map<string, Sum>();
  readonly balances: ReadonlyMap<string, Balance>;
  readonly commitments = new Map<string, Commitment>();
  readonly curves: Curve[] = [];
  /** The columns of peaks that are charged for. Their place is LINK, though any one step may raise them. */
  readonly peaks: number[] = [];
  readonly usefulFlows: ReturnType<typeof usefulFlows>;
  /** For each column: its step, DESIGN or LINK. Switching steps that are not `steps` are counted on after them. */
  readonly places: number[] = [];

  constructor(
    readonly system: System,
    readonly timeline: Timeline,
    readonly formulation: Formulation,
  ) {
    this.steps = timeline.steps;
    this.usefulFlows = usefulFlows(system);
    this.balances = new Map(system.carriers.map(({ name }) => [name, new Balance()]));
  }

  column(name: Name, place: number, options?: ColumnOptions): Linear {
    this.places.push(place);
    return this.rows.column(name, options);
  }

  /** One column for each step. */
  flow(label: string, steps: Steps = this.steps, options?: ColumnOptions): Flow {
    const offset = steps === this.steps ? 0 : this.steps.count;
    return Array.from({ length: steps.count }, (_, step) => this.column([label, step], offset + step, options));
  }

  /** A flow of an on/off unit, as the balances see it. */
  onBalanceSteps(flow: Flow, steps: Steps): Flow {
    if (steps === this.steps) return flow;
    return Array.from({ length: this.steps.count }, (_, step) => flow[this.timeline.switchingStep(step)]!);
  }

  balance(carrier: string): Balance {
    return this.balances.get(carrier)!;
  }

  /** Adds `rate` for each kWh of a flow to a yearly total. */
  countEnergy(total: Sum, flow: Flow, rate: Profile, sign = 1): void {
    this.countEach(total, flow, this.steps, rate, sign * this.timeline.stepHours);
  }

  /** Adds `factor × rate × amount` to a yearly total, each time that a step occurs. */
  countEach(total: Sum, amounts: Flow, steps: Steps, rate: Profile, factor = 1): void {
    if (isZero(rate)) return;
    const rateAt = steps.sample(rate);
    amounts.forEach((amount, step) => {
      total.add(amount, factor * steps.occurrences(step) * rateAt(step));
    });
  }

  impact(name: string): Sum {
    const total = this.impacts.get(name) ?? new Sum();
    this.impacts.set(name, total);
    return total;
  }
}
