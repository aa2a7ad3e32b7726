import fc from "fast-check";
import { beforeAll, expect, it } from "vitest";
import { loadSolver } from "../../../shared/milp/highs.ts";
import { IMBALANCE } from "../../../shared/model/balance.ts";
import { buildModel } from "../../../shared/model/model.ts";
import { problemOf } from "../../../shared/model/problem.ts";
import { Master } from "../../../shared/solve/decomposed/master.ts";
import { Subproblem } from "../../../shared/solve/decomposed/subproblem.ts";
import { IdlePlant, partsOf } from "../../../shared/solve/decomposed/unbuilt.ts";
import { systemOf } from "../../support/studies.ts";
import { hub } from "../hub.ts";

beforeAll(loadSolver);

it("keeps an idle chain together, and other idle plant apart", async () => {
  const system = await systemOf(hub());
  const model = buildModel(problemOf(system), { slack: "any", choices: "relaxed" });
  const { program } = model;
  const idle = new IdlePlant(system.technologies, system.carriers).next({ boiler: 200, pv: 10 });
  const owners = partsOf({ ...model, columns: Int32Array.from(model.operations[0].columns) }, idle).map(
    ({ parametric: { free } }) =>
      [...new Set(Array.from(free, (column) => program.columnName(column).split(".")[0]))].sort().join(" "),
  );
  expect(owners).toEqual(["boiler gas heat power pv", "heatPump", "tank", "cavern cell electrolyser hydrogen"]);
});

it.each([false, true])(
  "the cut from the parts touches the whole LP at its own sizes, and stays under it at any others; with idle chains at one price: %s",
  async (isLong) => {
    const system = await systemOf(hub());
    const problem = problemOf(system);
    const master = new Master(problem);
    const names = system.technologies.map(({ name }) => name);
    const designOf = (sizes) =>
      master.model.design.columns.map((column) => {
        const [owner, ...rest] = master.model.program.columnName(column).split(".");
        return `${rest}` === "size" ? sizes[owner] : 0;
      });
    const dispatch = (design, idle) => {
      const subproblem = new Subproblem(problem, problem.operations[0], undefined, isLong);
      const query = { design, idle, ceilings: {}, weights: { cost: 1, [IMBALANCE]: 100 } };
      const { totals, cut } = subproblem.evaluate({ ...query, perturbed: master.perturbed(design) }, { earlier: 0 });
      subproblem.release();
      return { value: totals.cost + 100 * totals[IMBALANCE], cut };
    };
    const size = fc.oneof(fc.constant(0), fc.integer({ min: 1, max: 150 }));
    const sizes = fc.record({ ...Object.fromEntries(names.map((name) => [name, size])), boiler: fc.constant(300) });

    fc.assert(
      fc.property(sizes, sizes, (own, other) => {
        const { cut } = dispatch(designOf(own), new IdlePlant(system.technologies, system.carriers).next(own));
        const share = (design) =>
          design.reduce((sum, value, column) => sum + value * cut.slopes[column], cut.constant) /
          dispatch(design, []).value;
        expect(share(designOf(own))).toBeCloseTo(1, 3);
        expect(share(designOf(other))).toBeLessThanOrEqual(1 + 1e-7);
      }),
      { seed: 1, numRuns: 25 },
    );
  },
);
