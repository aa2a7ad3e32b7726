import { expect, it } from "vitest";
import { runNotice } from "../../../shared/report/notice.ts";
import { describeChanges } from "../../../shared/report/terminal/changes.ts";
import { diffRuns } from "../../../shared/sweep/analysis/diff.ts";

const scenario = (id, cost, sizes, gap = 0) => ({
  id,
  parameters: { site: id },
  ...(cost === undefined ? { status: "infeasible" } : { status: "optimal", cost, sizes, impacts: {}, gap }),
});
const run = (runId, inputs, scenarios) => ({
  name: "study",
  runId,
  inputs,
  scenarios,
  fronts: [],
  sensitivity: [],
  counts: { total: scenarios.length },
});

const before = run("monday", { "study.yaml": "a", "prices.csv": "b" }, [
  scenario("flips", 100, { boiler: 50, heatPump: 1e-9 }),
  scenario("grows", 100, { boiler: 50 }),
  scenario("drifts", 1000, { boiler: 50 }, 0.01),
  scenario("same", 100, { boiler: 50 }),
  scenario("breaks", 100, { boiler: 50 }),
  scenario("gone", 100, { boiler: 50 }),
]);
const after = run("tuesday", { "study.yaml": "a", "prices.csv": "c" }, [
  scenario("new", 1, {}),
  scenario("breaks"),
  scenario("same", 100, { boiler: 50 }),
  scenario("drifts", 1005, { boiler: 52 }),
  scenario("grows", 150, { boiler: 60 }),
  scenario("flips", 80, { boiler: 0, heatPump: 40 }),
]);

it("matches scenarios by place, and tells flips from resizing, lost designs and the solver's slack", () => {
  expect(describeChanges(diffRuns(before, after)).split("\n").filter(Boolean)).toEqual([
    "From run monday to tuesday: 5 scenarios compared, 1 flipped. 1 are new and 1 are gone.",
    "Designs that flipped (1):",
    "  site = flips: now builds heatPump (40); no longer builds boiler (50)",
    "Statuses that changed (1):",
    "  site = breaks: optimal → infeasible",
    "Sizes that moved by over a tenth (1):",
    "  site = grows: boiler 50 → 60",
    "Costs that changed (3):",
    "  site = grows: 100 → 150 (+50%)",
    "  site = flips: 100 → 80 (-20%)",
    "  site = drifts: 1,000 → 1,005 (+0.5%), within the solver's gap",
    "Inputs that changed (1):",
    "  prices.csv",
  ]);
});

it("takes the first addition to existing plant for a flip, however small beside it", () => {
  const run = (size) => ({
    ...before,
    scenarios: [{ ...before.scenarios[0], sizes: { pv: size }, existing: { pv: 1000 } }],
  });
  expect(diffRuns(run(1000), run(1050)).flips).toMatchObject([{ built: { pv: 50 }, dropped: {} }]);
  expect(diffRuns(run(1020), run(1050)).flips).toEqual([]);
});

it("finds nothing between a run and itself", () => {
  expect(diffRuns(before, before)).toMatchObject({ inputs: [], flips: [], resized: [], statuses: [], costs: [] });
});

it("keeps a notice within a payload, however much changed and whatever things are called", () => {
  const many = (sizes) =>
    run(
      "id",
      {},
      Array.from({ length: 5000 }, (_, id) => scenario(`${id}${"熱".repeat(400)}`, 1, sizes)),
    );
  const notice = runNotice("nightly", many({ heatPump: 1 }), many({ boiler: 1 }));
  expect(notice.subject).toBe("hubsweep nightly: 5000 designs flipped");
  expect(Buffer.byteLength(JSON.stringify(notice))).toBeLessThan(32 * 1024);
});
