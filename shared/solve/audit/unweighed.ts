import { UNMET } from "../../model/balance.ts";
import type { Model } from "../../model/model.ts";
import { withoutSite } from "../../system/system.ts";
import { figure } from "../outcome.ts";

/** kWh, in the solver's units. */
const NOTICEABLE = 1e-4;

/** A price on unmet demand costs nothing in a future of probability 0, so no plant is built to serve it. */
export function unweighedUnmetWarnings({ operations, problem }: Model, values: Float64Array): string[] {
  return operations.flatMap(({ operation, balances, timeline: { steps, stepHours } }) =>
    (operation.standsFor?.probability === 0 ? [...balances] : []).flatMap(([carrier, balance]) => {
      const unmet = balance.flowOf(UNMET, "givers") ?? [];
      const kwh =
        stepHours * unmet.reduce((sum, flow, step) => sum + flow.valueIn(values) * steps.occurrences(step), 0);
      return kwh > NOTICEABLE
        ? `${figure(kwh * problem.scale.power)} kWh of ${carrier} is unmet in ${operation.name}, where its unmetPrice counts for nothing. ` +
            `To have it served, give that future carriers.${withoutSite(carrier)}.unmetPrice: null in its set.`
        : [];
    }),
  );
}
