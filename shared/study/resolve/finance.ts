import type { Evaluated } from "../../schema/formula.ts";
import { didYouMean, type Finding } from "../../schema/problems.ts";
import type { WrittenScenario } from "../../schema/schema.ts";
import { type Tree, valueIn } from "../../schema/tree.ts";
import { atSite, type Technology, withoutSite } from "../../system/system.ts";
import type { WrittenParts } from "./components.ts";

/** What a system's annuities were made from, and what to compare its design with. No result depends on this. */
export interface Finance {
  readonly interestRate: number;
  readonly economics: Evaluated<WrittenScenario>["economics"];
  /** With no lifetime, an investment is a yearly amount. */
  termsOf(technology: Technology): {
    readonly lifetime: number | undefined;
    readonly upkeepOfAnnuity: number;
    readonly maxSize: number | undefined;
  };
}

export function financeOf(
  { technologies, layout, placements }: Pick<WrittenParts, "technologies" | "layout" | "placements">,
  interestRate: number,
  economics: Finance["economics"],
): Finance {
  const changed = new Map(placements.map((each) => [atSite(each.name, each.site), each.changed]));
  return {
    interestRate,
    economics,
    termsOf({ kind, name }) {
      const entry = withoutSite(name);
      const written = kind === "line" ? layout!.networks[entry]! : (changed.get(name) ?? technologies[entry]!);
      if ("kind" in written && written.kind === "flexibleDemand") throw new Error(`${name} has no investment`);
      const { size, investment, maintenance } = written;
      const maxSize = typeof size === "number" ? undefined : size.max;
      return { lifetime: investment.lifetime, upkeepOfAnnuity: maintenance.shareOfAnnuity, maxSize };
    },
  };
}

export function baselineFaults(data: Tree, cases: readonly string[]): Finding[] {
  const path = ["economics", "baseline"];
  const written = valueIn(data, path);
  if ((typeof written !== "string" && typeof written !== "number") || cases.includes(`${written}`)) return [];
  const advice =
    cases.length === 0
      ? ", since the study has no sweep.cases; without this key, the baseline is what stands today"
      : didYouMean(`${written}`, cases);
  return [{ path, message: `there is no case "${written}"${advice}` }];
}
