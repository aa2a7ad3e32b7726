import { expect, test } from "vitest";
import { solveStudy } from "../../support/run.ts";
import { exact, expectByEitherStrategy, expectOptimum, refusal } from "../../support/studies.ts";

/** Heat and cooling can be bought at 10, or pumped with power at 1. */
const pumping = (heat, cooling, pump = {}, rest = {}) => ({
  series: { heat, cooling },
  carriers: {
    power: { import: { price: 1 } },
    heat: { demand: "heat", import: { price: 10 } },
    cooling: { demand: "cooling", import: { price: 10 } },
  },
  technologies: {
    pump: {
      kind: "converter",
      input: "power",
      outputs: { heat: 4 },
      ratedOn: "heat",
      reverse: { outputs: { cooling: 2 } },
      size: { max: 50 },
      investment: { perSize: 1 },
      ...pump,
    },
  },
  ...rest,
});

test("both modes share one size, which is paid for once", () =>
  expectByEitherStrategy(pumping([8, 0], [0, 6]), { cost: 8 + 2 + 3, sizes: { pump: 8 } }));

test("only one mode runs in a step, however large the unit", () =>
  expectByEitherStrategy(pumping([8, 4], [2, 6], { size: 50 }), 2 + 20 + 3 + 40));

test("with on/off relaxed, a step may be shared between the modes", () =>
  expectOptimum(pumping([8], [2], {}, { solver: { onOff: "relaxed" } }), { cost: 10 + 2 + 1, sizes: { pump: 10 } }));

test("rated on its input, it is so in both modes", () =>
  expectOptimum(pumping([8, 0], [0, 6], { ratedOn: "power" }), { sizes: { pump: 3 } }));

test("the second mode takes the first's loads, unless it has its own", async () => {
  const pump = { size: 10, minLoad: 0.5 };
  await expectOptimum(pumping([8, 0], [0, 4], pump), 2 + 40);
  const reverse = { outputs: { cooling: 2 }, minLoad: 0, maxLoad: 0.3, runningCost: 1 };
  await expectOptimum(pumping([8, 0], [0, 4], { ...pump, reverse }), 2 + 1.5 + 3 + 10);
});

test("a change of mode is no start", () =>
  expectByEitherStrategy(pumping([8, 0], [0, 6], { size: 8, startCost: 7, initiallyOn: false }), 2 + 3 + 7));

test("it may run backwards, from its output to its input", () => {
  const cell = { kind: "converter", input: "power", outputs: { hydrogen: 0.5 }, size: 8 };
  return expectByEitherStrategy(
    {
      series: { price: [1, 20] },
      carriers: { power: { demand: 2, import: { price: "price" } }, hydrogen: {} },
      technologies: {
        cell: { ...cell, reverse: { input: "hydrogen", outputs: { power: 0.5 } } },
        tank: { kind: "storage", carrier: "hydrogen", size: 10 },
      },
    },
    2 + 8,
  );
});

test("both modes move to a site with it", () => {
  const { carriers, ...study } = pumping([8, 0], [0, 6]);
  const sites = { home: { grid: ["power"], demand: { heat: "heat", cooling: "cooling" }, technologies: ["pump"] } };
  return expectOptimum({ ...study, carriers: { power: carriers.power, heat: {}, cooling: {} }, sites }, 13);
});

test("a shortfall names the one mode", async () => {
  const study = pumping([8], [2], { size: 50 });
  study.carriers = { ...study.carriers, heat: { demand: "heat" }, cooling: { demand: "cooling" } };
  expect((await solveStudy(exact(study))).message).toMatch(/^cooling is short by 2 kW.*pump is bound by its one mode/);
});

test.each([
  [{ size: {} }, "pump.size: needs a max beside a reverse mode"],
  [{ reverse: { outputs: { coolng: 2 } } }, 'pump.reverse.outputs.coolng: there is no carrier "coolng"'],
  [{ reverse: { outputs: { cooling: 2 }, ratedOn: "heat" } }, 'pump.reverse.ratedOn: "heat" is not its input'],
  [{ reverse: {} }, "pump.reverse.outputs: is missing"],
])("%j is refused", async (pump, fault) => {
  expect(await refusal(pumping([1], [1], pump))).toEqual([expect.stringContaining(fault)]);
});
