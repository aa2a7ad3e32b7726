import { gunzipSync, gzipSync } from "node:zlib";
import type { Model, OperationModel } from "../../model/model.ts";
import { withoutStage } from "../../system/outlook.ts";
import type { Running, Storage } from "../../system/system.ts";
import { readYearly, type Yearly } from "../outlook/weigh.ts";
import { CostBook } from "./design.ts";
import {
  type Bills,
  type CostsBy,
  DISPATCH_FORMAT_VERSION,
  type Dispatch,
  type DispatchFlow,
  dispatchSchema,
  type Energy,
  type Which,
} from "./dispatch.ts";
import { addEnergy, NOISE, readFlows } from "./flows.ts";
import type { StepPrices } from "./step-prices.ts";

export interface Readout {
  readonly energy: Energy;
  readonly costsBy: CostsBy;
  readonly bills: Bills;
  /** For `decodeDispatch`. */
  readonly dispatch: Uint8Array;
}

/** A year's digits take several times as long at the default level, for a few percent. */
const QUICK = { level: 4 };

/** Gathers what a solution says beside its sizes, from the whole model or from one operation's after another. */
export class Reader {
  /** Each operation's own year. */
  readonly runs: Yearly[] = [];
  private readonly costs = new CostBook();
  private readonly energy: Energy = {};
  /** As text, which takes a fraction of the memory. */
  private readonly dispatches: string[] = [];

  /** The prices are the first operation's. */
  constructor(private readonly stepPrices: StepPrices | undefined) {}

  add(whole: Model, values: Float64Array): void {
    if (this.runs.length === 0) this.costs.addPlant(whole, values);
    for (const model of whole.operations) {
      const { standsFor, weight } = model.operation;
      const flows = flowsOf(model, values);
      // Energy is weighed as impacts are.
      addEnergy(this.energy, model, flows, standsFor?.impactWeight ?? weight);
      const prices = this.runs.length === 0 ? this.stepPrices : undefined;
      this.dispatches.push(JSON.stringify(dispatchOf(whole, model, flows, values, prices)));
      this.costs.addOperation(whole, model, values);
      this.runs.push(readYearly(whole.problem, model, values));
    }
  }

  /** `realYear` has each operation's `packedDispatch` from the full-year check. */
  read(realYear: readonly (string | undefined)[] = []): Readout {
    const [first, ...others] = this.dispatches.map((each, at) =>
      withEntry(each, "realYear", realYear[at] && `"${realYear[at]}"`),
    );
    const text = withEntry(first!, "others", others.length > 0 ? `[${others.join()}]` : undefined);
    // A copy, since a message to another thread would take zlib's whole buffer along.
    return { energy: this.energy, ...this.costs.read(), dispatch: new Uint8Array(gzipSync(text, QUICK)) };
  }
}

/** An object's JSON with one more entry. */
function withEntry(object: string, key: string, json: string | undefined): string {
  return json === undefined ? object : `${object.slice(0, -1)},"${key}":${json}}`;
}

/** One operation's dispatch, to be kept within another's. */
export function packedDispatch(whole: Model, model: OperationModel, values: Float64Array): string {
  const dispatch = dispatchOf(whole, model, flowsOf(model, values), values, undefined);
  return gzipSync(JSON.stringify(dispatch), QUICK).toString("base64");
}

function flowsOf(model: OperationModel, values: Float64Array): DispatchFlow[] {
  return readFlows(model, values).map((flow) =>
    flow.technology === undefined ? flow : { ...flow, technology: withoutStage(flow.technology) },
  );
}

