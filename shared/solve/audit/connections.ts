import { IMPORT } from "../../model/balance.ts";
import { connectionName, mostImported } from "../../model/tariff/bill-choices.ts";
import { withoutSite } from "../../system/system.ts";
import { NOISE } from "../readout/flows.ts";
import type { WholeSolution } from "../strategy.ts";

/** Within its gap, a search may keep a connection that nothing flows through. Such a design does not pay for it. */
export function withoutIdleConnections({ model, values }: WholeSolution): WholeSolution {
  const meters = model.operations.flatMap(({ operation, balances }) =>
    operation.carriers.flatMap((carrier) => {
      const column = model.design.decisions.get(connectionName(carrier, operation))?.columns[0];
      if (column === undefined) return [];
      const imported = balances.get(carrier.name)!.flowOf(IMPORT, "givers") ?? [];
      return { column, isUsed: imported.some((flow) => flow.valueIn(values) > NOISE) };
    }),
  );
  const mended = values.slice();
  for (const { column } of meters)
    if (!meters.some((meter) => meter.column === column && meter.isUsed)) mended[column] = 0;
  return { model, values: mended };
}

/** Where a design presses on a bound that was only assumed for an import, what to tell the user in its place. */
export function importsPastRoom({ model, values }: WholeSolution): string | undefined {
  for (const { operation, timeline, balances } of model.operations) {
    for (const carrier of operation.carriers.filter(({ name }) => operation.importRooms[name]?.isAssumed)) {
      const most = mostImported({ operation, steps: timeline.steps }, carrier);
      const max = timeline.steps.sample(carrier.import!.max ?? Number.POSITIVE_INFINITY);
      const imported = balances.get(carrier.name)!.flowOf(IMPORT, "givers")!;
      if (!imported.some((flow, step) => most(step) < max(step) && flow.valueIn(values) > 0.999 * most(step))) continue;
      return `importing ${carrier.name} pays at any power. Set ${withoutSite(carrier.name)}'s import.max.`;
    }
  }
  return undefined;
}
