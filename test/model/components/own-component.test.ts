import { describe, expect, it } from "vitest";
import { solveScenario } from "../../../shared/solve/solve.ts";
import { systemOf } from "../../support/studies.ts";

/**
 * A supply contract, which the solver has never heard of. Signing it costs a fee. It then delivers in blocks, all or
 * nothing in each step, up to a quota for the year. A rebate, taken for the whole year or not at all, halves that quota.
 */
function contract({ fee, price, blockKw, quotaKwh, rebate = 0 }) {
  return {
    name: "contract",
    budgets: ["the contract's quota"],
    addDesign(design) {
      const signed = design.decide("contract.signed", { upper: 1, integer: true });
      design.costs.maintenance.add(signed, fee / design.scale.total("cost"));
      design.totals.of("the contract's quota").add(signed, -quotaKwh / design.scale.power);
    },
    addFlows(hub) {
      const [money, kw] = [hub.scale.total("cost"), hub.scale.power];
      const signed = hub.design.decisions.get("contract.signed");
      const delivers = hub.choose("contract.delivers", hub.steps);
      const [rebated] = hub.choose("contract.rebated", "once");
      for (const [step, isOn] of delivers.entries()) hub.rows.atMost(["contract.ifSigned", step], isOn, signed);
      hub.rows.atMost("contract.rebateIfSigned", rebated, signed);

      const flow = delivers.map((isOn) => isOn.times(blockKw / kw));
      hub.balance("power").give("contract", flow);
      hub.countEnergy(hub.cost, flow, (price * kw) / money);
      hub.cost.add(rebated, -rebate / money);
      hub.countEnergy(hub.totals.of("the contract's quota"), flow, 1);
      hub.totals.of("the contract's quota").add(rebated, quotaKwh / 2 / kw);
    },
  };
}

/** Ten days of 10 kW. Each day's last two hours cost 3 and the others 1, which makes 2,800 in all. */
const study = {
  series: { price: Array.from({ length: 240 }, (_, hour) => (hour % 24 >= 22 ? 3 : 1)) },
  time: { weight: 1 },
  carriers: { power: { demand: 10, import: { price: "price" } } },
  // One kW saves 280, so 2 kW are built, for 200. That leaves 2,240 to pay.
  technologies: { wind: { kind: "source", output: "power", size: { max: 2 }, investment: { perSize: 100 } } },
};
const terms = { fee: 50, price: 2, blockKw: 5, quotaKwh: 60 };

describe.each(["direct", "decomposed"])("a component that only this test defines, under %s", (strategy) => {
  it.each([
    // Each of the quota's 12 blocks saves 5.
    ["is signed, and used up to its quota in the dear hours", {}, 2440 + 50 - 60, 60],
    ["is left where its fee is more than it saves", { fee: 70 }, 2440, undefined],
    ["gives up half of its quota for a rebate that is worth more", { rebate: 45 }, 2440 + 50 - 30 - 45, 30],
  ])("%s", async (_, changes, cost, kwh) => {
    const system = await systemOf({ ...study, solver: { strategy, gap: 0.001 } });
    const steps = new Set();
    const { outcome } = await solveScenario(
      { system, components: [contract({ ...terms, ...changes })] },
      { onCheckpoint: ({ unfinished }) => steps.add(unfinished.label) },
    );
    expect(outcome).toMatchObject({ status: "optimal", cost: expect.closeTo(cost, 4), sizes: { wind: 2 } });
    expect(outcome.energy.power.given.contract).toBe(kwh);
    // Decomposition gets there by itself, and does not fall back on the whole MILP.
    expect(steps.has("search")).toBe(strategy === "direct");
  });

  it("is named where its budget cannot be kept", async () => {
    const system = await systemOf(
      { ...study, solver: { strategy, gap: 0.001 } },
      { sets: ["carriers.power.import.max=5"] },
    );
    const { outcome } = await solveScenario({ system, components: [contract(terms)] });
    expect(outcome).toMatchObject({ status: "infeasible", message: "no design keeps the contract's quota." });
  });
});
