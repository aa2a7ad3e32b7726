import type { Energy } from "../../solve/readout/dispatch.ts";
import { variantsOf } from "../../system/outlook.ts";
import { type System, withoutSite } from "../../system/system.ts";
import type { ScenarioSummary } from "../records/summary.ts";

/** kWh a year. Stores and lines only pass energy on, so they count neither as using nor as making it. */
interface Balance {
  used: number;
  imported: number;
  made: number;
  shed: number;
  canImport: boolean;
}

/**
 * How much of each carrier's use is not bought, and how much of what is made is kept. With sites, a plain name is for
 * all of them together, and a site has a share of its own unless a line brings or takes that carrier there.
 */
export function selfSupplyOf(
  energy: Energy,
  system: System,
): Pick<ScenarioSummary, "selfSufficiency" | "selfConsumption"> {
  const variants = variantsOf(system);
  const kinds = new Map(variants.flatMap(({ technologies }) => technologies).map(({ name, kind }) => [name, kind]));
  const total = (flows: Record<string, number> = {}): number =>
    Object.entries(flows).reduce(
      (sum, [name, kwh]) => (kinds.get(name) === "storage" || kinds.get(name) === "line" ? sum : sum + kwh),
      0,
    );

  const balances = new Map<string, Balance>();
  // A carrier can be imported if it can in any future or stage.
  const carriers = variants.flatMap((variant) => variant.carriers);
  for (const name of new Set(carriers.map((carrier) => carrier.name))) {
    const connection = carriers.find((carrier) => carrier.name === name && carrier.import)?.import;
    const flows = Object.hasOwn(energy, name) ? energy[name]! : {};
    const isJoined = Object.keys({ ...flows.given, ...flows.taken }).some((each) => kinds.get(each) === "line");
    for (const key of new Set([withoutSite(name), ...(isJoined ? [] : [name])])) {
      const balance = balances.get(key) ?? { used: 0, imported: 0, made: 0, shed: 0, canImport: false };
      balance.used += (flows.demand ?? 0) + total(flows.taken);
      balance.imported += flows.import ?? 0;
      balance.made += total(flows.given);
      balance.shed +=
        (flows.export ?? 0) + (flows.dump ?? 0) + Object.values(flows.sold ?? {}).reduce((a, b) => a + b, 0);
      balance.canImport ||= connection !== undefined;
      balances.set(key, balance);
    }
  }

  const shares = (partOfWhole: (balance: Balance) => [part: number, whole: number]): Record<string, number> =>
    Object.fromEntries(
      [...balances].flatMap(([name, balance]) => {
        const [part, whole] = partOfWhole(balance);
        // Adding 0 turns −0 into 0.
        return whole > 0 ? [[name, Number((1 - part / whole).toFixed(10)) + 0]] : [];
      }),
    );
  return {
    selfSufficiency: shares(({ imported, used, canImport }) => [imported, canImport ? used : 0]),
    selfConsumption: shares(({ shed, made }) => [shed, made]),
  };
}
