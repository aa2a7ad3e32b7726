import type { ColumnOptions, Name } from "../milp/builder.ts";
import { Linear, type Sum } from "../milp/linear.ts";
import { isZero, type Profile } from "../system/profile.ts";
import type { Scale } from "../system/system.ts";
import type { Steps, Timeline } from "../time/timeline.ts";
import { Balance, type Flow, IMBALANCE } from "./balance.ts";
import type { DesignColumns } from "./design.ts";
import { type Operation, timelineOf } from "./operation.ts";
import { type Owner, type Rows, SHARED, type Sheet, Totals } from "./sheet.ts";

/** A commitment schedule: the value of each of an operation's whole-number choices, by the choices' label. */
export type Schedule = Readonly<Record<string, Int8Array>>;

/** How an operation is written. With none of these keys, it is the study's own. */
export interface Formulation {
  /** Lets balances be missed: by up to the demand and by any surplus, or by any amount. */
  readonly slack?: "demand" | "any";
  /** Relaxes on/off, or fixes every choice by a schedule for each operation. A choice that a schedule lacks is 0. */
  readonly choices?: "relaxed" | readonly Schedule[];
  /**
   * Rules that seldom bind, and are kept only in part, which leaves a smaller relaxation. `links` holds linked stores to
   * their size on only some days, and `lines` holds a line to its size on the mean of a few steps.
   */
  readonly thinned?: readonly ("links" | "lines")[];
}

/** Whether a unit is on in each step, in one of its modes. */
export interface Commitment {
  /** 1 while it is on. Absent where nothing depends on that but through `sizeOn`. */
  readonly on?: Flow | undefined;
  /** size × on. */
  readonly sizeOn: Flow;
  /** In each step, the row `sizeOn ≤ largest size × on`, where both are columns. */
  readonly onRows?: readonly number[];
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

/** In a model with slack: by how much a rule is broken at one time. */
export interface Breach {
  /** As the subject of a sentence, such as "the limit feedIn". */
  readonly rule: string;
  /** The kWh or kW that one of the solver's is, in the rule's own terms. */
  readonly unit: number;
  readonly amount: Linear;
  /** The kWh a year that one unit of it stands for. */
  readonly weight: number;
  when(): string;
  /** Present where it is demand of this carrier that goes unserved. */
  readonly carrier?: string;
}

/** Where a demand and a rule cannot both be met, the rule gives way, so that it is the one that gets named. */
const RULE_WEIGHT = 0.1;

/** Where an operation stands in a program. */
export interface OperationColumns {
  readonly operation: Operation;
  readonly timeline: Timeline;
  readonly columns: readonly number[];
  readonly balances: ReadonlyMap<string, Balance>;
  /** By label: whatever a schedule fixes. */
  readonly choices: ReadonlyMap<string, Flow>;
  /** By on/off unit, for each of its modes. */
  readonly commitments: ReadonlyMap<string, readonly Commitment[]>;
  readonly curves: readonly Curve[];
  /** By store. A linked period that opens `depths[occurrence]` lower than its highest occurrence stays lower. */
  readonly levels: ReadonlyMap<string, { readonly level: Flow; readonly depths?: readonly Linear[] | undefined }>;
  /** What each technology with a tariff of its own sells. */
  readonly sales: ReadonlyMap<string, Flow>;
  readonly breaches: readonly Breach[];
  /** Of the limits over the year that are no budgets. */
  readonly limitRows: ReadonlyMap<string, readonly number[]>;
}

/** The place in time of the first of some steps. Switching steps that are not the balances' own are counted on after those. */
export function firstPlaceOf(timeline: Timeline, steps: Steps): number {
  return steps === timeline.steps ? 0 : timeline.steps.count;
}

/** One operation in the making: what components write their columns, rows, flows and costs to. */
export class Hub implements OperationColumns {
  readonly rows: Rows;
  readonly timeline: Timeline;
  readonly steps: Steps;
  readonly columns: number[] = [];
  /** `cost`, each impact, each budget and the imbalance. */
  readonly totals = new Totals();
  readonly cost = this.totals.of("cost");
  readonly balances: ReadonlyMap<string, Balance>;
  readonly choices = new Map<string, Flow>();
  readonly commitments = new Map<string, readonly Commitment[]>();
  readonly curves: Curve[] = [];
  readonly levels = new Map<string, { level: Flow; depths?: readonly Linear[] | undefined }>();
  readonly sales = new Map<string, Flow>();
  readonly breaches: Breach[] = [];
  readonly limitRows = new Map<string, readonly number[]>();

  constructor(
    private readonly sheet: Sheet,
    readonly design: DesignColumns,
    readonly operation: Operation,
    readonly scale: Scale,
    readonly slack: Formulation["slack"],
    /** What is known of the choices: that on/off is relaxed, or their values. */
    readonly decided: "relaxed" | Schedule | undefined,
    readonly thinned: NonNullable<Formulation["thinned"]>,
  ) {
    this.rows = sheet.rows;
    this.timeline = timelineOf(operation);
    this.steps = this.timeline.steps;
    this.balances = new Map(operation.carriers.map(({ name }) => [name, new Balance()]));
  }

  as<T>(owner: Owner, write: () => T): T {
    return this.sheet.as(owner, write);
  }

  /** `place` is a step, SHARED or LINK. Its name must be its own: that is how it is found in another formulation. */
  column(name: Name, place: number, options?: ColumnOptions): Linear {
    const column = this.sheet.column(name, place, options);
    this.columns.push(column.columns[0]!);
    return column;
  }

  /** One column for each step. */
  flow(label: string, steps: Steps = this.steps, options?: ColumnOptions): Flow {
    const offset = firstPlaceOf(this.timeline, steps);
    return Array.from({ length: steps.count }, (_, step) => this.column([label, step], offset + step, options));
  }

  /** A yes or no in each step, or one for the whole year. Under a schedule they are constants. */
  choose(label: string, steps: Steps | "once"): Flow {
    const { decided } = this;
    const binary = { upper: 1, integer: decided !== "relaxed" };
    const count = steps === "once" ? 1 : steps.count;
    let choices: Flow;
    if (typeof decided === "object") {
      const values = Object.hasOwn(decided, label) ? decided[label] : undefined;
      choices = Array.from({ length: count }, (_, step) => Linear.of(values?.[step] ?? 0));
    } else choices = steps === "once" ? [this.column(label, SHARED, binary)] : this.flow(`${label}.on`, steps, binary);
    this.choices.set(label, choices);
    return choices;
  }

  /** A yes or no for the whole year: the design's decision of that name, or else a choice of this operation's. */
  decideOrChoose(name: string): Linear {
    return this.design.decisions.get(name) ?? this.choose(name, "once")[0]!;
  }

  /** The slack for one row of a rule, which keeps an LP feasible at any sizes. It is 0 in the study's own model. */
  breach(name: Name, place: number, breach: Omit<Breach, "amount">): Linear {
    if (!this.slack) return Linear.zero;
    const amount = this.column(name, place);
    this.totals
      .of(IMBALANCE)
      .add(amount, (breach.weight || this.timeline.stepHours) * (breach.carrier ? 1 : RULE_WEIGHT));
    this.breaches.push({ ...breach, amount });
    return amount;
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
}
