import type { Resolved } from "../../study/resolve/resolve.ts";
import { asItStands } from "../../system/as-it-stands.ts";
import { jobsOn, type KeyedStudy, type Solve, scenarioId } from "./scenarios.ts";

/** What a combination's designs are compared with. */
export interface Baseline {
  /** Absent for the system as it stands. */
  readonly case?: string;
  readonly resolved: Resolved;
  readonly solve: Solve;
  /** The solves that it needs and that are no scenario's own. Other combinations may need the same ones. */
  readonly helpers: readonly Solve[];
}

/** Absent unless the combination asks for economics. `cheapestOf` gives any combination's solve at least cost. */
export async function baselineOf(
  study: KeyedStudy,
  index: number,
  resolved: Resolved,
  cheapestOf: (index: number) => Promise<Baseline>,
): Promise<Baseline | undefined> {
  const { economics } = resolved.finance;
  if (!economics) return undefined;
  const { baseline: name } = economics;
  if (name !== undefined) return { case: name, ...(await cheapestOf(study.inCase(index, name))) };

  const job = jobsOn(asItStands(resolved.system), index, study.engineVersion);
  const solve = {
    id: scenarioId(study.combination(index), "baseline"),
    round: 0,
    job: { ...job({ objective: { minimize: "cost", caps: {} } }), asItStands: true },
  };
  return { resolved, solve, helpers: [solve] };
}
