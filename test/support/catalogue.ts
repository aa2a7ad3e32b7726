import { systemOf } from "./studies.ts";

/** A study in which any entry can stand: four steps of a day in Zurich. */
export const withEverything = (technologies, rest = {}) => ({
  interestRate: 0.05,
  location: { latitude: 47.4, longitude: 8.5 },
  time: { start: "2025-04-15", timezone: "UTC+1", stepHours: 6 },
  series: { sun: [0, 0.4, 0.5, 0.01], air: [-10, 7, 32, 11], windYield: [0.1, 0.9, 0, 0.4] },
  carriers: { electricity: {}, heat: {}, gas: {}, biomass: {}, hydrogen: {}, cooling: {} },
  technologies,
  ...rest,
});

/** An entry as the model gets it, to ten digits. */
export async function numbersOf(use, year) {
  const [technology] = (await systemOf(withEverything({ it: { use } }, { catalogue: { year } }))).technologies;
  const plain = (_, value) => {
    if (value instanceof Float64Array) return [...value];
    return typeof value === "number" ? Number(value.toPrecision(10)) : value;
  };
  return JSON.parse(JSON.stringify(technology, plain));
}
