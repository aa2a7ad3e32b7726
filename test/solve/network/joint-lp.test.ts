import { expect, it, vi } from "vitest";
import { parse } from "yaml";
import { loadSolver, Session } from "../../../shared/milp/highs.ts";
import { problemOf } from "../../../shared/model/problem.ts";
import { Journal } from "../../../shared/solve/journal.ts";
import { JointLp } from "../../../shared/solve/network/joint-lp.ts";
import { SlopeScaling } from "../../../shared/solve/network/slope-scaling.ts";
import { firstPenalties } from "../../../shared/solve/penalties.ts";
import { systemOf } from "../../support/studies.ts";

/** Each house can have a burner that costs 0.5 for each hour that it is on. A pipe lets one burner serve both. */
async function twoHouses(pipeCost) {
  const study = parse(`
    interestRate: 0
    series: { load: [40, 20] }
    carriers: { gas: { import: { price: 0.1 } }, heat: {} }
    technologies:
      burner: { kind: converter, input: gas, outputs: { heat: 1 }, onCost: 0.5, size: { max: 400 }, investment: { perSize: 10, lifetime: 1 } }
    sites:
      a: { at: [0, 0], grid: [gas], demand: { heat: load }, technologies: [burner] }
      b: { at: [100, 0], grid: [gas], demand: { heat: 2 * load }, technologies: [burner] }
    streets: [[a, b]]
    networks:
      heat: { twoWay: false, size: { max: 400 }, investment: { perSize: 0.001, fixed: ${pipeCost / 100}, lifetime: 1 } }
  `);
  await loadSolver();
  const problem = problemOf(await systemOf(study));
  return new JointLp(problem, "relaxed", firstPenalties(problem), new Journal({}));
}

it("says what each unit would pay beyond its relaxation, were it wholly on", async () => {
  const lp = await twoHouses(1e5);
  const { idling } = lp.use(() => lp.solve({}));
  // Relaxed, a burner is on by its load ÷ 400, and each of the two steps stands for 4,380 hours.
  expect(idling).toEqual({
    "burner@a": expect.closeTo(0.5 * 4380 * (0.9 + 0.95), 3),
    "burner@b": expect.closeTo(0.5 * 4380 * (0.8 + 0.9), 3),
  });
});

it.each([
  [3000, 1],
  [6000, 2],
])("with a pipe for %i, against 4,380 for a second burner's hours, builds %i of them", async (pipeCost, burners) => {
  const lp = await twoHouses(pipeCost);
  const { sizes, value } = lp.use(() => {
    const scaling = new SlopeScaling(lp);
    return scaling.improve(scaling.scale(lp.solve({})), 10);
  });
  expect(["burner@a", "burner@b"].filter((name) => sizes[name] > 0)).toHaveLength(burners);
  const [gas, plant, pipe] = [0.1 * 4380 * 180, 10 * 120, burners === 1 ? pipeCost + 0.1 * 40 : 0];
  expect(value).toBeCloseTo(gas + plant + pipe + 4380 * burners, 2);
});

it("goes on from a basis once it has one", async () => {
  const lp = await twoHouses(3000);
  const run = vi.spyOn(Session.prototype, "run");
  lp.use(() => [1, 2, 3].map((rate) => lp.solve({ rates: { "burner@a": rate, "burner@b": 2 } })));
  expect(run.mock.calls.map(([{ tuning }]) => tuning.solver)).toEqual(["ipm", "simplex", "simplex"]);
});
