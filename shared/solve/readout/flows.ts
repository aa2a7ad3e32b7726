import { DUMP, EXPORT, IMPORT, type Party, SHORT, SURPLUS, UNMET } from "../../model/balance.ts";
import type { OperationModel } from "../../model/model.ts";
import { givenBy } from "../../system/system.ts";
import type { DispatchFlow, Energy } from "./dispatch.ts";

/** kW or kWh under this are the solver's rounding. */
export const NOISE = 1e-9;

const ROLES = new Map<string, DispatchFlow["role"]>([
  [IMPORT, "import"],
  [EXPORT, "export"],
  [DUMP, "dump"],
  [UNMET, "unmet"],
  // Only a given design's run misses its balances.
  [SHORT, "unmet"],
  [SURPLUS, "dump"],
]);

/** Every flow into and out of each carrier that is not 0 throughout. */
export function readFlows(model: OperationModel, values: Float64Array): DispatchFlow[] {
  const { operation, timeline, sales } = model;
  const flows: DispatchFlow[] = [];
  const add = (label: Omit<DispatchFlow, "kw">, at: (step: number) => number): void => {
    const kw = Array.from({ length: timeline.steps.count }, (_, step) => at(step));
    if (!kw.some((value) => Math.abs(value) > NOISE)) return;
    const same = flows.find(
      ({ carrier, role, technology }) => !technology && carrier === label.carrier && role === label.role,
    );
    if (same) same.kw = same.kw.map((value, step) => value + kw[step]!);
    else flows.push({ ...label, kw });
  };
  const soldCarriers = new Map(operation.technologies.map((technology) => [technology.name, givenBy(technology)[0]]));

  for (const { name: carrier, demand } of operation.carriers) {
    const { givers, takers } = model.balances.get(carrier)!;
    const labelOf = ({ owner }: Party, role: "given" | "taken") =>
      ROLES.has(owner) ? { carrier, role: ROLES.get(owner)! } : { carrier, role, technology: owner };
    add({ carrier, role: "demand" }, timeline.steps.sample(demand));
    for (const giver of givers) {
      // The balance sees only what is left after a technology's own sales.
      const sold = soldCarriers.get(giver.owner) === carrier ? sales.get(giver.owner) : undefined;
      add(labelOf(giver, "given"), (step) => giver.flow[step]!.valueIn(values) + (sold?.[step]?.valueIn(values) ?? 0));
      if (sold) add({ carrier, role: "sold", technology: giver.owner }, (step) => sold[step]!.valueIn(values));
    }
    for (const taker of takers) add(labelOf(taker, "taken"), (step) => taker.flow[step]!.valueIn(values));
  }
  return flows;
}

/** Adds a share of each flow's kWh a year. */
export function addEnergy(
  energy: Energy,
  { timeline: { steps, stepHours } }: OperationModel,
  flows: readonly DispatchFlow[],
  share: number,
): void {
  const plus = (sums: object = {}, key: string, kwh: number): number =>
    kwh + (Object.hasOwn(sums, key) ? (sums as Record<string, number>)[key]! : 0);
  for (const { carrier, role, technology, kw } of share > 0 ? flows : []) {
    const kwh = share * stepHours * kw.reduce((sum, value, step) => sum + value * steps.occurrences(step), 0);
    const known = Object.hasOwn(energy, carrier) ? energy[carrier] : undefined;
    const others = known?.[role] as Record<string, number> | undefined;
    const sum =
      technology === undefined ? plus(known, role, kwh) : { ...others, [technology]: plus(others, technology, kwh) };
    energy[carrier] = { ...known, [role]: sum };
  }
}
