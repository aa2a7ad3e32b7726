import { DOMParser, parseHTML } from "linkedom";
import { beforeAll, describe, expect, test } from "vitest";
import { reportPage } from "../../shared/report/page.ts";
import { costPicture } from "../../shared/report/picture.ts";
import { runStudy } from "../support/run.ts";

/** Heat from gas costs `gasPrice` and emits 4 kg. From wood it costs 3 and emits nothing. */
const heating = (rest = {}, { stove = "stove", impact = "co2" } = {}) => ({
  parameters: { gasPrice: 1, load: 1 },
  time: { weight: 1 },
  carriers: { heat: { demand: "load" }, gas: { import: { price: "gasPrice", impacts: { [impact]: 4 } } } },
  technologies: {
    boiler: { kind: "converter", input: "gas", outputs: { heat: 1 } },
    [stove]: { kind: "source", output: "heat", investment: { perSize: 3 } },
    spare: { kind: "source", output: "heat", investment: { perSize: 99 } },
  },
  ...rest,
});
const pareto = { against: "co2", points: 3 };

const pageOf = async (summary) => parseHTML(await reportPage(summary)).document;
const texts = (parent, selector) => [...parent.querySelectorAll(selector)].map(({ textContent }) => textContent);

describe("fronts", () => {
  let summary = null;
  beforeAll(async () => {
    summary = await runStudy(heating({ sweep: { grid: { gasPrice: [1, 2] }, pareto } }));
  });

  test("each design is a point with its figures, under labelled axes and a legend", async () => {
    const page = await pageOf(summary);
    expect(texts(page, ".wide svg title")).toEqual(
      [1, 2].flatMap((price) =>
        [price, (price + 3) / 2, 3].map(
          (cost, point) =>
            `gasPrice = ${price}, point ${point}\nco2 a year (kg): ${4 - 2 * point}\ncost a year: ${cost}`,
        ),
      ),
    );
    expect(texts(page, ".wide svg text")).toEqual(expect.arrayContaining(["cost a year", "co2 a year (kg)"]));
    expect(texts(page, ".legend li")[1]).toContain("gasPrice = 2");
  });

  test("each built technology has a panel in a colour of its own, and the others are named", async () => {
    const page = await pageOf(summary);
    const panels = [...page.querySelectorAll(".panels figure")];
    expect(texts(page, "figcaption")).toEqual(["boiler", "stove"]);
    expect(texts(panels[1], "title").map((text) => text.split("size: ")[1])).toEqual([
      "0",
      "0.5",
      "1",
      "0",
      "0.5",
      "1",
    ]);
    const colours = panels.map((panel) => [...new Set(panel.outerHTML.match(/#[0-9a-f]{6}/g))]);
    expect(colours.map(({ length }) => length)).toEqual([1, 1]);
    expect(colours[0]).not.toEqual(colours[1]);
    expect(texts(page, "p")).toContain("Built in none of these designs: spare.");
  });

  test("the page runs and fetches nothing", async () => {
    expect(await reportPage(summary)).not.toMatch(/<script|<link|<img|src=|href=|url\(|@import/);
  });

  test("100,000 scenarios make a page of under half a megabyte that says what it leaves out", async () => {
    const scenarios = Array.from({ length: 100_000 }, (_, n) => ({
      ...summary.scenarios[1],
      id: `${n}`,
      parameters: { gasPrice: Math.floor(n / 100) },
      cost: n % 100,
      impacts: { co2: 100 - (n % 100) },
      notes: ["a note"],
    }));
    const fronts = Array.from({ length: 1000 }, (_, n) => ({
      ...summary.fronts[0],
      parameters: { gasPrice: n },
      scenarios: scenarios.slice(100 * n, 100 * (n + 1)).map(({ id }) => id),
      message: "a message",
    }));
    const page = await reportPage({ ...summary, scenarios, fronts });
    expect(page.length).toBeLessThan(500_000);
    for (const text of ["7 of the 1000 fronts", "gasPrice = 999", "Only some points", "99800 more"]) {
      expect(page).toContain(text);
    }
  });

  test("the picture is one SVG with the same points", () => {
    const picture = new DOMParser().parseFromString(costPicture(summary), "image/svg+xml");
    expect(picture.documentElement.getAttribute("xmlns")).toBe("http://www.w3.org/2000/svg");
    expect(texts(picture, "title").filter((text) => text.includes("cost a year"))).toHaveLength(6);
    expect(texts(picture, "text")).toContain("gasPrice = 2");
  });
});

test("with no front, cost is drawn along the grid's last numeric axis", async () => {
  const page = await pageOf(
    await runStudy(heating({ sweep: { grid: { load: [2, 1], "solver.onOff": ["relaxed"] } } })),
  );
  expect(texts(page, ".wide svg title").map((text) => text.split("\n").slice(1))).toEqual([
    ["load: 1", "cost a year: 1"],
    ["load: 2", "cost a year: 2"],
  ]);
  expect(texts(page, ".cautions li")).toEqual([expect.stringContaining("on/off is relaxed")]);
});

test("a single design is listed", async () => {
  const page = await pageOf(await runStudy(heating({ parameters: { gasPrice: 5, load: 2 } })));
  expect(page.querySelector("svg")).toBeNull();
  expect(texts(page, "tr")).toEqual(expect.arrayContaining(["investment6", "total6", "co20", "stove2"]));
});

test("with no design, the page says why", async () => {
  const page = await pageOf(await runStudy(heating({ technologies: {}, sweep: { pareto } })));
  expect(page.querySelector("svg")).toBeNull();
  expect(texts(page, "p")[0]).toContain("There is no design");
  expect(texts(page, ".cautions li")[0]).toContain("heat is short by 1 kW");
});

test("the study's own words never become markup", async () => {
  const words = `</title></svg><b id="x">R&amp;D's</b>`;
  const sweep = { cases: { [words]: {}, broken: { technologies: null } }, pareto: { ...pareto, against: words } };
  const summary = await runStudy(heating({ name: words, sweep }, { stove: words, impact: words }));
  for (const text of [await reportPage(summary), costPicture(summary)]) expect(text).not.toMatch(/<b |R&amp;D/);
  const page = await pageOf(summary);
  for (const selector of ["h1", "figcaption", "th", "td"]) expect(texts(page, selector)).toContain(words);
  expect(texts(page, ".wide svg text")).toContain(`${words} a year`);
});
