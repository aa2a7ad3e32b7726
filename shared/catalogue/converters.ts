// Entries that turn one carrier into others.
import { type Choices, costsOf, type Entry, figureOf, type Rows, tidy } from "./entry.ts";
import { YEARS } from "./figures.ts";

/** What goes in, the main output, and the one of these that the size refers to if it is not that output. */
type Flows = readonly [input: string, output: string, ratedOn?: string];

const FUELS = ["gas", "biomass", "hydrogen"];

/** Its efficiencies are the published ones. Heat is a second output where the figures give one. */
export function converter(label: string, about: string, rows: Rows, [input, output, ratedOn = output]: Flows): Entry {
  const { heatEfficiency, powerToHeat } = rows.figures;
  const carriers = [input, output, ...((heatEfficiency ?? powerToHeat) ? ["heat"] : [])];
  const fuel = carriers.find((carrier) => FUELS.includes(carrier));
  return {
    label,
    about,
    sizeUnit: `kW of ${ratedOn}`,
    rows: [rows],
    method: `It runs at any load, at the same efficiency.${fuel ? ` Count ${fuel} by its lower heating value.` : ""}`,
    carriers,
    settings: {},
    keys(choices) {
      const { carrier } = choices;
      const of = (name: string): number => figureOf(rows, name, choices);
      const heat = heatEfficiency ? of("heatEfficiency") : powerToHeat && tidy(of("efficiency") / of("powerToHeat"));
      return {
        kind: "converter",
        input: carrier(input),
        outputs: { [carrier(output)]: of("efficiency"), ...(heat && { [carrier("heat")]: heat }) },
        ratedOn: carrier(ratedOn),
        ...costsOf(rows, choices),
      };
    },
  };
}

/** A heat pump's COP, as an expression of the lift from source to supply and of the supply's °C. */
interface Curve {
  readonly source: string;
  cop(lift: string, supply: string): string;
}

/** The fits begin at a least lift, and would rise again past the parabola's lowest point. */
const fitted = (constant: number, linear: number, square: number, leastLift: number): Curve => ({
  source: "the fit to makers' data in Staffell et al., Energy & Environmental Science 5 (2012)",
  cop(lift) {
    const held = `min(max(${lift}, ${leastLift}), ${Math.floor(linear / square / 2)})`;
    return `(${constant} - ${linear} * ${held} + ${square} * ${held} ^ 2)`;
  },
});

export const CURVES = {
  air: fitted(6.81, 0.121, 0.00063, 15),
  ground: fitted(8.77, 0.15, 0.000734, 20),
  large: {
    source:
      "0.56 of Carnot's, as in Table 7 of Dal Cin et al., Applied Energy (2025), with a lift of at least 20 °C assumed",
    cop: (lift, supply) => `0.56 * (${supply} + 273.15) / max(${lift}, 20)`,
  } satisfies Curve,
};

export function heatPump(
  label: string,
  about: string,
  rows: Rows,
  curve: Curve,
  usual: { source: string; supply: number },
): Entry {
  const progress = (choices: Choices): number =>
    tidy(figureOf(rows, "efficiency", choices) / figureOf(rows, "efficiency", { year: YEARS[0] }));
  return {
    label,
    about,
    sizeUnit: "kW of heat",
    rows: [rows],
    method:
      `The COP follows the two temperatures, by ${curve.source}. The published efficiency only sets how it improves ` +
      `after ${YEARS[0]}. It gives its full size at any temperature.`,
    carriers: ["electricity", "heat"],
    settings: {
      sourceTemperature: { usual: usual.source, about: "°C of what it draws heat from; assumed" },
      supplyTemperature: { usual: usual.supply, about: "°C of the water that it gives; assumed" },
    },
    keys(choices) {
      const { setting, carrier } = choices;
      const supply = setting("supplyTemperature");
      const cop = curve.cop(`${supply} - ${setting("sourceTemperature")}`, supply);
      return {
        kind: "converter",
        input: carrier("electricity"),
        outputs: { [carrier("heat")]: `${progress(choices)} * ${cop}` },
        ratedOn: carrier("heat"),
        ...costsOf(rows, choices),
      };
    },
  };
}
