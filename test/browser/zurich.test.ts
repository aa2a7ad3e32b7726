import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, beforeAll, expect, test } from "vitest";
import { hubsweep } from "../support/run.ts";
import { figureOf, numberIn, overflowOf, PHONE, rowsOf, textsOf, useBrowser } from "./open.ts";

const { open } = useBrowser();
const folder = mkdtempSync(join(tmpdir(), "hubsweep-"));
/** The page is on trial here and not the solver, so the example is made quick. */
const QUICK = [
  "solver.onOff=relaxed",
  "time.typicalDays.count=4",
  "sweep.grid.solarArea=[3000,6000]",
  "sweep.pareto.points=4",
];
let summary = null;

beforeAll(() => {
  const sets = QUICK.flatMap((set) => ["--set", set]);
  const { status, stderr } = hubsweep([
    "run",
    "scenarios/zurich/start.yaml",
    "--out",
    folder,
    "--workers",
    "1",
    ...sets,
  ]);
  expect(status, stderr).toBe(0);
  summary = JSON.parse(readFileSync(join(folder, "summary.json"), "utf8"));
});
afterAll(() => rmSync(folder, { recursive: true }));

const scenario = (solarArea, point) =>
  summary.scenarios.find((each) => each.parameters.solarArea === solarArea && each.point === point);

/** The page gives four digits, or whole numbers. */
function expectShown(text, value) {
  expect(Math.abs(numberIn(text) - value), `${text} for ${value}`).toBeLessThanOrEqual(
    Math.abs(value) < 1e4 ? Math.max(0.51, 5e-4 * value) : 0.51,
  );
}

async function expectChosen(page, { id, cost, impacts, sizes, costsBy, energy }) {
  expect(await page.locator("#design").textContent()).toContain(id);
  const [shownCost, shownImpact] = await textsOf(page.locator(".tiles b"));
  expectShown(shownCost, cost);
  expectShown(shownImpact, impacts.co2);
  const rows = await rowsOf(page, "Sizes and costs");
  for (const [name, size] of Object.entries(sizes)) {
    expectShown(rows[name]?.[0] ?? "", size);
    expectShown(rows[name]?.[2] ?? "", costsBy.technology[name]?.investment ?? 0);
  }
  expectShown(rows["electricity import"][1], costsBy.carrier.electricity.import);
  const flows = await textsOf(figureOf(page, "Where a year's energy goes").locator("title"));
  expectShown(
    flows.findLast((text) => text.startsWith("heatPump")),
    energy.heat.given.heatPump / 1000,
  );
}

test("filtering, and clicking a point, shows the figures of summary.json", async () => {
  const page = await open(folder);
  expectShown((await textsOf(page.locator(".headline b")))[0], scenario(3000, 0).cost);
  const fronts = figureOf(page, "Cost against co2");
  expect(await fronts.locator(".legend li").count()).toBe(2);

  await page.locator("#curves").getByLabel("solarArea").selectOption("6,000");
  expect(await textsOf(fronts.locator(".legend li"))).toEqual([expect.stringContaining("solarArea = 6,000")]);
  // Marks run from the cleanest design to the cheapest.
  const mark = fronts.locator('#curves-chart g[aria-label="dot"] > *').nth(2);
  await mark.click({ force: true });
  await expectChosen(page, scenario(6000, 1));
  const rows = Object.entries(await rowsOf(page, "The chosen curve's figures"));
  const points = rows.sort(([a], [b]) => numberIn(a) - numberIn(b)).map(([, cells]) => cells);
  for (const [point, [cost]] of points.entries()) expectShown(cost, scenario(6000, point).cost);
  expectShown(points[1][2], summary.fronts[1].avoided[0].costPerTonne);
});

test("the keyboard alone reaches any point", async () => {
  const page = await open(folder);
  await page.getByRole("button", { name: "0 (cheapest)" }).press("Enter");
  await page.locator("#curves-chart").focus();
  for (const key of ["ArrowLeft", "ArrowLeft", "ArrowLeft", "ArrowDown"]) await page.keyboard.press(key);
  await expectChosen(page, scenario(6000, 3));
  expect(await page.getByRole("status").textContent()).toContain("point 3");
});

test("a design has its weeks and its stores, and a technology keeps its colour", async () => {
  const page = await open(folder);
  await page.getByRole("button", { name: "Show this design" }).first().click();
  expect(await textsOf(page.locator("#design figcaption span"))).toEqual(
    expect.arrayContaining(["heat, days 15 to 21 (Jan)", "heat, days 190 to 196 (Jul)", "waterTank"]),
  );
  const colourOf = async (name) =>
    (await page.locator(".plant dt", { hasText: name }).first().locator("i").getAttribute("style")).split(":")[1];
  const colour = await colourOf("heatPump");
  expect(colour).not.toBe(await colourOf("boiler"));
  for (const title of ["Where the money goes", "Where a year's energy goes", "heat, days 15 to 21 (Jan)", "heatPump"]) {
    expect(await figureOf(page, title).locator(`> svg [fill="${colour}"]`).count(), title).toBeGreaterThan(0);
  }
});

test("a chart saves as an SVG file with its title and legend", async () => {
  const page = await open(folder);
  const saving = page.waitForEvent("download");
  await figureOf(page, "Cost against co2").getByRole("button").click();
  const download = await saving;
  expect(download.suggestedFilename()).toBe("cost-against-co2.svg");
  const words = await page.evaluate(
    (text) =>
      [...new DOMParser().parseFromString(text, "image/svg+xml").querySelectorAll("svg text")].map(
        (each) => each.textContent,
      ),
    readFileSync(await download.path(), "utf8"),
  );
  for (const start of ["Cost against co2", "solarArea = 3,000", "co2 (kg a year)"]) {
    expect(words).toContainEqual(expect.stringContaining(start));
  }
});

test("it fits a phone, and prints", async () => {
  const page = await open(folder, { viewport: PHONE });
  expect(await overflowOf(page)).toBe(0);
  expect((await page.pdf()).length).toBeGreaterThan(0);
  expect(await page.locator("#curves-chart").getAttribute("width")).toBe(`${PHONE.width - 32}`);
});

test("hubsweep report makes the same page again", () => {
  const again = join(folder, "again.html");
  expect(hubsweep(["report", folder, "--out", again]).status).toBe(0);
  expect(readFileSync(again, "utf8") === readFileSync(join(folder, "report.html"), "utf8")).toBe(true);
});
