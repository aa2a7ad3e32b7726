import type { Format, Surroundings } from "./format.ts";
import { entsoe, smard } from "./markets.ts";
import { epw, nsrdb, openMeteo, pvgis, renewablesNinja, testReferenceYear, tmy3 } from "./weather.ts";

/** Energy-Charts and aWATTar need no entry: their stamps carry offsets and their tables name the units. */
const PROVIDERS = [epw, pvgis, tmy3, nsrdb, testReferenceYear, openMeteo, renewablesNinja, entsoe, smard];

export function recogniseFormat(surroundings: Surroundings): Format {
  for (const provider of PROVIDERS) {
    const format = provider(surroundings);
    if (format) return format;
  }
  return { name: "table" };
}
