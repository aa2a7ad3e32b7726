import { describe, expect, it } from "vitest";
import { decodeCheckpoint, encodeCheckpoint } from "../../shared/solve/checkpoint.ts";
import { solveScenario } from "../../shared/solve/solve.ts";
import { systemOf } from "../support/studies.ts";
import { hub } from "./hub.ts";

const GAP = 0.03;
const throughText = (checkpoint) => checkpoint && decodeCheckpoint(encodeCheckpoint(checkpoint));
const aimOf = ({ objective }, { cost, impacts }) => impacts[objective.minimize] ?? cost;

describe.each([
  ["under a cap", { days: 8, objective: { caps: { co2: 70_000 } } }],
  ["at the clean end", { days: 4, objective: { minimize: "co2" } }],
  ["on checked hybrid days", { days: 30, time: { typicalDays: { count: 3, mode: "hybrid", check: true } } }],
  ["on the whole MILP", { days: 4, solver: { strategy: "direct" } }],
])("a solve %s", (_, options) => {
  it("ends within the gap of an unbroken one, however often it is stopped", async () => {
    const system = await systemOf(hub({ ...options, solver: { gap: GAP, ...options.solver } }));
    const seen = [];
    const { outcome: whole } = await solveScenario({ system }, { onCheckpoint: (each) => seen.push(each) });
    const expectLikeWhole = (outcome) => {
      const [value, unbroken] = [aimOf(system, outcome), aimOf(system, whole)];
      expect(Math.abs(value - unbroken)).toBeLessThanOrEqual(GAP * Math.max(value, unbroken));
      expect(outcome.bound).toBeLessThanOrEqual(unbroken * (1 + 1e-6));
      expect(outcome.fullYear === undefined).toBe(whole.fullYear === undefined);
    };

    // The first deadlines have passed already, and each is longer than the last, so no machine is too fast or slow.
    let [answer, stops] = [{}, -1];
    for (; !answer.outcome; stops++) {
      const deadline = Date.now() + 1.5 ** stops - 3;
      answer = await solveScenario({ system }, { deadline, checkpoint: throughText(answer.checkpoint) });
    }
    expect(stops).toBeGreaterThanOrEqual(3);
    expectLikeWhole(answer.outcome);

    // A solve that is killed leaves only the checkpoint from the start of a step.
    const checkpoint = throughText(seen[Math.floor(seen.length / 2)]);
    const labels = [];
    const resumed = await solveScenario(
      { system },
      { checkpoint, onCheckpoint: ({ steps }) => labels.push(steps.length) },
    );
    expect(labels[0]).toBe(checkpoint.steps.length);
    expectLikeWhole(resumed.outcome);
  });
});

it("a checkpoint that is damaged, or from a newer version, is not read", () => {
  const text = encodeCheckpoint({ formatVersion: 1, seconds: 2, steps: [{ label: "bound", value: -Infinity }] });
  expect(decodeCheckpoint(text).steps[0].value).toBe(-Infinity);
  expect(decodeCheckpoint(text.slice(0, -3))).toBeUndefined();
  expect(decodeCheckpoint(text.replace('"formatVersion":1', '"formatVersion":2'))).toBeUndefined();
});
