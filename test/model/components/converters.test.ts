import { describe, test } from "vitest";
import { expectOptimum } from "../../support/studies.ts";

/** Gas costs 1, and heat that the unit does not make costs 10. */
const heating = (load, unit, { heat, power, gas, ...rest } = {}) => ({
  series: { load },
  carriers: {
    gas: { import: { price: 1 }, ...gas },
    heat: { demand: "load", import: { price: 10 }, ...heat },
    power: { dump: true, ...power },
  },
  technologies: { unit: { kind: "converter", input: "gas", outputs: { heat: 1 }, size: 10, ...unit } },
  ...rest,
});
const sized = { size: { max: 100 }, investment: { perSize: 1 } };
const twoHours = { time: { stepHours: 2 } };

describe("outputs", () => {
  test("size and running cost refer to the input", () =>
    expectOptimum(heating([4], { ...sized, outputs: { heat: 0.8 }, runningCost: 0.5 }), {
      cost: 5 + 5 + 2.5,
      sizes: { unit: 5 },
    }));

  test("or to the carrier that it is rated on", () =>
    expectOptimum(heating([4], { ...sized, outputs: { heat: 0.8 }, runningCost: 0.5, ratedOn: "heat" }), {
      cost: 4 + 5 + 2,
      sizes: { unit: 4 },
    }));

  test("an efficiency may vary", () => expectOptimum(heating([2, 4], { outputs: { heat: "load / 4" } }), 4 + 4));

  test("one line holds exactly while on, and is 0 while off", () =>
    expectOptimum(
      heating([4, 0], { outputs: { heat: [{ perInput: 2, perSize: -0.1, constant: -3 }] } }),
      (4 + 1 + 3) / 2,
    ));

  test("a line's perSize counts existing and new plant", () =>
    expectOptimum(
      heating([9], { ...sized, size: { existing: 4, max: 20 }, outputs: { heat: [{ perInput: 1, perSize: -0.1 }] } }),
      { cost: 6 + 10, sizes: { unit: 10 } },
    ));

  test("of several lines the lowest holds", () =>
    expectOptimum(heating([2, 6], { outputs: { heat: [{ perInput: 1 }, { perInput: 0.5, perSize: 0.2 }] } }), 2 + 8));

  test("an output is never negative", () =>
    expectOptimum(
      heating(
        [1],
        { outputs: { heat: 1, power: [{ perInput: 1, constant: -3 }] } },
        { heat: { dump: true }, power: { import: {} } },
      ),
      3,
    ));

  test("a unit that is not built gives no constant", () =>
    expectOptimum(
      heating([1], {
        size: { min: 20, max: 30 },
        investment: { perSize: 1 },
        outputs: { heat: [{ perInput: 1, constant: 1 }] },
      }),
      { cost: 10, sizes: { unit: 0 } },
    ));

  test("a ratio follows another output, and only the first output is sold", () =>
    expectOptimum(
      heating([9], { outputs: { power: 0.3, heat: { of: "power", ratio: 3 } }, exportPrice: 2 }),
      10 - 3 * 2,
    ));

  test("a unit rated on several lines cannot swallow fuel that it is paid to take", () =>
    expectOptimum(
      heating(
        [10],
        { ratedOn: "heat", outputs: { heat: [{ perInput: 1 }, { perInput: 0.5, perSize: 0.2 }] } },
        { gas: { import: { price: -1 } } },
      ),
      -(10 - 2) / 0.5,
    ));
});

describe("loads", () => {
  test("below minLoad it is off", () => expectOptimum(heating([3, 5], { minLoad: 0.5 }), 30 + 5));
  test("maxLoad is a share of size", () => expectOptimum(heating([10], { maxLoad: 0.8 }), 8 + 20));
  test("both may be lines over size", () =>
    expectOptimum(
      heating([2.9, 3, 9], { minLoad: { perSize: 0.2, constant: 1 }, maxLoad: { perSize: 0.9, constant: -2 } }),
      29 + 3 + (7 + 20),
    ));

  test("minLoad keeps a new unit small enough for the low step", () =>
    expectOptimum(heating([4, 4, 10], { ...sized, minLoad: 0.5 }), { cost: 8 + 16 + 20, sizes: { unit: 8 } }));

  test("relaxed, it cycles within a step, and the result says so", () =>
    expectOptimum(heating([3, 5], { minLoad: 0.5 }, { solver: { onOff: "relaxed" } }), { cost: 8, onOff: "relaxed" }));
});

