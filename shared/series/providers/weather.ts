import type { Row } from "../cells/grid.ts";
import { anyNumber } from "../cells/numbers.ts";
import { HOUR } from "../cells/zones.ts";

import type { Format, Surroundings } from "./format.ts";

/** An EPW file's fields in order, each with its unit and the code at and above which it is missing. */
const EPW_FIELDS: readonly (readonly [name: string, unit?: string, missing?: number])[] = [
  ...["year", "month", "day", "hour", "minute", "flags"].map((name) => [name] as const),
  ["temperature", "degC", 99.9],
  ["dew point", "degC", 99.9],
  ["relative humidity", "%", 999],
  ["pressure", "Pa", 999_999],
  ...["extraterrestrial horizontal", "extraterrestrial normal", "infrared", "ghi", "dni", "dhi"].map(
    (name) => [name, "Wh/m2", 9999] as const,
  ),
  ...["global", "direct", "diffuse"].map((part) => [`${part} illuminance`, "lx", 999_900] as const),
  ["zenith luminance", "cd/m2", 9999],
  ["wind direction", "°", 999],
  ["wind speed", "m/s", 999],
  ["total sky cover", "tenths", 99],
  ["opaque sky cover", "tenths", 99],
];

/** The header of a format that has none, and the index of the row below which its data begins. */
export function impliedHeader(rows: readonly Row[]): { header: string[]; after: number } | undefined {
  if (!rows.some((row) => /^location$/i.test(String(row[0])))) return undefined;
  const after = rows.findIndex((row) => /^data periods$/i.test(String(row[0])));
  return after < 0 ? undefined : { header: EPW_FIELDS.map(([name]) => name), after };
}

function finite(value: number): number | undefined {
  return Number.isFinite(value) ? value : undefined;
}

/** The cell below a label, in metadata written as one row of labels and one of values. */
function below(above: readonly Row[], label: string): Row[number] | undefined {
  for (const [index, row] of above.entries()) {
    const column = row.findIndex((cell) => String(cell).toLowerCase() === label.toLowerCase());
    if (column >= 0) return above[index + 1]?.[column];
  }
  return undefined;
}

function escaped(text: string): string {
  return text.slice(0, 200).replace(/[^\w\s]/g, "\\$&");
}

export function epw({ above, header }: Surroundings): Format | undefined {
  const location = above.find((row) => /^location$/i.test(String(row[0])));
  if (!location || header[5] !== "flags") return undefined;
  const fields = new Map(EPW_FIELDS.map((field) => [field[0], field]));
  // Counted from the end, as a place's name may hold a comma.
  const [latitude, longitude, zone] = location.filter((cell) => cell !== "").slice(-4);
  return {
    name: "EPW",
    offset: finite(anyNumber(zone) * HOUR),
    latitude: finite(anyNumber(latitude)),
    longitude: finite(anyNumber(longitude)),
    stamps: "end",
    typicalYear: true,
    unitOf: (column) => fields.get(column)?.[1],
    isMissing: (column, value) => value <= -99 || value >= (fields.get(column)?.[2] ?? Number.POSITIVE_INFINITY),
  };
}

