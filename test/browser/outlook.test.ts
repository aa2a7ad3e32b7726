import { expect, test } from "vitest";
import { figureOf, overflowOf, PHONE, rowsOf, textsOf, useBrowser } from "./open.ts";

const { openStudy } = useBrowser();

/** A kW of plant costs `price` ÷ 20 a year, and saves 8,760 × `powerPrice`. */
const plantOrGrid = (more) => ({
  parameters: { load: 10, powerPrice: 0.1, price: 20_000 },
  carriers: { power: { demand: "load", import: { price: "powerPrice" } } },
  technologies: { plant: { kind: "source", output: "power", investment: { perSize: "price", lifetime: 20 } } },
  ...more,
});

test("each future has a bar as long as its cost, and a row", async () => {
  const futures = { usual: { probability: 0.75 }, boom: { probability: 0.25, set: { load: 30 } } };
  const page = await openStudy(plantOrGrid({ futures }), { viewport: PHONE });
  // At 1,000 a year against 876, nothing is built.
  expect(await rowsOf(page, "Each future")).toEqual({ usual: ["75%", "8,760"], boom: ["25%", "26,280"] });
  const chart = figureOf(page, "The spread of cost over the futures");
  const widths = await chart
    .locator('[aria-label="rect"] rect')
    .evaluateAll((bars) => bars.map((bar) => bar.getBBox().width));
  expect(Math.max(...widths) / Math.min(...widths)).toBeCloseTo(3, 2);
  expect(await chart.textContent()).toContain("expected: 13,140");
  expect(await overflowOf(page)).toBe(0);
});

test("the timeline shows plant from the stage that builds it", async () => {
  const stages = { 2027: {}, 2032: { years: 15, set: { price: 8000 } } };
  const page = await openStudy(plantOrGrid({ stages }), { viewport: PHONE });
  const chart = figureOf(page, "What stands and what is built");
  expect(await textsOf(chart.locator("text"))).toEqual(expect.arrayContaining(["2027", "2032", "2047"]));
  const [tick] = await chart.locator("text", { hasText: "2032" }).all();
  const [year, block] = await Promise.all(
    [tick, chart.locator('[aria-label="rect"] rect').last()].map((part) => part.boundingBox()),
  );
  expect(Math.abs(block.x - (year.x + year.width / 2))).toBeLessThan(2);
  expect(await overflowOf(page)).toBe(0);
});