describe("starts and stops", () => {
  const unit = { minLoad: 0.1, startCost: 3, stopCost: 0.5 };
  test.each([
    [undefined, [5, 0, 5], 3 + 0.5],
    [undefined, [5, 5, 5], 0],
    [true, [5, 5, 5], 0],
    [false, [5, 5, 5], 3],
    [false, [5, 0, 5], 2 * 3 + 0.5],
    [true, [0, 5, 5], 0.5 + 3],
  ])("initiallyOn %s with loads %j pays %d", (initiallyOn, load, paid) =>
    expectOptimum(heating(load, { ...unit, initiallyOn }), load.reduce((a, b) => a + b) + paid),
  );

  test("a unit that is not built pays for no stop", () =>
    expectOptimum(heating([0, 0], { ...unit, ...sized, onCost: 1, initiallyOn: true }), 0));

  test("onCost is per hour, and a start is not", () =>
    expectOptimum(heating([5, 0], { ...unit, onCost: 2 }, twoHours), 2 * 5 + 2 * 2 + 3.5));

  test("the weight multiplies starts", () =>
    expectOptimum(heating([5, 0], unit, { time: { weight: 7 } }), 7 * (5 + 3.5)));
});

describe("minimum times", () => {
  const unit = { minLoad: 0.5 };
  const dump = { heat: { dump: true } };
  test("it stays on after a start", () => expectOptimum(heating([0, 5, 0, 0], { ...unit, minUpHours: 3 }, dump), 15));
  test("it stays off after a stop", () => expectOptimum(heating([5, 0, 6, 7], { ...unit, minDownHours: 2 }), 50 + 13));
  test("a part of a step counts as a whole one", () =>
    expectOptimum(heating([0, 5, 0, 0], { ...unit, minUpHours: 3 }, { ...dump, ...twoHours }), 2 * 10));
  test("they wrap round", () => expectOptimum(heating([0, 0, 5], { ...unit, minUpHours: 2 }), 50));
  test("with initiallyOn, the end cuts them short", () =>
    expectOptimum(heating([0, 0, 5], { ...unit, minUpHours: 2, initiallyOn: false }), 5));
  test("and none is left to serve at the start", async () => {
    await expectOptimum(heating([5, 0, 0], { ...unit, minUpHours: 3, initiallyOn: true }), 5);
    await expectOptimum(heating([5, 5, 5], { ...unit, minDownHours: 3, initiallyOn: false }), 15);
  });
  test("they wrap within each typical period", () =>
    expectOptimum(
      heating([0, 5, 5, 0], { ...unit, minUpHours: 2 }, { time: { typicalPeriods: { steps: 2, order: [0, 1] } } }),
      100,
    ));
});

describe("ramps", () => {
  const unit = { rampPerHour: 0.2 };
  test("a stop and a start ramp too", () =>
    expectOptimum(heating([8, 0, 8], { ...unit, minLoad: 0.1 }), 2 + 2 + 10 * 12));
  test("the last step ramps into the first", () => expectOptimum(heating([8, 8, 8, 0], unit), 2 + 4 + 2 + 10 * 16));
  test("initiallyOn: true starts anywhere", () =>
    expectOptimum(heating([8, 8, 8, 0], { ...unit, initiallyOn: true }), 6 + 4 + 2 + 10 * 12));
  test("initiallyOn: false starts from 0", () =>
    expectOptimum(heating([8, 8, 8], { ...unit, initiallyOn: false }), 2 + 4 + 6 + 10 * 12));
  test("a longer step ramps further", () => expectOptimum(heating([0, 8], unit, twoHours), 2 * (4 + 10 * 4)));
});
