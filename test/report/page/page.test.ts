import { parse } from "csv-parse/sync";
import { DOMParser, parseHTML } from "linkedom";
import { expect, test, vi } from "vitest";
import { costPicture } from "../../../scripts/picture.ts";
import { unpack } from "../../../shared/report/browser/view.ts";
import { resultsCsv } from "../../../shared/report/csv.ts";
import { OUTPUTS } from "../../../shared/report/outputs.ts";
import { billOf } from "../../../shared/report/page/economics.ts";
import { Names } from "../../../shared/report/page/names.ts";
import { reportPage } from "../../../shared/report/page/page.ts";
import { StoredRun } from "../../../shared/report/run.ts";
import { summaryTable } from "../../../shared/report/terminal/table.ts";
import { warningsAbout } from "../../../shared/report/terminal/warnings.ts";
import { labelsOfFirst } from "../../../shared/report/unit-labels.ts";
import { MemoryStore } from "../../../shared/store/memory.ts";
import { submit } from "../../../shared/sweep/scenarios/request.ts";
import { prepareText, runStudy } from "../../support/run.ts";
import { roughly } from "../../support/studies.ts";
import { roof } from "../../support/sweeps.ts";
import { MARKUP, pageText, pareto, storedRun, stoves, studyWithMarkup } from "../studies.ts";

const pageOf = async (study, options) => parseHTML(await pageText(study, options)).document;
const texts = (parent, selector) =>
  [...parent.querySelectorAll(selector)].map(({ textContent }) => textContent.replace(/\s+/g, " ").trim());

test("it opens with the middle front's cheapest design, its knee and its cleanest", async () => {
  const page = await pageOf(stoves({ grid: { gasPrice: [0.5, 1, 1.5] }, pareto }));
  expect(texts(page, ".lead")).toEqual(["The study has 3 fronts. These designs are from the one for gasPrice = 1."]);
  expect(texts(page, "header p")[0]).toContain("“a year” is 1 h");
  expect(texts(page, ".headline b")).toEqual(["4", "4", "7", "1", "16", "0"]);
  const [, knee, cleanest, matters] = texts(page, ".findings li");
  expect(knee).toContain("75% less co2 than the cheapest, for 75% more cost: 1,000 for each tonne avoided");
  expect(cleanest).toContain("100% less co2 than the cheapest, for 300% more cost: 3,000 for each tonne avoided");
  expect(cleanest).toContain("stove3 kWheater1 kW");
  expect(matters).toContain("gasPrice moves the cheapest design's cost, from 2 a year (at 0.5) to 6 a year (at 1.5).");
  expect(matters).not.toContain("cleanest");
});

test("a straight front has no knee, and a front of one design no trade-off", async () => {
  const withParameters = (parameters) => pageOf(stoves({ pareto }, { parameters }));
  const straight = await withParameters({ gasPrice: 1, load: 2 });
  expect(texts(straight, ".findings h3")).toEqual(["Cheapest", "Cleanest"]);
  expect(texts(straight, ".findings li")[1]).toContain("no marked knee");
  const single = await withParameters({ gasPrice: 20, load: 2 });
  expect(texts(single, ".findings li")).toEqual([expect.stringContaining("no trade-off")]);
});

test("with no front, it names the input that matters most, and each scenario with no design", async () => {
  const page = await pageOf(stoves({ grid: { gasPrice: [0.9, 1, 1.1], load: [2, 4, 8, 99] } }));
  expect(texts(page, ".findings li").at(-1)).toContain(
    "load moves the cost most, from 2 a year (at 2) to 8 a year (at 8). For 1 of its values there is no design.",
  );
  expect(texts(page, ".warnings li")).toEqual(["There is no design for 3 of the 12 scenarios (3 infeasible)."]);
  expect(texts(page, "#trust tr")[1]).toMatch(/^gasPrice = 0.9, load = 99infeasible: heat is short by 76 kW/);
});

test("an effect within the solver's gap is called so", async () => {
  const change = (summary) => ({ ...summary, scenarios: summary.scenarios.map((each) => ({ ...each, gap: 0.01 })) });
  const page = await pageOf(stoves({ grid: { gasPrice: [1, 1.005] } }), { change });
  expect(texts(page, ".findings li").at(-1)).toContain("within the solver's gap");
});

test("with no design at all, the page says why and has no script", async () => {
  const page = await pageOf(stoves({ pareto }, { technologies: {} }));
  expect(page.querySelector("script")).toBeNull();
  expect(texts(page, ".lead")[0]).toContain("No scenario has a design");
  expect(texts(page, "#trust tr")[1]).toContain("heat is short by 4 kW");
});

