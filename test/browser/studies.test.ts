import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { reportPage } from "../../shared/report/page/page.ts";
import { MARKUP, roofByDay, storedRun, stoves, studyWithMarkup } from "../report/studies.ts";
import { scratchFolder } from "../support/run.ts";
import { roof, twoHours } from "../support/sweeps.ts";
import { figureOf, numberIn, overflowOf, PHONE, rowsOf, textsOf, useBrowser } from "./open.ts";

const { open, openStudy } = useBrowser();

/** Sets every list to each of its options in turn. */
async function tryEveryOption(page, afterEach = async () => {}) {
  for (const id of await page.locator("select").evaluateAll((lists) => lists.map((list) => list.id))) {
    const list = page.locator(`#${id}`);
    for (let index = Math.min(4, await list.locator("option").count()) - 1; index >= 0; index--) {
      await list.selectOption({ index });
      await afterEach();
    }
  }
}

test("names that hold markup stay text, in the page and in a saved chart", async () => {
  const { study, word } = studyWithMarkup();
  const page = await openStudy(study, { viewport: PHONE });
  await tryEveryOption(page, async () => expect(await page.locator("img, #x").count()).toBe(0));
  expect(await page.title()).toBe(`${MARKUP}: hubsweep`);
  await page.getByRole("button", { name: "Show this design" }).last().click();
  expect(Object.keys(await rowsOf(page, "Sizes and costs"))).toContain(word);
  expect(await overflowOf(page)).toBe(0);

  const saving = page.waitForEvent("download");
  await page.locator("#curves .save").click();
  const saved = readFileSync(await (await saving).path(), "utf8");
  expect(saved).toContain("&lt;img");
  expect(saved).not.toContain("<img");
});

test("each technology's range has a bar and its designs, and the break-even has a sentence", async () => {
  const asked = {
    alternatives: { within: 0.05 },
    breakEven: { parameter: "pumpCost", between: [1, 8], builds: "heatPump" },
  };
  const page = await openStudy(twoHours(asked), { viewport: PHONE });
  // The best is 10 kW for 80. Each kW more or less costs 1, and 5% is 4.
  expect((await rowsOf(page, "Ranges of size")).heatPump.slice(1)).toEqual(["6 kW", "10 kW", "14 kW", "exact"]);
  const [whole, range] = await Promise.all([".span", ".span i"].map((part) => page.locator(part).boundingBox()));
  expect([(range.x - whole.x) / whole.width, range.width / whole.width]).toEqual(
    [6 / 14, 8 / 14].map((x) => expect.closeTo(x, 2)),
  );
  await page.locator("#ranges summary").click();
  expect((await rowsOf(page, "The designs at the ends"))["most heatPump"]).toEqual(["84", "20", "14"]);
  expect(await page.locator("#break-even .lead").textContent()).toContain(
    "heatPump is worth building where pumpCost is below about 4.",
  );
  expect(await overflowOf(page)).toBe(0);
});

test("a grid has a tornado and a heat map, and a scenario with no design gives its reason", async () => {
  const page = await openStudy(stoves({ grid: { gasPrice: [0.5, 1, 1.5], load: [2, 4, 8, 99] } }));
  expect(await textsOf(figureOf(page, "What moves cost").locator("text"))).toEqual(
    expect.arrayContaining(["load: by 6; 1 without a design", "gasPrice: by 4"]),
  );
  const cells = page.locator("#influence figure").last().locator("rect:has(title)");
  expect(await textsOf(cells)).toEqual(
    [0.5, 1, 1.5].flatMap((price) =>
      [2, 4, 8, 99].map((load) => `gasPrice = ${price}, load = ${load}: ${load > 23 ? "infeasible" : price * load}`),
    ),
  );
  await cells.last().click();
  expect(await page.locator("#design").textContent()).toContain("infeasible: heat is short by 76 kW");
  await tryEveryOption(page);
});

test.each([
  ["one scenario", stoves({})],
  ["cases alone", stoves({ cases: { mild: { load: 1 }, bare: { "technologies.stove": null }, cold: { load: 9 } } })],
  [
    "no technology",
    { carriers: { heat: { demand: 1, import: { price: -1 } } }, sweep: { grid: { "time.weight": [1, 2] } } },
  ],
  ["nothing to do", { carriers: { heat: {} } }],
])("a study with %s is drawn without a fault", async (_, study) => {
  const page = await openStudy(study);
  await tryEveryOption(page);
  expect(await page.locator(".tiles b").count()).toBeGreaterThan(1);
  expect(await page.locator("main").innerHTML()).not.toMatch(/NaN|undefined|Infinity/);
});

test("cases go down the side, and are chosen by a click or by the arrow keys", async () => {
  const page = await openStudy(stoves({ cases: { mild: { load: 1 }, usual: {}, cold: { load: 9 } } }));
  await page.locator('#curves-chart g[aria-label="dot"] > *').nth(2).click({ force: true });
  expect(await textsOf(page.locator("#chosen"))).toEqual(["case cold"]);
  await page.locator("#curves-chart").press("ArrowUp");
  expect(await textsOf(page.locator("#chosen"))).toEqual(["case usual"]);
});

