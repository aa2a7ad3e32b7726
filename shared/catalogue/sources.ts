// Entries that give a carrier and take none.
import { type Range, share } from "../schema/formula.ts";
import { type Choices, costsOf, type Entry, type Rows, SERIES, type Setting } from "./entry.ts";

const upTo = (most: number): Range => ({ admits: (angle) => angle >= 0 && angle <= most, text: `from 0 to ${most}` });
const perKelvin: Range = { admits: (value) => Math.abs(value) < 0.02, text: "a share for each °C, such as -0.004" };

const IN_THE_SUN: Record<string, Setting> = {
  sun: { usual: "sun", about: SERIES.sun! },
  air: { usual: "air", about: SERIES.air! },
  tilt: { usual: 30, about: "degrees from level; assumed. With 0, sun is taken as it is", range: upTo(180) },
  azimuth: { usual: 180, about: "degrees, with 0 for north, 90 for east and 180 for south; assumed", range: upTo(360) },
};

const lightOf = ({ setting }: Choices): string =>
  `tilted(${setting("sun")}, ${setting("tilt")}, ${setting("azimuth")})`;

export function photovoltaics(
  label: string,
  about: string,
  rows: Rows,
  mounting: [name: string, warming: number],
): Entry {
  return {
    label,
    about,
    sizeUnit: "kWp",
    rows: [rows],
    method:
      "The yield is that of NREL's PVWatts, with cells that are warmer than the air by Ross's model. It leaves out reflection at low angles.",
    carriers: ["electricity"],
    settings: {
      ...IN_THE_SUN,
      losses: {
        usual: 0.14,
        about: "share lost to dirt, shade, wiring and outages; PVWatts 5 manual (Dobos 2014)",
        range: share,
      },
      inverterEfficiency: { usual: 0.96, about: "PVWatts 5 manual (Dobos 2014)", range: share },
      temperatureCoefficient: {
        usual: -0.004,
        about: "change of output for each °C of the cells above 25; assumed",
        range: perKelvin,
      },
      warming: {
        usual: mounting[1],
        about: `°C above the air at 1 kW/m²; pvlib's table for Ross's model, "${mounting[0]}"`,
      },
    },
    keys(choices) {
      const { setting, carrier } = choices;
      const cells = `${setting("air")} + ${setting("warming")} * ${lightOf(choices)}`;
      const kept = `(1 - ${setting("losses")}) * ${setting("inverterEfficiency")}`;
      return {
        kind: "source",
        output: carrier("electricity"),
        yield: `max(0, ${lightOf(choices)}) * (1 + ${setting("temperatureCoefficient")} * (${cells} - 25)) * ${kept}`,
        ...costsOf(rows, choices),
      };
    },
  };
}

export function collectors(label: string, about: string, rows: Rows, fluidTemperature: number): Entry {
  return {
    label,
    about,
    sizeUnit: "m²",
    rows: [rows],
    method:
      "The yield is the curve of ISO 9806, with 0.739, 3.51 W/m²K and 0.017 W/m²K² from one flat plate's Solar Keymark sheet " +
      "(CENER test 30.4062.0, 2022). It leaves out reflection at low angles, and the pipes' losses.",
    carriers: ["heat"],
    settings: {
      ...IN_THE_SUN,
      fluidTemperature: { usual: fluidTemperature, about: "mean °C in the collector; assumed" },
    },
    keys(choices) {
      const warmer = `max(0, ${choices.setting("fluidTemperature")} - ${choices.setting("air")})`;
      return {
        kind: "source",
        output: choices.carrier("heat"),
        yield: `max(0, 0.739 * ${lightOf(choices)} - 0.00351 * ${warmer} - 0.000017 * ${warmer} ^ 2)`,
        ...costsOf(rows, choices, 1000),
      };
    },
  };
}

export function windTurbines(label: string, about: string, rows: Rows): Entry {
  return {
    label,
    about,
    sizeUnit: "kW",
    rows: [rows],
    carriers: ["electricity"],
    settings: { windYield: { usual: "windYield", about: SERIES.windYield! } },
    keys: (choices) => ({
      kind: "source",
      output: choices.carrier("electricity"),
      yield: choices.setting("windYield"),
      ...costsOf(rows, choices),
    }),
  };
}
