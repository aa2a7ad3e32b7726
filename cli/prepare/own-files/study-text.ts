// The study that `init --weather --load` writes. Each line that rests on a guess says ASSUMED.
import { stringify } from "yaml";
import type { Site, Taken } from "./site.ts";

/** Under this yearly consumption in kWh, a site pays a household's prices and buys a house's plant. */
const HOUSE = { electricity: 30_000, heat: 100_000 };
/** From this on, its heat goes into a network. */
const HEAT_NETWORK = 5_000_000;
/** kWh a year from 1 kWp, and of heat from 1 kWh, as round figures to guess the roof by. */
const [PV_YIELD, COP] = [1000, 3];

const rounded = (value: number): number => Number(value.toPrecision(2));
const assumed = (reason: string): string => `# ASSUMED: ${reason}`;

/** `nameOf` gives a file's name as seen from the study. */
export function studyText(site: Site, nameOf: (file: string) => string): string {
  const sections = [
    [
      `# What should this site build? It uses about ${rounded(site.yearlyKwh).toLocaleString("en")} kWh of ${site.carrier} a year.`,
      "# Put your own figure in each line that is marked as assumed. Units are kW, kWh, hours, kg and euros.",
      `interestRate: 0.05 ${assumed("5% a year, above inflation")}`,
      "units: { cost: EUR, parameters: { powerPrice: EUR/kWh, roof: kWp } }",
    ],
    ["parameters:", ...parameterLines(site)],
    ["series:", ...seriesLines(site, nameOf)],
    ["carriers:", ...carrierLines(site)],
    [
      `catalogue: { year: 2025 } ${assumed("plant costs what published averages say, which are no quotation")}`,
      "technologies: # hubsweep catalogue NAME shows an entry. Your own keys win, as in investment: { perSize: 1100 }",
      ...technologyLines(site),
    ],
    ["economics: {} # the saving and the payback, against building nothing"],
    [
      "# To see how the answer changes with a price, take the # off this line:",
      "# sweep: { grid: { powerPrice: [0.15, 0.25, 0.35] } }",
    ],
  ];
  return `${sections.map((lines) => lines.join("\n")).join("\n\n")}\n`;
}

function isHouse({ carrier, yearlyKwh }: Site): boolean {
  return yearlyKwh < HOUSE[carrier];
}

function parameterLines(site: Site): string[] {
  const { carrier, place, isSunOnPlane, yearlyKwh } = site;
  const roof = rounded(yearlyKwh / PV_YIELD / (carrier === "heat" ? COP : 1));
  const tilt = isSunOnPlane
    ? `0 ${assumed("the panels lie as the plane that the weather file is for, so its sun is taken as it is")}`
    : place
      ? `30 ${assumed("the panels slope by 30 degrees")}`
      : `0 ${assumed("the panels lie flat, as the weather file gives no place. To tilt them, add location: { latitude, longitude }")}`;
  const isSouthern = place !== undefined && place.latitude < 0;
  return [
    `powerPrice: ${isHouse(site) ? 0.3 : 0.2} ${assumed("the price of each kWh of electricity bought")}`,
    `feedInPrice: 0.06 ${assumed("the price of each kWh sold")}`,
    ...(carrier === "heat"
      ? [`gasPrice: ${isHouse(site) ? 0.12 : 0.1} ${assumed("the price of each kWh of gas")}`]
      : []),
    `roof: ${roof} ${assumed("there is room for this many kWp of PV, about what the site would use in a year")}`,
    `tilt: ${tilt}`,
    `azimuth: ${isSouthern ? 0 : 180} ${assumed(`the panels face ${isSouthern ? "north" : "south"}. 90 is east, and 270 west`)}`,
  ].map((line) => `  ${line}`);
}

function seriesLines({ series, days }: Site, nameOf: (file: string) => string): string[] {
  const { stepMinutes } = series.load!.summary;
  const doubts = [
    days < 364 &&
      `the load's ${Number(days.toFixed(1))} days stand for the whole year. PV and heating follow the seasons, so use a full year if you can`,
    stepMinutes === null && "the load's rows have no times, so each is an hour, from 1 January",
    stepMinutes !== null &&
      stepMinutes > 60 &&
      `the load is even over each row of ${stepMinutes / 60} hours, which misjudges what PV can cover`,
  ];
  const entry = ([name, { source, assumed: reasons }]: [string, Taken]): string[] => [
    `${name}:`,
    ...Object.entries({ ...source, file: nameOf(source.file) }).map(([key, value]) => {
      const text = stringify(value, {
        collectionStyle: "flow",
        lineWidth: 0,
        blockQuote: false,
        doubleQuotedAsJSON: true,
      }).trim();
      const remark = key === "typicalYear" ? " # lined up with the load by calendar day, whatever its year" : "";
      return `  ${key}: ${text}${reasons.has(key) ? ` ${assumed(reasons.get(key)!.replace(/\s+/g, " "))}` : remark}`;
    }),
  ];
  return [
    ...doubts.filter((doubt) => doubt !== false).map(assumed),
    ...Object.entries(series).flatMap(entry),
    ...(series.air ? [] : [`air: 10 ${assumed("it is always 10 °C, as the weather file has no temperature")}`]),
  ].map((line) => `  ${line}`);
}

function carrierLines({ carrier, demand: load }: Site): string[] {
  const demand = `demand: ${load} ${assumed(`the load is ${carrier} (--carrier says otherwise)`)}`;
  const electricity = [
    "electricity:",
    ...(carrier === "electricity" ? [`  ${demand}`] : []),
    `  import: { price: powerPrice, impacts: { co2: 0.3 } } ${assumed("0.3 kg of CO2 for each kWh from the grid")}`,
    "  export: { price: feedInPrice }",
  ];
  const heat = [
    `gas: { import: { price: gasPrice, impacts: { co2: 0.2 } } } ${assumed("0.2 kg of CO2 for each kWh of gas")}`,
    "heat:",
    `  ${demand}`,
  ];
  return [...electricity, ...(carrier === "heat" ? heat : [])].map((line) => `  ${line}`);
}

function technologyLines(site: Site): string[] {
  const pv = `pv: { use: ${isHouse(site) ? "homePv" : "pv"}, with: { tilt: tilt, azimuth: azimuth }, size: { max: roof } }`;
  const today = assumed("a gas boiler gives all the heat today");
  const others =
    site.carrier === "electricity"
      ? [`battery: { use: ${isHouse(site) ? "homeBattery" : "battery"} }`]
      : site.yearlyKwh < HEAT_NETWORK
        ? [
            `boiler: { use: gasBoiler, size: peak(${site.demand}) } ${today}`,
            `heatPump: { use: heatPump, with: { supplyTemperature: 45 } } ${assumed("water of 45 °C heats the building")}`,
            "tank: { use: homeTank }",
          ]
        : [
            `boiler: { use: districtGasBoiler, size: peak(${site.demand}) } ${today}`,
            `heatPump: { use: districtHeatPump, with: { supplyTemperature: 70 } } ${assumed("the network runs at 70 °C")}`,
            "tank: { use: districtTank }",
          ];
  return [pv, ...others].map((line) => `  ${line}`);
}
