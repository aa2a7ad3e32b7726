import { ProgramTooLargeError } from "../milp/builder.ts";
import { Linear, Sum } from "../milp/linear.ts";
import { minimising, type Program, withRows } from "../milp/program.ts";
import { impactsOf, type Limit, type Objective, type System, type Technology } from "../system/system.ts";
import { makeTimeline, type Timeline } from "../time/timeline.ts";
import type { Balance } from "./balance.ts";
import { addCarrier } from "./carrier.ts";
import type { Commitment } from "./commitment.ts";
import { addConverter } from "./converter.ts";
import { type Curve, type Formulation, Hub, MAX_ROWS_AND_COLUMNS } from "./hub.ts";
import { addLine, addLineSize } from "./line.ts";
import { addNetworkSupply } from "./meter.ts";
import { addSize, type Size } from "./size.ts";
import { addSource } from "./source.ts";
import { addStorage } from "./storage.ts";

/** The total of kWh by which balances are missed, in a model with slack. No impact can have this name. */
export const IMBALANCE = "@imbalance";

/** The total that an objective's `mix` describes. */
export const MIX = "@mix";

class ModelTooLargeError extends Error {
  override readonly name = "ModelTooLargeError";
}

/** A system as a MILP with no objective yet, and the way back from its columns to the study's names. */
export interface Model {
  readonly system: System;
  readonly timeline: Timeline;
  readonly program: Program;
  /** Each column's place in time: see `Hub.places`. The design's columns come first. */
  readonly places: Int32Array;
  readonly peaks: readonly number[];
  readonly sizes: ReadonlyMap<string, Size>;
  readonly balances: ReadonlyMap<string, Balance>;
  readonly commitments: ReadonlyMap<string, Commitment>;
  readonly curves: readonly Curve[];
  readonly costs: Readonly<Record<"investment" | "maintenance" | "operation", Linear>>;
  /** What an objective or a cap can name: `cost`, each impact and IMBALANCE. */
  readonly totals: ReadonlyMap<string, Linear>;
}

export function buildModel(system: System, formulation: Formulation = {}): Model {
  try {
    return assemble(new Hub(system, makeTimeline(system), formulation));
  } catch (error) {
    if (!(error instanceof ProgramTooLargeError)) throw error;
    throw new ModelTooLargeError(
      `the model is past the limit of ${MAX_ROWS_AND_COLUMNS} rows and columns that fit the solver's 2 GiB; ` +
        "raise time.stepHours, set time.typicalDays, or use fewer technologies",
    );
  }
}

function assemble(hub: Hub): Model {
  const { system } = hub;
  for (const name of impactsOf(system.carriers)) hub.impact(name);

  const sizes = new Map(
    system.technologies.map((technology) => [
      technology.name,
      technology.kind === "line" ? addLineSize(hub, technology) : addSize(hub, technology),
    ]),
  );
  for (const limit of system.limits) addLimit(hub, limit, sizes);
  const imbalance = new Sum();
  if (!hub.formulation.sizesOnly) {
    for (const technology of system.technologies) addTechnology(hub, technology, sizes.get(technology.name)!);
    for (const carrier of system.carriers) addCarrier(hub, carrier, imbalance);
    for (const carrier of system.carriers) addNetworkSupply(hub, carrier);
  }

  const { investment, maintenance, operation } = hub.costs;
  const costs = { investment: investment.total(), maintenance: maintenance.total(), operation: operation.total() };
  const totals = new Map([["cost", Linear.sum(Object.values(costs))]]);
  for (const [name, total] of [...hub.impacts, [IMBALANCE, imbalance] as const]) totals.set(name, total.total());
  const { mix } = system.objective;
  if (mix)
    totals.set(
      MIX,
      Linear.sum(Object.entries(mix.weights).map(([name, weight]) => totals.get(name)!.times(weight))).plus(mix.offset),
    );
  const { timeline, peaks, balances, commitments, curves } = hub;
  return {
    system,
    timeline,
    program: hub.rows.build(),
    places: Int32Array.from(hub.places),
    peaks,
    sizes,
    balances,
    commitments,
    curves,
    costs,
    totals,
  };
}

function addTechnology(hub: Hub, technology: Technology, size: Size): void {
  if (size.most === 0) return;
  if (technology.kind === "source") addSource(hub, technology, size);
  else if (technology.kind === "converter") addConverter(hub, technology, size);
  else if (technology.kind === "line") addLine(hub, technology, size);
  else addStorage(hub, technology, size);
}

export function limitSum({ sizes: bySize, built }: Limit, sizes: Model["sizes"]): Linear {
  return Linear.sum([
    ...Object.entries(bySize).map(([name, coefficient]) => sizes.get(name)!.whole.times(coefficient)),
    ...Object.entries(built).map(([name, coefficient]) => sizes.get(name)!.isBuilt!.times(coefficient)),
  ]);
}

/** min ≤ Σ coefficient × size ≤ max. */
function addLimit(hub: Hub, limit: Limit, sizes: Model["sizes"]): void {
  const sum = limitSum(limit, sizes);
  if (limit.min !== undefined) hub.rows.atLeast(`${limit.name}.min`, sum, limit.min);
  if (limit.max !== undefined) hub.rows.atMost(`${limit.name}.max`, sum, limit.max);
}

/** The model's program with an objective. Its last rows are the caps, in their order. */
export function programFor({ program, totals }: Model, { minimize, caps }: Objective): Program {
  const rows = Object.entries(caps).map(([name, upper]) => ({ name: `${name}.cap`, sum: totals.get(name)!, upper }));
  return minimising(withRows(program, rows), totals.get(minimize)!);
}
