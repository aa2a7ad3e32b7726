import type { Format, Surroundings } from "./format.ts";

export function entsoe({ header }: Surroundings): Format | undefined {
  if (!header.some((name) => /^MTU\b|\b(BZN|CTA|CTY)\|/i.test(name))) return undefined;
  const leftOut = { cell: /^sequence (sequence )?2$/i, what: "the second auction (Sequence 2)" };
  return { name: "ENTSO-E", stamps: "start", dateOrder: "dayFirst", leftOut };
}

export function smard({ header }: Surroundings): Format | undefined {
  const names = header.join();
  const german = /(berechnete |original)auflösungen/i.test(names);
  if (!german && !/(calculated|original) resolutions/i.test(names)) return undefined;
  return { name: "SMARD", clock: "CET", stamps: "start", decimal: german ? "comma" : "point" };
}
