import type { Running } from "../../system/system.ts";
import type { Flow } from "../balance.ts";
import type { Hub } from "../hub.ts";

/** A technology with its own tariff sells up to its output through its own meter. Gives what is left for the hub. */
export function lessOwnSales(hub: Hub, { name, exportPrice }: Running, output: Flow): Flow {
  if (exportPrice === undefined) return output;
  const sold = hub.as({ name, role: "sale" }, () => hub.flow(`${name}.sold`));
  hub.sales.set(name, sold);
  hub.countEnergy(hub.cost, sold, exportPrice, -1);
  return output.map((made, step) => {
    hub.rows.atMost([`${name}.sellsOwnOutput`, step], sold[step]!, made);
    return made.minus(sold[step]!);
  });
}
