import { expect, it } from "vitest";
import { solveScenario } from "../../shared/solve/solve.ts";
import { findSummary } from "../../shared/sweep/records/history.ts";
import { gasPrices, heatingCost } from "../support/sweeps.ts";
import { contextWith, over, submitted } from "./handlers.ts";

it("start gives a run to one execution, however often that one asks", async () => {
  const { store, runId } = await submitted(gasPrices(2));
  const start = async (executionArn) =>
    (await over.startOver(store)({ executionArn, input: { formatVersion: 1, runId } }, contextWith(900_000))).next;
  expect([await start("first"), await start("second"), await start("first")]).toEqual(["plan", "repeat", "plan"]);
});

it("solve asks for a pause before the call's end, and leaves time to store it", async () => {
  const { store, runId } = await submitted(gasPrices(2));
  await over.planOver(store)({ runId, wave: 0 }, contextWith(900_000));
  const left = [];
  const before = Date.now();
  const solve = (task, { deadline, endAt }) => {
    left.push([deadline - before, endAt - deadline]);
    return solveScenario(task);
  };
  await over.solveOver(store, { start() {}, solve })({ runId, wave: 0, batch: 0 }, contextWith(900_000));
  expect(left[0][0]).toBeGreaterThanOrEqual(860_000);
  expect(left[0][0]).toBeLessThanOrEqual(860_000 + Date.now() - before);
  expect(left[0][1]).toBe(20_000);
});

it("plan and aggregate go on in another call when time is short, and lose no scenario", async () => {
  const count = 5050;
  const { store, runId } = await submitted(gasPrices(count));
  const [plan, aggregate] = [over.planOver(store), over.aggregateOver(store)];
  // Only the order and the count matter here, so the price itself stands in for a solve.
  const solve = async ({ system }) => ({
    outcome: {
      status: "optimal",
      seconds: 0,
      cost: heatingCost(system.carriers[2].import.price),
      impacts: {},
      sizes: {},
    },
  });
  let state = { runId, wave: 0 };
  for (;;) {
    state = await plan(state, contextWith(state.wave === 0 ? 0 : 900_000));
    if (state.done) break;
    const items = JSON.parse(new TextDecoder().decode(await store.get(state.itemsKey)));
    for (const item of items) await over.solveOver(store, { start() {}, solve })(item, contextWith(900_000));
  }
  expect(state.wave).toBe(2);

  const parts = [];
  do {
    state = await aggregate(state, contextWith(0));
    parts.push(state.part);
  } while (!state.done);
  // A call for each of the two parts, and then one for each of the four outputs.
  expect(parts).toEqual([1, 2, 2, 2, 2, undefined]);
  const { scenarios, counts } = await findSummary(store, runId);
  expect(counts).toMatchObject({ total: count, solved: count });
  const misplaced = scenarios.filter(
    ({ cost }, index) => Math.abs(cost - heatingCost(0.01 + (0.08 * index) / (count - 1))) > 1e-9,
  );
  expect(misplaced).toEqual([]);
});
