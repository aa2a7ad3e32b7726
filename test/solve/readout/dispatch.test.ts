import { join } from "node:path";
import { parse } from "csv-parse/sync";
import { expect, test } from "vitest";
import { dispatchCsv } from "../../../shared/report/dispatch-csv.ts";
import { StoredRun } from "../../../shared/report/run.ts";
import { MemoryStore } from "../../../shared/store/memory.ts";
import { hubsweep, runStudy, scratchFolder, solveStudy } from "../../support/run.ts";
import { exact, roughly } from "../../support/studies.ts";
import { heating } from "../../support/sweeps.ts";

async function runOf(study, options) {
  const store = new MemoryStore();
  return { store, run: await StoredRun.open(store, await runStudy(study, { store, ...options })) };
}

async function rowsOf(study, options) {
  const { run } = await runOf(exact(study), options);
  return parse([...dispatchCsv(await run.dispatchOf(0))].join(""), { columns: true, cast: true });
}

test("energy and cost are told by technology and by carrier", async () => {
  // 10 kW of panels sell all that they make at 0.3, while the 2 kW that the heat pump takes are bought at 0.2.
  const { cost, costsBy, energy } = await solveStudy(
    exact(`
      time: { weight: 100 }
      carriers: { power: { import: { price: 0.2 } }, heat: { demand: 6 } }
      technologies:
        pv: { kind: source, output: power, size: 10, exportPrice: 0.3, maintenance: { perSize: 4 } }
        power: { kind: converter, input: power, outputs: { heat: 3 }, investment: { perSize: 50 }, runningCost: 0.01 }`),
  );
  expect({ cost, costsBy, energy }).toEqual(
    roughly({
      cost: 40 - 300 + 100 + 2 + 40,
      costsBy: {
        technology: {
          pv: { investment: 0, maintenance: 40, operation: -300 },
          power: { investment: 100, maintenance: 0, operation: 2 },
        },
        carrier: { power: { import: 40, export: 0 } },
      },
      energy: {
        power: { given: { pv: 1000 }, sold: { pv: 1000 }, import: 200, taken: { power: 200 } },
        heat: { demand: 600, given: { power: 600 } },
      },
    }),
  );
});

test.each(["linked", "hybrid"])("under %s typical days, a store has its real level on each day", async (mode) => {
  // Three like days of 1 kW of sun fill the store for one day of 3 kW of demand.
  const rows = await rowsOf({
    series: { sun: [1, 1, 1, 0], load: [0, 0, 0, 3] },
    time: { stepHours: 24, typicalDays: { count: 2, mode } },
    carriers: { heat: { demand: "load" } },
    technologies: {
      panel: { kind: "source", output: "heat", yield: "sun", size: 1 },
      pit: { kind: "storage", carrier: "heat", investment: { perSize: 1 } },
    },
  });
  expect(rows.map((row) => row["pit.level (kWh)"])).toEqual(roughly([24, 48, 72, 0]));
  expect(rows.map((row) => [row.hour, row["heat.taken.pit (kW)"]])).toEqual(
    roughly([0, 24, 48, 72].map((hour) => [hour, hour < 72 ? 1 : 0])),
  );
});

test("rows carry the series' own times, through a change of the clocks", async () => {
  const stamps = ["2023-03-26 00:00", "2023-03-26 01:00", "2023-03-26 03:00"];
  const rows = await rowsOf(
    {
      series: { load: { file: "load.csv", column: "load", timezone: "Europe/Zurich" } },
      carriers: { "=power": { demand: "load", import: { price: 1 }, export: {} } },
    },
    { files: { "load.csv": `time,load\n${stamps.map((stamp, row) => `${stamp},${2 - 3 * row}`).join("\n")}\n` } },
  );
  expect(rows.map(({ time }) => time)).toEqual([
    "2023-03-26T00:00:00+01:00",
    "2023-03-26T01:00:00+01:00",
    "2023-03-26T03:00:00+02:00",
  ]);
  // The name does nothing in a spreadsheet, and a negative number is still a number.
  expect(rows.map((row) => row["'=power.demand (kW)"])).toEqual([2, -1, -4]);
});

test("a large dispatch is written before its result, and is not read once damaged", async () => {
  const load = Array.from({ length: 500 }, (_, step) => 2 + Math.sin(step));
  const store = new MemoryStore();
  const written = [];
  for (const verb of ["put", "create"]) {
    const write = store[verb].bind(store);
    store[verb] = (key, body) => written.push(key) && write(key, body);
  }
  const study = { series: { load }, carriers: { heat: { demand: "load", import: { price: 1 } } } };
  const run = await StoredRun.open(store, await runStudy(study, { store }));
  const [first, ...later] = written.filter((key) => key.startsWith("results/"));
  expect([first, later.at(-1)]).toEqual([expect.stringMatching(/\.json\.gz$/), expect.stringMatching(/\.json$/)]);
  expect((await run.dispatchOf(0)).flows.find(({ role }) => role === "import").kw).toEqual(roughly(load));
  await store.put(first, "damaged");
  expect(await run.dispatchOf(0)).toBeUndefined();
});

test("a point that took another's design has that one's dispatch", async () => {
  const { store, run } = await runOf(heating({ pareto: { against: "co2", points: 2 } }));
  const [cheapest, cleanest] = run.summary.scenarios;
  const shared = await StoredRun.open(store, {
    ...run.summary,
    scenarios: [{ ...cheapest, designOf: cleanest.id }, cleanest],
  });
  const makers = async (from) =>
    (await from.dispatchOf(0)).flows.filter(({ role }) => role === "given").map(({ technology }) => technology);
  expect([await makers(run), await makers(shared)]).toEqual([["boiler"], ["heatPump"]]);
});

test("the command writes the scenario that is asked for, and says why it cannot", () => {
  const study = heating({ grid: { demand: [50, 300, 900] } });
  const cwd = scratchFolder({ "study.json": JSON.stringify(study) });
  const { scenarios } = JSON.parse(hubsweep(["run", "study.json", "--json", "--workers", "1"], { cwd }).stdout);
  const dispatch = (id) => hubsweep(["dispatch", join("results", "study"), "--scenario", id], { cwd });
  expect(parse(dispatch(scenarios[1].id).stdout, { columns: true, cast: true })).toMatchObject(
    roughly([{ hour: 0, weight: 1, "heat.given.boiler (kW)": 200, "heat.given.heatPump (kW)": 100 }]),
  );
  expect(dispatch(scenarios[2].id)).toMatchObject({
    status: 1,
    stdout: "",
    stderr: expect.stringContaining("infeasible"),
  });
  expect(dispatch("nothing")).toMatchObject({ status: 2, stderr: expect.stringContaining('no scenario "nothing"') });
});