export function pvgis({ header, text }: Surroundings): Format | undefined {
  if (!/PVGIS|Latitude \(decimal degrees\)/i.test(text) || !header.some((name) => /^time/i.test(name)))
    return undefined;
  const stated = (label: string): number =>
    Number(new RegExp(`${label}[^:\\n]*:[\\s,]*(-?[\\d.]+)`, "i").exec(text)?.[1]);
  const has = (column: string): boolean => header.some((name) => name.toLowerCase() === column.toLowerCase());
  const onPlane = has("G(i)") ? ["G(i)"] : ["Gb(i)", "Gd(i)", "Gr(i)"];
  const tilted = `its irradiance is on a tilted plane, not horizontal: ask for ${onPlane.join(", ")} by name`;
  const units = [
    [/^(G[bdr]?|IR)\(/i, "W/m2"],
    [/^T2m$/i, "degC"],
    [/^P$/i, "W"],
    [/^WS10m$/i, "m/s"],
  ] as const;
  return {
    name: "PVGIS",
    offset: 0,
    latitude: finite(stated("Latitude")),
    longitude: finite(stated("Longitude")),
    stamps: "within",
    // A typical year states the moment of the satellite's picture, and other files stamp their rows with it.
    sunLag: ([stamp]) =>
      finite(
        has("G(h)") ? stated("Irradiance Time Offset") - 0.5 : Number(/:\d\d(\d\d)$/.exec(`${stamp}`)?.[1]) / 60 - 0.5,
      ),
    typicalYear: has("G(h)"),
    ghi: has("G(h)") ? ["G(h)"] : stated("Slope") === 0 ? onPlane : tilted,
    unitOf: (column) => units.find(([pattern]) => pattern.test(column))?.[1],
  };
}

export function tmy3({ above, header }: Surroundings): Format | undefined {
  if (![/date \(mm\/dd\/yyyy\)/i, /\betr \(/i].every((name) => name.test(header.join()))) return undefined;
  const station = above.findLast((row) => Math.abs(anyNumber(row[3])) <= 14) ?? [];
  return {
    name: "NREL TMY3",
    offset: finite(anyNumber(station[3]) * HOUR),
    latitude: finite(anyNumber(station[4])),
    longitude: finite(anyNumber(station[5])),
    stamps: "end",
    typicalYear: true,
    isMissing: (_, value) => value === -9900,
  };
}

export function nsrdb({ above }: Surroundings): Format | undefined {
  const zone = below(above, "Time Zone");
  if (zone === undefined || below(above, "Location ID") === undefined) return undefined;
  const usual = (column: string): string | undefined =>
    /^(clearsky )?(ghi|dni|dhi)$/i.test(column)
      ? "W/m2"
      : /^(temperature|dew point)$/i.test(column)
        ? "degC"
        : undefined;
  return {
    name: "NREL NSRDB",
    offset: finite(anyNumber(zone) * HOUR),
    latitude: finite(anyNumber(below(above, "Latitude"))),
    longitude: finite(anyNumber(below(above, "Longitude"))),
    stamps: "within",
    unitOf: (column) => below(above, `${column} Units`)?.toString() ?? usual(column),
    isMissing: (_, value) => value === -9999,
  };
}

export function testReferenceYear({ header, text }: Surroundings): Format | undefined {
  if (!/\bMM,DD,HH,.*\bB,D\b/i.test(header.join())) return undefined;
  const usual: Readonly<Record<string, string>> = { t: "degC", b: "W/m2", d: "W/m2" };
  return {
    name: "DWD test reference year",
    offset: HOUR,
    stamps: "end",
    typicalYear: true,
    ghi: ["B", "D"],
    temperature: "t",
    unitOf: (column) =>
      usual[column.toLowerCase()] ?? new RegExp(`^${escaped(column)},.*\\[(.+?)\\]`, "m").exec(text)?.[1],
    isMissing: (column, value) => (column === "WR" && value === 999) || (column === "N" && value === 9),
  };
}

export function openMeteo({ above }: Surroundings): Format | undefined {
  const seconds = below(above, "utc_offset_seconds");
  if (seconds === undefined) return undefined;
  return {
    name: "Open-Meteo",
    offset: finite(anyNumber(seconds) * 1000),
    latitude: finite(anyNumber(below(above, "latitude"))),
    longitude: finite(anyNumber(below(above, "longitude"))),
    stamps: "start",
    trailingColumns: /(radiation|irradiance)(?!_instant)/i,
  };
}

export function renewablesNinja({ header, text }: Surroundings): Format | undefined {
  if (!/renewables\.ninja/i.test(text)) return undefined;
  return {
    name: "Renewables.ninja",
    ...(header.some((name) => /^(time|utc)$/i.test(name))
      ? { offset: 0 }
      : { clock: /local_time in \S+/.exec(text)?.[0] ?? "" }),
    decimal: "ungrouped",
    latitude: finite(Number(/ - (-?[\d.]+), ?-?[\d.]+ - /.exec(text)?.[1])),
    longitude: finite(Number(/ - -?[\d.]+, ?(-?[\d.]+) - /.exec(text)?.[1])),
    stamps: "start",
    unitOf: (column) => new RegExp(`Units:.*\\b${escaped(column)} in ([^,\\n]+)`, "i").exec(text)?.[1],
  };
}
