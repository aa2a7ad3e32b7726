import { describe, expect, it } from "vitest";
import { contentHash } from "../../../shared/sweep/hash.ts";
import { systemOf } from "../../support/studies.ts";

describe("labels and economics", () => {
  const study = (words, ofTechnology = {}, ofCarrier = {}) => ({
    ...words,
    carriers: { power: { import: { price: 0.1 }, ...ofCarrier } },
    technologies: { pv: { kind: "source", output: "power", size: { max: 5 }, ...ofTechnology } },
    sites: {
      a: { grid: ["power"], demand: { power: 1 }, technologies: ["pv"], label: ofCarrier.label },
      b: { grid: ["power"], technologies: { pv: { size: { max: 3 }, ...ofTechnology } } },
    },
  });

  it("are no part of what a result depends on", async () => {
    const worded = study(
      { labels: { cases: { a: "A" } }, economics: { years: 15 } },
      { label: "Solar roof", sizeUnit: "kWp", source: "a quotation" },
      { label: "Electricity", source: "last year's bill" },
    );
    expect(contentHash(await systemOf(worded))).toBe(contentHash(await systemOf(study({}))));
  });
});