test("it says how far to trust the results, and where they come from", async () => {
  const doubts = {
    status: "feasible",
    gap: 0.034,
    onOff: "relaxed",
    clustering: { sun: { rmse: 1, relativeRmse: 0.12, peakError: -0.3 } },
    fullYear: { cost: 5, impacts: { co2: 9 }, unmet: { heat: 17 }, brokenCaps: { co2: 8 } },
    filledHours: { sun: 6 },
  };
  let hash = "";
  const change = (summary) => {
    hash = summary.inputs["study.yaml"];
    return { ...summary, scenarios: [{ ...summary.scenarios[0], ...doubts }] };
  };
  const page = await pageOf(stoves({}), { change, sets: ["load=4"] });
  expect(texts(page, ".warnings li")).toEqual(
    ["gap is 3.40%", "relaxed", "demand is unmet", "cap is broken", "6 h of sun"].map((words) =>
      expect.stringContaining(words),
    ),
  );
  const [trust] = texts(page, "#trust");
  for (const words of [
    "sun12%−0.3",
    "changes by +25%",
    "17 kWh of heat is unmet",
    "over its cap of 8",
    "--set load=4",
    hash,
  ]) {
    expect(trust).toContain(words);
  }
});

test("a sweep too large for the page is thinned to a whole grid, and the page says so", async () => {
  const side = 230;
  const axis = { from: 1, to: side, points: side };
  const small = await runStudy(stoves({}));
  const store = new MemoryStore();
  // Checking and solving so many would take minutes, so the grid is set afterwards and its results are made up.
  const source = { file: "study.yaml", sets: [`sweep.grid=${JSON.stringify({ gasPrice: axis, load: axis })}`] };
  const runId = await submit(store, { ...(await prepareText(stoves({}))), source });
  const { costsBy: _costs, energy: _energy, ...design } = small.scenarios[0];
  const scenarios = Array.from({ length: side ** 2 }, (_, n) => ({ ...design, id: `${n}`, cost: n === 777 ? -1 : n }));
  const text = await reportPage(await StoredRun.open(store, { ...small, runId, scenarios }));

  const { document } = parseHTML(text);
  const { dimensions, ids, quantities } = unpack(JSON.parse(document.getElementById("data").textContent).table);
  const [prices, loads] = dimensions.map(({ numbers }) => numbers);
  expect(ids).toEqual(prices.flatMap((price) => loads.map((load) => `${(price - 1) * side + load - 1}`)));
  expect(quantities[0].values[ids.indexOf("777")]).toBe(-1);
  expect(texts(document, "#trust")[0]).toContain(`hold ${ids.length.toLocaleString("en-US")} of the 52,900 scenarios`);
  expect(ids.length).toBeLessThan(side ** 2);
});

test("a page that cannot be made says why, and does not keep the summary from being written", async () => {
  const store = new MemoryStore();
  const summary = await runStudy(stoves({}), { store });
  await store.delete(`inputs/${summary.inputs["study.yaml"]}`);
  const warn = vi.spyOn(console, "warn").mockImplementation(() => {});
  expect(await OUTPUTS["report.html"](summary, store)).toContain("its stored copy is missing or damaged");
  expect(warn).toHaveBeenCalledOnce();
});

test("the picture is one SVG with a mark for each design, and a legend", async () => {
  const text = await costPicture(await storedRun(stoves({ grid: { gasPrice: [1, 1.5] }, pareto })));
  const picture = new DOMParser().parseFromString(text, "image/svg+xml");
  expect(picture.documentElement.getAttribute("xmlns")).toBe("http://www.w3.org/2000/svg");
  const marks = [...picture.querySelectorAll('g[aria-label="dot"]')].map(({ children }) => children.length);
  expect(marks).toEqual([1, 1, 5, 5]);
  expect(texts(picture, "text")).toEqual(expect.arrayContaining(["gasPrice = 1.5", "co2 (kg a year)"]));
});

test("the study's own words never become markup", async () => {
  const run = await storedRun(studyWithMarkup().study);
  const page = await reportPage(run);
  for (const text of [page, await costPicture(run)]) expect(text).not.toMatch(/<b id|<img src|<!--|R&amp;D/);
  expect(texts(parseHTML(page).document, "h1")).toEqual([MARKUP]);
});

test("in results.csv, text does nothing in a spreadsheet and negative numbers stay numbers", async () => {
  const names = ["=1+1", "+1", "-A1", "@SUM(A1)", " =1", "\t1"];
  const cases = Object.fromEntries(names.map((name) => [name, {}]));
  const summary = await runStudy(stoves({ cases, grid: { gasPrice: [-2] } }, { stove: "constructor" }));
  const rows = parse([...resultsCsv(summary)].join(""), { columns: true });
  expect(rows.map((row) => row.case)).toEqual(names.map((name) => `'${name}`));
  expect(rows[0]).toMatchObject({
    gasPrice: "-2",
    cost: "-8",
    "costsBy.carrier.gas.import": "-8",
    "energy.heat.given.boiler": "4",
  });
});

