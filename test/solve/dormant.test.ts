import fc from "fast-check";
import { beforeAll, expect, it } from "vitest";
import { loadSolver } from "../../shared/milp/highs.ts";
import { buildModel, IMBALANCE } from "../../shared/model/model.ts";
import { Dispatcher, relaxedOnOff } from "../../shared/solve/decomposed/dispatch.ts";
import { Dormancy, needsDormancy, partsOf } from "../../shared/solve/decomposed/dormant.ts";
import { Master } from "../../shared/solve/decomposed/master.ts";
import { example } from "../support/examples.ts";
import { systemOf } from "../support/studies.ts";
import { hub } from "./hub.ts";

beforeAll(loadSolver);

it("keeps a dormant chain together, and other dormant plant apart", async () => {
  const system = await systemOf(hub());
  const { program } = buildModel(relaxedOnOff(system), { slack: "any" });
  const dormant = new Dormancy(system).next({ boiler: 200, pv: 10 });
  const owners = partsOf(program, new Master(system).designColumns, dormant).map(({ free }) =>
    [...new Set(Array.from(free, (column) => program.columnName(column).split(".")[0]))].sort().join(" "),
  );
  expect(owners).toEqual(["boiler gas heat power pv", "heatPump", "tank", "cavern cell electrolyser hydrogen"]);
});

it("the cut from the parts touches the whole LP at its own sizes, and stays under it at any others", async () => {
  const system = await systemOf(hub());
  const master = new Master(system);
  const names = system.technologies.map(({ name }) => name);
  const designOf = (sizes) =>
    Array.from({ length: master.designColumns }, (_, column) => {
      const [owner, ...rest] = master.model.program.columnName(column).split(".");
      return `${rest}` === "size" ? sizes[owner] : 0;
    });
  const dispatch = (design, dormant) => {
    const dispatcher = new Dispatcher(system, master.designColumns);
    const query = { design, dormant, ceilings: {}, weights: { cost: 1, [IMBALANCE]: 100 } };
    const { totals, cut } = dispatcher.evaluate({ ...query, traced: master.withTraces(design) }, { earlier: 0 });
    dispatcher.release();
    return { value: totals.cost + 100 * totals[IMBALANCE], cut };
  };
  const size = fc.oneof(fc.constant(0), fc.integer({ min: 1, max: 150 }));
  const sizes = fc.record({ ...Object.fromEntries(names.map((name) => [name, size])), boiler: fc.constant(300) });

  fc.assert(
    fc.property(sizes, sizes, (own, other) => {
      const { cut } = dispatch(designOf(own), new Dormancy(system).next(own));
      const share = (design) =>
        design.reduce((sum, value, column) => sum + value * cut.slopes[column], cut.constant) /
        dispatch(design, []).value;
      expect(share(designOf(own))).toBeCloseTo(1, 3);
      expect(share(designOf(other))).toBeLessThanOrEqual(1 + 1e-7);
    }),
    { seed: 1, numRuns: 40 },
  );
});

it("splits the Zurich hub's LP over every hour, which would not fit whole, and not over 48 linked days", async () => {
  const isSplit = async (typicalDays) =>
    needsDormancy(relaxedOnOff(await example("zurich").system("base.yaml", `time.typicalDays=${typicalDays}`)));
  expect([await isSplit(null), await isSplit("{ count: 48, mode: linked }")]).toEqual([true, false]);
});
