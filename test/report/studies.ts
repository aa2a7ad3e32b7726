import { reportPage } from "../../shared/report/page/page.ts";
import { StoredRun } from "../../shared/report/run.ts";
import { MemoryStore } from "../../shared/store/memory.ts";
import { runStudy } from "../support/run.ts";
import { roof } from "../support/sweeps.ts";

/**
 * 4 kWh of heat a year. From gas a kWh costs `gasPrice` and emits 1 kg. The first 3 kW of stove cost 2 each, and the
 * electric heater 10, and neither emits. At a gas price of 1 the front is (4 kg, 4), (3, 5), (2, 6), (1, 7), (0, 16).
 */
export const stoves = (sweep, { stove = "stove", heat = "heat", impact = "co2", ...rest } = {}) => ({
  parameters: { gasPrice: 1, load: 4 },
  time: { weight: 1 },
  carriers: { [heat]: { demand: "load" }, gas: { import: { price: "gasPrice", impacts: { [impact]: 1 } } } },
  technologies: {
    boiler: { kind: "converter", input: "gas", outputs: { [heat]: 1 }, size: { max: 10 } },
    [stove]: { kind: "source", output: heat, size: { max: 3 }, investment: { perSize: 2 } },
    heater: { kind: "source", output: heat, size: { max: 10 }, investment: { perSize: 10 } },
  },
  solver: { gap: 0 },
  sweep,
  ...rest,
});

export const pareto = { against: "co2", points: 5 };

/**
 * The roof over a year of days: 10 kW of demand, and sun that gives 0.5 kW for each kWp on every other day from 2 January.
 * That is 182 days, so the 20 kWp save 43,680 kWh.
 */
export function roofByDay(sweep) {
  const study = roof(sweep);
  study.series.sun = Array.from({ length: 365 }, (_, day) => (day % 2) / 2);
  study.carriers.power.import.standingCharge = 120;
  return { ...study, time: { stepHours: 24 } };
}

export const MARKUP = `</script></title></svg><!--<img src=x onerror="document.title='run'"><b id="x">R&amp;D</b>`;

/** Every name that a study can give holds markup. Dots are not allowed in most of them. */
export function studyWithMarkup() {
  const word = MARKUP.replace(".", " ");
  const study = stoves(
    {
      cases: { [MARKUP]: {}, short: { load: 99 } },
      grid: { gasPrice: [1, 1.5] },
      pareto: { ...pareto, against: word },
    },
    { name: MARKUP, stove: word, heat: word, impact: word, series: { shape: [1, 0.5] } },
  );
  study.carriers[word].demand = "load * shape";
  study.technologies[`${word}2`] = { kind: "storage", carrier: word, size: 1 };
  Object.assign(study.technologies.boiler, {
    size: { existing: 5 },
    label: `${MARKUP}3`,
    sizeUnit: MARKUP,
    source: MARKUP,
  });
  study.economics = {};
  return { study, word };
}

export async function storedRun(study, { change = (summary) => summary, ...options } = {}) {
  const store = new MemoryStore();
  return StoredRun.open(store, change(await runStudy(study, { store, ...options })));
}

export async function pageText(study, options) {
  return reportPage(await storedRun(study, options));
}
