import { gunzipSync, gzipSync } from "node:zlib";
import type { Model, OperationModel } from "../../model/model.ts";
import type { Running, Storage } from "../../system/system.ts";
import { readCosts } from "./design.ts";
import {
  type Bills,
  type CostsBy,
  DISPATCH_FORMAT_VERSION,
  type Dispatch,
  type DispatchFlow,
  dispatchSchema,
  type Energy,
} from "./dispatch.ts";
import { NOISE, readFlows, yearlyEnergy } from "./flows.ts";
import type { StepPrices } from "./step-prices.ts";

export interface Readout {
  readonly energy: Energy;
  readonly costsBy: CostsBy;
  readonly bills: Bills;
  /** For `decodeDispatch`. */
  readonly dispatch: Uint8Array;
}

/** What a solution of the whole model says beside its sizes and totals. Energy and dispatch are the first operation's. */
export function readOut(whole: Model, values: Float64Array, stepPrices?: StepPrices): Readout {
  const model = whole.operations[0]!;
  const { operation, timeline } = model;
  const { scale } = whole.problem;
  const flows = readFlows(model, values);
  const energy = yearlyEnergy(model, flows);
  const horizon = horizonOf(model);
  const levels = operation.technologies
    .filter((technology) => technology.kind === "storage")
    .map((store) => ({ technology: store.name, kwh: readLevel(model, store, horizon.periods, values) }))
    .filter(({ kwh }) => kwh.some((level) => Math.abs(level) > NOISE));

  for (const series of [...flows.map(({ kw }) => kw), ...levels.map(({ kwh }) => kwh)])
    inStudyUnits(series, scale.power);
  const dispatch: Dispatch = {
    formatVersion: DISPATCH_FORMAT_VERSION,
    ...horizon,
    stepHours: timeline.stepHours,
    periodLength: timeline.steps.periodLength,
    flows,
    levels,
    prices: stepPrices && pricesWhereFlowing(stepPrices, flows, scale.total("cost") / scale.power),
  };
  // A copy, since a message to another thread would take zlib's whole buffer along.
  return { energy, ...readCosts(whole, values), dispatch: new Uint8Array(gzipSync(JSON.stringify(dispatch))) };
}

export function decodeDispatch(bytes: Uint8Array): Dispatch {
  return dispatchSchema.parse(JSON.parse(gunzipSync(bytes).toString()));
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