test("it names the design of least regret, and where each technology enters", async () => {
  // Gas alone costs 4, 6 and 12 at these prices. With 3 kW of stove that is 7, 7.5 and 9.
  const page = await pageOf(stoves({ grid: { gasPrice: [1, 1.5, 3] }, regret: true }), {
    sets: ["technologies.boiler.size=10"],
  });
  const rows = [...page.querySelectorAll('[aria-label="Regret"] tbody tr')].map((row) => texts(row, "td").slice(0, 4));
  expect(rows).toEqual([
    ["gasPrice = 1", "3", "7.333", "3 of 3"],
    ["gasPrice = 3", "3", "7.833", "3 of 3"],
  ]);
  expect(texts(page, ".findings li")).toContainEqual(
    expect.stringMatching(/^Least regret3 a year of regret.*gasPrice = 1\./),
  );
  expect(texts(page, "#robust li")).toEqual(["stove enters as gasPrice goes from 1.5 to 3."]);
  expect(texts(page, '[aria-label="How often each is built"] tbody tr')[0]).toBe("stove33%0 kW0 kW3 kW");
});

test("with a sample, it names the strongest input, or says why it cannot", async () => {
  const sampled = (load) =>
    pageOf(stoves({ sample: { method: "morris", count: 4, parameters: { gasPrice: { uniform: [1, 1.01] }, load } } }));
  expect(texts(await sampled({ uniform: [2, 6] }), ".findings li").at(-1)).toContain("load moves it most");
  const withheld = await sampled({ uniform: [2, 40] });
  expect(texts(withheld, ".findings li").at(-1)).toContain("No sampled input is named");
  expect(texts(withheld, ".warnings li")).toContainEqual(expect.stringContaining("indices are withheld"));
});

test("with economics, it opens with what to build, what that costs and saves, and when it has paid back", async () => {
  const cases = { today: { "technologies.pv.size.max": 0 }, solar: {} };
  const study = roof({ cases }, { size: { existing: 5, max: 15 } });
  const page = await pageOf({ ...study, economics: { baseline: "today" }, labels: { impacts: { co2: "CO₂" } } });
  expect(page.querySelector("#findings").firstElementChild.className).toBe("answer");
  expect(texts(page, ".answer li")).toEqual(["Solar roof 15 kWp"]);
  // 15 × 219 a year, and 15 × 1,095 kg less than the 38,325 of a roof with 5 kWp.
  expect(texts(page, ".answer dd")).toEqual([
    "15,000 EUR",
    "3,285 EUR a year",
    "4.6 years",
    "−43% from 38,325 to 21,900 kg a year",
  ]);
  expect(texts(page, ".answer p")[0]).toMatch(
    /^Against case today.* 25,938 EUR better off.*50% for Electricity.*case solar/,
  );
  expect(texts(page, '[aria-label="Plant and its prices"] td')).toEqual([
    "Solar roof",
    "5 kWp in place; up to 15 kWp new",
    "1,000 EUR per kWp",
    "20 years",
    "2,190 kWh a year per kWp",
  ]);
  expect(texts(page, "#assumptions li")).toEqual(["Solar roof: A roofer's quotation"]);
});

test("where nothing pays it says so, and leaves out what no input moves", async () => {
  const page = await pageOf(roof({ grid: { pvCost: [8000, 9000] } }));
  expect(texts(page, ".answer")[0]).toMatch(/Nothing new.*no saving and no payback/);
  expect(texts(page, "nav a")).toEqual(["The chosen design", "Assumptions", "How far to trust it"]);
  expect(texts(page, ".findings h3")).not.toContain("What matters most");
});

test("a saving that rests on a price for unmet demand or for CO2 is shown to", async () => {
  const study = { ...roof(), objective: { prices: { co2: 0.1 } } };
  study.carriers.power = {
    ...study.carriers.power,
    import: { price: 0.1, max: 9, impacts: { co2: 0.5 } },
    unmetPrice: 2,
  };
  const { summary } = await storedRun(study);
  // By day the roof serves the 1 kW that the grid cannot, and spares 9 kW of import.
  expect(warningsAbout(summary)).toContainEqual(
    expect.stringContaining("8,760 a year of the saving is its unmetPrice"),
  );
  const names = new Names({ carriers: [], impacts: [] });
  expect(billOf(summary.scenarios[0], names).map(({ label, before, after }) => [label, before - after])).toEqual(
    roughly([
      ["power: energy", 3942],
      ["power: unmet demand", 8760],
      ["price on co2", 1971],
    ]),
  );
});

test("the page and the terminal say how much demand is unmet", async () => {
  const study = roof({}, { size: 20 });
  study.carriers.power = { ...study.carriers.power, import: { price: 0.1, max: 9 }, unmetPrice: 2 };
  const run = await storedRun(study);
  const { document } = parseHTML(await reportPage(run));
  expect(texts(document, ".warnings li")).toEqual([expect.stringContaining("4,380 kWh of Electricity")]);
  expect(summaryTable(run.summary, await labelsOfFirst(run.study, 1))).toMatch(/unmet power.*\n.*\n.* 4,380 /);
  expect(warningsAbout(run.summary)).toEqual([expect.stringContaining("4,380 kWh of power")]);
});
