import { test } from "vitest";
import { expectOptimum } from "../../support/studies.ts";

/** Power can be bought, at 1, only in the steps that have no load. A kWh of store costs 1. */
const shifting = (load, store, rest = {}) => ({
  series: { load, supply: load.map((kW) => (kW > 0 ? 0 : 1000)) },
  carriers: { power: { demand: "load", import: { price: 1, max: "supply" } } },
  technologies: { store: { kind: "storage", carrier: "power", investment: { perSize: 1 }, ...store } },
  ...rest,
});

test.each([
  ["nothing", {}, 8, 8],
  ["chargeEfficiency", { chargeEfficiency: 0.8 }, 8, 10],
  ["dischargeEfficiency", { dischargeEfficiency: 0.8 }, 10, 10],
  ["lossPerHour", { lossPerHour: 0.2 }, 10, 10],
  // size = 8 + 0.2 × size, and both steps lose 2.
  ["standbyLoss", { standbyLoss: 0.2 }, 10, 12],
  ["chargeRate, at the carrier's side", { chargeRate: 0.5, chargeEfficiency: 0.8 }, 20, 10],
  ["dischargeRate, at the carrier's side", { dischargeRate: 0.25, dischargeEfficiency: 0.8 }, 32, 10],
  ["minLevel and maxLevel", { minLevel: 0.2, maxLevel: 0.7 }, 16, 8],
])("8 kWh through a store with %s", (_, store, size, bought) =>
  expectOptimum(shifting([0, 8], store), { sizes: { store: size }, costs: { investment: size, operation: bought } }),
);

test("levels are shares of existing plus new plant", () =>
  expectOptimum(shifting([0, 8], { minLevel: 0.5, size: { existing: 6 } }), { cost: 10 + 8, sizes: { store: 16 } }));

test("the running cost is on the discharge", () =>
  expectOptimum(shifting([0, 8], { chargeEfficiency: 0.5, runningCost: 3 }), 8 + 16 + 3 * 8));

test("a longer step holds more energy and compounds the loss", () =>
  expectOptimum(shifting([0, 8], { lossPerHour: 0.2 }, { time: { stepHours: 2 } }), {
    sizes: { store: 16 / 0.8 ** 2 },
  }));

test("a longer step loses more on standby", () =>
  expectOptimum(shifting([0, 8], { standbyLoss: 0.1 }, { time: { stepHours: 2 } }), { sizes: { store: 16 / 0.8 } }));

test("it ends where it began, so a load in the first step is bought in the last", () =>
  expectOptimum(shifting([8, 0], {}), 8 + 8));

const trading = (price, store, exchange = { export: { price: "price" } }) => ({
  series: { price },
  carriers: { power: { import: { price: "price" }, ...exchange } },
  technologies: { store: { kind: "storage", carrier: "power", size: 10, ...store } },
});

test.each([[[1, 1, 5]], [[1, 5, 5]]])("maxPower holds each way, at prices %j", (price) =>
  expectOptimum(trading(price, { maxPower: 3 }), -3 * 4),
);

test("with its own tariff it sells only what it has stored", () =>
  expectOptimum(trading([1, 2], { exportPrice: 3 }, {}), -10 * 2));

test("it does not charge and discharge at once to waste power that it is paid to take", () =>
  expectOptimum(trading([-0.1], { maxPower: 10, chargeEfficiency: 0.9, dischargeEfficiency: 0.9 }, {}), 0));

test("but it may waste it over two steps", () => expectOptimum(trading([-1, -1], { chargeEfficiency: 0.5 }), -20 + 10));
