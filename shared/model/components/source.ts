import { Linear } from "../../milp/linear.ts";
import type { Running, Source } from "../../system/system.ts";
import type { Size } from "../design.ts";
import type { Hub } from "../hub.ts";
import { lessOwnSales } from "./sale.ts";

/** A source gives `yield × size`, or anything up to that if it may curtail. */
export function addSource(hub: Hub, source: Running<Source>, size: Size): void {
  const yieldAt = hub.steps.sample(source.yield);
  const [outputLabel, yieldLabel] = [`${source.name}.output`, `${source.name}.yield`];
  const output = Array.from({ length: hub.steps.count }, (_, step) => {
    if (yieldAt(step) === 0) return Linear.zero;
    const given = hub.column([outputLabel, step], step);
    const available = size.whole.times(yieldAt(step));
    if (source.curtail) hub.rows.atMost([yieldLabel, step], given, available);
    else hub.rows.equal([yieldLabel, step], given, available);
    return given;
  });

  hub.countEnergy(hub.cost, output, source.runningCost);
  hub.balance(source.output).give(source.name, lessOwnSales(hub, source, output));
}
