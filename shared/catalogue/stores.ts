// Entries that hold a carrier.
import { positive } from "../schema/formula.ts";
import { costsOf, type Entry, figureOf, type Rows, tidy } from "./entry.ts";

export function battery(label: string, about: string, cells: Rows, inverter: Rows): Entry {
  return {
    label,
    about,
    sizeUnit: "kWh",
    rows: [cells, inverter],
    method:
      "The investment is the cells and their inverter, over the cells' lifetime. The inverter wears out sooner, so its " +
      "renewals are spread evenly over those years as maintenance. Its efficiency is taken for the round trip, as PyPSA does.",
    carriers: ["electricity"],
    settings: { hours: { usual: 2, about: "from empty to full at the inverter's power; assumed", range: positive } },
    keys(choices) {
      const [ofCells, ofInverter] = [cells, inverter].map((rows) => (name: string) => figureOf(rows, name, choices));
      const hours = choices.setting("hours");
      const perKw = choices.priceFactor * ofInverter!("investment");
      const yearlyShare = ofInverter!("upkeep") / 100 + 1 / ofInverter!("lifetime") - 1 / ofCells!("lifetime");
      const eachWay = tidy(Math.sqrt(ofInverter!("efficiency")));
      return {
        kind: "storage",
        carrier: choices.carrier("electricity"),
        chargeEfficiency: eachWay,
        dischargeEfficiency: eachWay,
        chargeRate: `1 / ${hours}`,
        dischargeRate: `1 / ${hours}`,
        investment: {
          perSize: `${tidy(choices.priceFactor * ofCells!("investment"))} + ${tidy(perKw)} / ${hours}`,
          lifetime: ofCells!("lifetime"),
        },
        maintenance: { perSize: `${tidy(perKw * yearlyShare)} / ${hours}` },
      };
    },
  };
}

export function tank(label: string, about: string, rows: Rows, carrier: string): Entry {
  return {
    label,
    about,
    sizeUnit: "kWh",
    rows: [rows],
    carriers: [carrier],
    settings: {},
    keys(choices) {
      const of = (name: string): number => figureOf(rows, name, choices);
      const rate = rows.figures.hours && tidy(1 / of("hours"));
      return {
        kind: "storage",
        carrier: choices.carrier(carrier),
        ...(rate && { chargeRate: rate, dischargeRate: rate }),
        ...(rows.figures.standingLoss && { lossPerHour: tidy(of("standingLoss") / 100) }),
        ...costsOf(rows, choices),
      };
    },
  };
}
