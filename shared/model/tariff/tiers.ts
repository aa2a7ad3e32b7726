import { Linear } from "../../milp/linear.ts";
import { INFINITY } from "../../milp/program.ts";
import type { Carrier } from "../../system/system.ts";
import { billingPeriods } from "../../time/billing.ts";
import type { Flow } from "../balance.ts";
import type { Hub } from "../hub.ts";
import { energyOver } from "../rules/flow-limit.ts";
import { SHARED } from "../sheet.ts";
import { mostImported, tierName } from "./bill-choices.ts";
import { fallingBlocks } from "./import-room.ts";

/**
 * A bill's kWh are the sum of its blocks. While prices rise, blocks fill in order by themselves. Where a price falls, a yes
 * or no opens the blocks from there on, and fills those before: width × next ≤ block ≤ width × own.
 */
export function addTiers(hub: Hub, carrier: Carrier, imported: Flow): void {
  const { tiers } = carrier.import!;
  if (!tiers) return;
  const { operation, timeline, rows } = hub;
  const [falling, most] = [fallingBlocks(tiers), mostImported(hub, carrier)];
  const label = `${carrier.name}.import.tiers`;

  billingPeriods(operation.time, timeline, tiers.per).forEach(({ name, times, hours }, bill) => {
    const reached = falling.map((block) => hub.decideOrChoose(tierName(carrier, operation, bill, block)));
    const mostKwh = [...hours].reduce((sum, [step, each]) => sum + each * most(step), 0);
    const blocks = tiers.blocks.map(({ upTo = INFINITY, price }, index) => {
      const start = tiers.blocks[index - 1]?.upTo ?? 0;
      const run = falling.filter((block) => block <= index).length;
      const block = hub.column([`${label}.block${index + 1}`, bill], SHARED, { upper: upTo - start });
      hub.cost.add(block, times * price);
      const room = Math.max(0, Math.min(upTo, mostKwh) - start);
      if (run > 0) rows.atMost([`${label}.block${index + 1}.ifReached`, bill], block, reached[run - 1]!.times(room));
      if (reached[run])
        rows.atLeast([`${label}.block${index + 1}.isFull`, bill], block, reached[run].times(upTo - start));
      return block;
    });
    const breach = { rule: `the tiers of ${carrier.name}`, unit: hub.scale.power, weight: times, when: () => name };
    const [over, under] = ["over", "under"].map((way) =>
      falling.length > 0 ? hub.breach([`${label}.${way}`, bill], SHARED, breach) : Linear.zero,
    );
    rows.equal([label, bill], Linear.sum(blocks).plus(over!), energyOver(imported, hours).plus(under!));
  });
}
