import type { Dispatch, Which } from "../solve/readout/dispatch.ts";
import { realYearOf } from "../solve/readout/readout.ts";
import type { Store } from "../store/store.ts";
import type { Resolved } from "../study/resolve/resolve.ts";
import { loadStudy, type Study } from "../study/study.ts";
import type { Summary } from "../sweep/records/summary.ts";
import { getDispatch } from "../sweep/results.ts";
import { getRequest, type Request, storedFiles } from "../sweep/scenarios/request.ts";
import { type MonthlyFlow, monthlyFlows } from "./monthly.ts";

export interface DatedDispatch extends Dispatch {
  /** Absent where the series have no times, or hold periods that are no stretch of a calendar. */
  readonly start?: Resolved["series"]["start"];
  /** Absent where the steps do not tell the months apart. */
  readonly monthly?: readonly MonthlyFlow[] | undefined;
}

/** A run's summary, with the way back to what the summary leaves in the store. Scenarios go by their place in it. */
export class StoredRun {
  /** The points of a front share one combination. */
  private last: { combination: number; resolved: Promise<Resolved> } | undefined;

  private constructor(
    private readonly store: Store,
    readonly summary: Summary,
    readonly request: Request,
    readonly study: Study,
    /** Whether a design on typical days is shown as it runs over the real year, where it was checked there. */
    private readonly showsRealYear: boolean,
  ) {}

  static async open(store: Store, summary: Summary, { realYear = false } = {}): Promise<StoredRun> {
    const request = await getRequest(store, summary.runId);
    return new StoredRun(
      store,
      summary,
      request,
      await loadStudy(request, await storedFiles(store, request)),
      realYear,
    );
  }

  resolve(scenario: number): Promise<Resolved> {
    const combination = Math.floor(scenario / (this.study.pareto?.points ?? 1));
    if (this.last?.combination !== combination) this.last = { combination, resolved: this.study.resolve(combination) };
    return this.last.resolved;
  }

  /** A point that took another's design runs as that one does. `alternative` is the key of one of its alternatives. */
  async dispatchOf(scenario: number, which?: Which, alternative?: string): Promise<DatedDispatch | undefined> {
    const { scenarios } = this.summary;
    const { designOf, key } = scenarios[scenario]!;
    const owner = designOf === undefined ? key : scenarios.find(({ id }) => id === designOf)!.key;
    const stored = await getDispatch(this.store, alternative ?? owner, which);
    const dispatch = stored && ((this.showsRealYear && realYearOf(stored)) || { ...stored, realYear: undefined });
    if (!dispatch) return undefined;
    const resolved = await this.resolve(scenario);
    const { variants = [], stages = [] } = resolved.system.outlook ?? {};
    const place = variants.findIndex(
      ({ stage = -1, future }) => future === dispatch.futures?.[0] && stages[stage]?.year === dispatch.stage,
    );
    const [{ time }, { start }] = [variants[place] ?? resolved.system, resolved.variants?.[place] ?? resolved];
    const monthly = monthlyFlows(dispatch, { ...time, start });
    return { ...dispatch, monthly, ...(!dispatch.basis.endsWith("Periods") && { start }) };
  }
}