test("the map shows the lines that are built, and which way they run", async () => {
  const page = await openStudy({
    carriers: { heat: { import: { price: 1 } } },
    sites: {
      school: { at: [0, 0], demand: { heat: 7 } },
      plant: { at: [300, 0], grid: ["heat"] },
      far: { at: [0, 400] },
    },
    streets: [
      ["school", "plant"],
      ["school", "far"],
      ["far", "plant"],
    ],
    networks: { heat: { twoWay: false, size: { max: 50 }, investment: { perSize: 0.01, fixed: 1 } } },
  });
  expect(await rowsOf(page, "Lines")).toEqual({ "plant → school": ["heat", "7 kW", "300 m"] });
  const map = figureOf(page, "The heat network");
  expect(await map.locator(".arrow").getAttribute("transform")).toMatch(/rotate\(-?180\)/);
  const [across, up] = await map
    .locator("line:has(title)")
    .evaluateAll((lines) => lines.map((line) => line.getTotalLength()).sort((a, b) => a - b));
  expect(up / across).toBeCloseTo(400 / 300, 2);
  expect((await rowsOf(page, "Sizes and costs"))["heat lines"].slice(0, 2)).toEqual(["300 m", "321"]);
});

test.each([
  ["sobol", "total", 2],
  ["morris", "muStar", 3],
  ["lhs", "correlation", 2],
])("a %s sample shows the indices of summary.json", async (method, key, digits) => {
  const parameters = { gasPrice: { uniform: [0.5, 1.5] }, load: { uniform: [1, 8] } };
  const run = await storedRun(stoves({ sample: { method, count: 8, parameters }, regret: { designs: 2 } }));
  const page = await open(scratchFolder({ "report.html": await reportPage(run) }));
  const rows = await rowsOf(page, "Indices");
  for (const [name, figures] of Object.entries(run.summary.sensitivity[0].inputs)) {
    expect(Math.abs(numberIn(rows[name][0]) - figures[key])).toBeLessThanOrEqual(0.51 * 10 ** -digits);
  }
  await page.getByRole("region", { name: "Regret" }).getByRole("button").last().click();
  expect(await page.locator("#design").textContent()).toContain(run.summary.regret.designs.at(-1).id);
  await tryEveryOption(page);
});

test("with economics, a design has its cash flow, its bill before and after, and its months", async () => {
  const page = await openStudy(roofByDay({ pareto: { against: "co2", points: 3 } }), { viewport: PHONE });
  expect(await textsOf(page.locator(".answer li"))).toEqual(["Solar roof 20 kWp"]);
  const years = await textsOf(figureOf(page, "Cumulative cash flow").locator("title"));
  expect([years[0], years[5], years.at(-1)]).toEqual([
    "year 0: −20,000 EUR",
    "year 5: 1,840 EUR",
    "year 20: 67,360 EUR",
  ]);
  expect(await rowsOf(page, "The bill before and after")).toEqual({
    "Electricity: energy": ["8,760", "4,392", "4,368"],
    "Electricity: standing charge": ["120", "120", "–"],
    total: ["8,880", "4,512", "4,368"],
  });
  expect(await textsOf(figureOf(page, "Electricity by month").locator("title"))).toEqual(
    expect.arrayContaining(["Solar roof, Jan: 3,600 kWh", "import, Jan: 3,840 kWh", "demand, Feb: 6,720 kWh"]),
  );
  expect(await page.locator("main").innerText()).not.toMatch(/\bpv\b|\bpower\b|units/);
  expect(await overflowOf(page)).toBe(0);
  expect((await page.pdf()).length).toBeGreaterThan(0);
});

test("two designs stand side by side, and a payback that never comes is called so", async () => {
  const page = await openStudy(roof({ grid: { pvCost: [500, 1000, 9000], price: [0.1, 0.2] } }));
  expect(await rowsOf(page, "Two designs")).toMatchObject({
    "Solar roof (kWp)": ["20", "20", "–"],
    "saving (EUR a year)": ["4,380", "8,760", "+4,380"],
  });
  await page.locator("#second-0").selectOption("9,000");
  expect(await rowsOf(page, "Two designs")).toMatchObject({
    "Solar roof (kWp)": ["20", "0", "−20"],
    "payback (years)": ["4.6", "never", "–"],
  });
  expect(await figureOf(page, "Cumulative cash flow of each").count()).toBe(1);
  for (const id of ["influence-of", "curves-of"]) await page.locator(`#${id}`).selectOption("payback");
  expect(await textsOf(page.locator("#influence rect title"))).toContain("pvCost = 9,000, price = 0.1: never");
  await tryEveryOption(page, async () =>
    expect(await page.locator("main").innerText()).not.toMatch(/NaN|undefined|Infinity|no effect/),
  );
});

test("an input with no effect gets no bar, and a sample shows what moves the NPV", async () => {
  const sample = { method: "lhs", count: 4, parameters: { price: { uniform: [0.1, 0.2] } } };
  const study = roof({ grid: { pvCost: [500, 1000], "technologies.pv.size.max": [20, 21] }, sample });
  const page = await openStudy({ ...study, labels: { parameters: { price: "power price" } } });
  await page.locator("#indices-of").selectOption("NPV");
  expect(await rowsOf(page, "Indices")).toEqual({ "power price": [expect.stringMatching(/^1\.00/)] });
  expect(await textsOf(page.locator("#indices-of option"))).not.toContain("size of Solar roof");
  const bars = await textsOf(figureOf(page, "What moves cost").locator("text"));
  expect(bars.filter((text) => text.includes(": "))).toEqual([expect.stringMatching(/^pvCost: by/)]);
});

test("a figure is written in one way throughout", async () => {
  const page = await openStudy({
    time: { weight: 1 },
    carriers: { heat: { demand: 1, import: { price: 385.1 } }, gas: { demand: 1, import: { price: 20_000 } } },
  });
  expect((await rowsOf(page, "Sizes and costs"))["heat import"][1]).toBe("385.1");
  expect((await rowsOf(page, "The bill"))["heat: energy"]).toEqual(["385.1"]);
});