function dispatchOf(
  { problem: { scale } }: Model,
  model: OperationModel,
  flows: DispatchFlow[],
  values: Float64Array,
  stepPrices: StepPrices | undefined,
): Dispatch {
  const { operation, timeline } = model;
  const { futures = [], year } = operation.standsFor ?? {};
  const horizon = horizonOf(model);
  const levels = operation.technologies
    .filter((technology) => technology.kind === "storage")
    .map((store) => ({ technology: withoutStage(store.name), kwh: readLevel(model, store, horizon.periods, values) }))
    .filter(({ kwh }) => kwh.some((level) => Math.abs(level) > NOISE));

  for (const series of [...flows.map(({ kw }) => kw), ...levels.map(({ kwh }) => kwh)])
    inStudyUnits(series, scale.power);
  return {
    formatVersion: DISPATCH_FORMAT_VERSION,
    ...(futures.length > 0 && { futures: [...futures] }),
    stage: year,
    ...horizon,
    stepHours: timeline.stepHours,
    periodLength: timeline.steps.periodLength,
    flows,
    levels,
    prices: stepPrices && pricesWhereFlowing(stepPrices, flows, scale.total("cost") / scale.power),
  };
}

/** Absent if there is no such future or stage. */
export function decodeDispatch(bytes: Uint8Array, { future, stage }: Which = {}): Dispatch | undefined {
  const { others = [], ...first } = dispatchSchema.parse(JSON.parse(gunzipSync(bytes).toString()));
  return [first, ...others].find(
    (each) => (future === undefined || each.futures?.includes(future)) && (stage === undefined || each.stage === stage),
  );
}

/** How the design runs over every real step, if that is known. */
export function realYearOf(dispatch: Dispatch): Dispatch | undefined {
  if (dispatch.realYear !== undefined) return decodeDispatch(Buffer.from(dispatch.realYear, "base64"));
  return dispatch.basis.endsWith("Days") ? undefined : dispatch;
}

/** Where nothing flows, any dual would do. The last digits are those of the costs that break ties. */
function pricesWhereFlowing(prices: StepPrices, flows: readonly DispatchFlow[], unit: number): Dispatch["prices"] {
  return Object.entries(prices).flatMap(([carrier, duals]) => {
    const own = flows.filter((flow) => flow.carrier === carrier);
    const perKwh = Array.from(duals, (dual, step) =>
      Number.isNaN(dual) || own.every(({ kw }) => kw[step] === 0)
        ? null
        : Number((Math.round(dual * 1e5) * 1e-5 * unit).toPrecision(5)),
    );
    return own.length > 0 ? { carrier, perKwh } : [];
  });
}

function horizonOf({ operation: { time }, timeline }: OperationModel): Pick<Dispatch, "basis" | "periods" | "weights"> {
  const { steps, order, dayGroups } = timeline;
  const evenly = (basis: Dispatch["basis"], periods: readonly number[]) => ({
    basis,
    periods: [...periods],
    weights: periods.map(() => time.weight),
  });
  if (steps.isChronological) return evenly("everyStep", [0]);
  if (order) return evenly(dayGroups ? "linkedDays" : "linkedPeriods", order);
  if (dayGroups) {
    const periods: number[] = [];
    for (const [typical, days] of dayGroups.entries()) for (const day of days) periods[day] = typical;
    return evenly("independentDays", periods);
  }
  const periods = [...Array(steps.count / steps.periodLength).keys()];
  const weights = periods.map((period) => steps.occurrences(period * steps.periodLength));
  return { basis: "independentPeriods", periods, weights };
}

/** A linked period's columns follow its highest occurrence. One that opens `depth` lower stays depth × retention lower. */
function readLevel(
  { timeline, levels }: OperationModel,
  store: Running<Storage>,
  periods: readonly number[],
  values: Float64Array,
): number[] {
  const { periodLength, sample } = timeline.steps;
  const { level: highest, depths } = levels.get(store.name) ?? {};
  const lossPerHour = sample(store.lossPerHour);
  return periods.flatMap((period, occurrence) => {
    let depth = depths?.[occurrence]?.valueIn(values) ?? 0;
    return Array.from({ length: periodLength }, (_, offset) => {
      const step = period * periodLength + offset;
      depth *= (1 - lossPerHour(step)) ** timeline.stepHours;
      return (highest?.[step]?.valueIn(values) ?? 0) - depth;
    });
  });
}

/** Digits past the tenth are below the solver's tolerances, and would double what is stored. */
function inStudyUnits(series: number[], unit: number): void {
  series.forEach((value, step) => {
    series[step] = Math.abs(value) > NOISE ? Number((value * unit).toPrecision(10)) : 0;
  });
}
