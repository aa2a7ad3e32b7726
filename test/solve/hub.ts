import { parse } from "yaml";
import { solveScenario } from "../../shared/solve/solve.ts";
import { systemOf } from "../support/studies.ts";

/** A small hub on which on/off, cost segments and a hydrogen chain all matter. Its days differ, with `seed`. */
export function hub({ days = 4, stepHours = 3, seed = 0, ...rest } = {}) {
  const perDay = 24 / stepHours;
  const series = (at) =>
    Array.from({ length: days * perDay }, (_, step) => at(Math.floor(step / perDay), (step % perDay) * stepHours));
  const cold = (day) => Math.cos((2 * Math.PI * day) / days + seed);
  const study = parse(`
    interestRate: 0.05
    carriers:
      power: { demand: 30, import: { price: spot, impacts: { co2: 0.14 } } }
      gas: { import: { price: 0.06, impacts: { co2: 0.24 } } }
      heat: { demand: load, dump: true }
      hydrogen: {}
    technologies:
      pv: { kind: source, output: power, yield: sun, size: { max: 400 }, investment: { perSize: 1300, lifetime: 20 } }
      heatPump:
        kind: converter
        input: power
        outputs: { heat: [{ perInput: 3.3, perSize: -0.1 }] }
        minLoad: 0.3
        investment: { lifetime: 20, segments: [{ upTo: 20, perSize: 2000 }, { upTo: 150, perSize: 1200, fixed: 16000 }] }
      boiler: { kind: converter, input: gas, outputs: { heat: 0.9 }, investment: { perSize: 90, lifetime: 20 } }
      tank:
        kind: storage
        carrier: heat
        lossPerHour: 0.005
        chargeEfficiency: 0.95
        chargeRate: 0.25
        dischargeRate: 0.25
        investment: { perSize: 12, lifetime: 20 }
      electrolyser:
        { kind: converter, input: power, outputs: { hydrogen: 0.6 }, minLoad: 0.1, size: { max: 200 }, investment: { perSize: ${300 * (1 + seed)}, lifetime: 20 } }
      cavern: { kind: storage, carrier: hydrogen, investment: { perSize: 2, lifetime: 20 } }
      cell: { kind: converter, input: hydrogen, outputs: { power: 0.5, heat: 0.4 }, investment: { perSize: ${200 * (1 + seed)}, lifetime: 20 } }
  `);
  return {
    ...study,
    series: {
      load: series((day, hour) => 110 + 85 * cold(day) + 20 * Math.sin(hour + day)),
      sun: series((day, hour) => Math.max(0, Math.sin((Math.PI * (hour - 6)) / 12)) * (0.45 - 0.3 * cold(day))),
      spot: series((day, hour) => 0.13 + 0.07 * Math.sin(hour / 4 + seed) + 0.03 * cold(day)),
    },
    ...rest,
    time: { stepHours, ...rest.time },
    solver: { strategy: "decomposed", gap: 0.05, ...rest.solver },
  };
}

/** One scenario, solved with no sweep around it. Gives the outcome, the lesson and the labels of the steps taken. */
export async function solve(study, task = {}) {
  let steps = [];
  const onCheckpoint = (checkpoint) => {
    steps = checkpoint.steps.map(({ label }) => label);
  };
  const { outcome, lesson } = await solveScenario({ system: await systemOf(study), ...task }, { onCheckpoint });
  return { ...outcome, lesson, steps };
}
