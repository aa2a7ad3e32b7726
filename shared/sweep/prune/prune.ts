import pMap from "p-map";
import type { Entry, Store } from "../../store/store.ts";
import { keys, STORE_CONCURRENCY } from "../records/documents.ts";
import { underNotice } from "../records/prune-notice.ts";
import { getResult } from "../results.ts";
import { needsOf } from "./needs.ts";
import { filesByRun, hasFile, type Policy, runsToKeep, type StoredRunFiles, surveyRuns, type Venue } from "./runs.ts";

/** In the order of deleting, so that a prune which is cut short leaves nothing that points to what is gone. */
const KINDS = ["runs", "failures", "scratch", "checkpoints", "results", "dispatches", "lessons", "inputs"] as const;
export type Kind = (typeof KINDS)[number];

export interface Pruning {
  readonly kept: readonly string[];
  readonly removed: readonly string[];
  /** Removed runs whose summary stays, since a kept run is compared with it. */
  readonly compared: readonly string[];
  /** While there is one, all that runs share stays: it may yet reuse any of it. */
  readonly underWay: readonly string[];
  /** Kept runs for which every result of their time stays, since their own cannot be told. */
  readonly unknown: readonly string[];
  readonly objects: Readonly<Record<Kind, readonly Entry[]>>;
}

/** A solve that was cancelled may still be writing its dispatch, its lesson and then its result. */
const WRITING_MS = 3_600_000;
/** A run looks up a wave's results, and its calls look again, long after it last wrote under `runs/`. */
const WAVE_MS = 30 * 86_400_000;

/** Finds what no kept run needs, and changes nothing. What hubsweep did not write under these names is never taken. */
export async function planPruning(venue: Venue, policy: Policy): Promise<Pruning> {
  const { store } = venue;
  const runs = await surveyRuns(venue);
  const keptIds = await runsToKeep(store, runs, policy);
  const kept = runs.filter(({ runId }) => keptIds.has(runId));
  const others = runs.filter(({ runId }) => !keptIds.has(runId));
  const previous = new Set(kept.map(({ request }) => request?.previous));
  const compared = others.filter((run) => previous.has(run.runId) && hasFile(run, "summary.json"));
  const summaries = new Set(compared.map(({ runId }) => keys.ofRun(runId, "summary.json")));
  const goes = ({ key }: Entry): boolean => !summaries.has(key);

  const underWay = kept.filter((run) => run.isUnderWay);
  const atWork = new Set(idsOf(kept.filter((run) => run.isUnderWay || !hasFile(run, "summary.json"))));
  const { unknown, ...shared } = underWay.length > 0 ? NOTHING_SHARED : await sharedToRemove(store, kept);
  const isRequest = ({ key }: Entry): number => Number(key.endsWith("/request.json"));
  return {
    kept: idsOf(kept),
    removed: idsOf(others.filter(({ files }) => files.some(goes))),
    compared: idsOf(compared),
    underWay: idsOf(underWay),
    unknown,
    objects: {
      // A run without its request is no longer taken for one that could be kept.
      runs: others.flatMap(({ files }) => files.filter(goes)).sort((a, b) => isRequest(b) - isRequest(a)),
      failures: await entriesOf(store, /^failures\/([^/]+)\/\w+\.json$/, (runId) => !keptIds.has(runId)),
      scratch: await entriesOf(store, /^scratch\/([^/]+)\/(?:wave|part)-/, (runId) => !atWork.has(runId)),
      ...shared,
    },
  };
}

const idsOf = (runs: readonly StoredRunFiles[]): string[] => runs.map(({ runId }) => runId).sort();

type Shared = Record<Exclude<Kind, "runs" | "failures" | "scratch">, Entry[]> & { unknown: string[] };
const NOTHING_SHARED: Shared = { checkpoints: [], results: [], dispatches: [], lessons: [], inputs: [], unknown: [] };

async function sharedToRemove(store: Store, kept: readonly StoredRunFiles[]): Promise<Shared> {
  const { inputs, solves, unknown } = await needsOf(store, kept);
  const keptIds = new Set(idsOf(kept));
  const unknownUntil = Math.max(...unknown.flatMap(({ files }) => files.map(({ writtenAt }) => writtenAt + WAVE_MS)));

  const results: Entry[] = [];
  const lessons = { kept: new Set<string | undefined>(), removed: new Set<string | undefined>() };
  const removed = new Set<string>();
  const sort = async (entry: Entry): Promise<void> => {
    const key = RESULT.exec(entry.key)?.[1];
    if (key === undefined) return;
    const result = await getResult(store, key);
    const stays = solves.has(key) || entry.writtenAt <= unknownUntil || keptIds.has(result?.runId ?? "");
    lessons[stays ? "kept" : "removed"].add(result?.lesson);
    if (stays) solves.add(key);
    else {
      removed.add(key);
      results.push(entry);
    }
  };
  await pMap(store.walk("results/"), sort, { concurrency: STORE_CONCURRENCY });

  const isAtRest = ({ writtenAt }: Entry): boolean => Date.now() - writtenAt > WRITING_MS;
  return {
    checkpoints: await entriesOf(
      store,
      CHECKPOINT,
      (key, { writtenAt }) => !solves.has(key) && writtenAt > unknownUntil,
    ),
    results,
    dispatches: await entriesOf(
      store,
      DISPATCH,
      (key, entry) => removed.has(key) || (!solves.has(key) && isAtRest(entry)),
    ),
    lessons: await entriesOf(
      store,
      LESSON,
      (hash, entry) => !lessons.kept.has(hash) && (lessons.removed.has(hash) || isAtRest(entry)),
    ),
    inputs: await entriesOf(store, INPUT, (hash) => !inputs.has(hash)),
    unknown: idsOf(unknown),
  };
}

const RESULT = /^results\/([\da-f]{64})\.json$/;
const DISPATCH = /^results\/dispatch\/([\da-f]{64})-[\da-f]{16}\.json\.gz$/;
const LESSON = /^lessons\/([\da-f]{64})\.json$/;
const CHECKPOINT = /^checkpoints\/([\da-f]{64})$/;
const INPUT = /^inputs\/([\da-f]{64})$/;

/** The objects whose keys match, and that `goes` picks by the pattern's group. A pattern begins with its folder. */
async function entriesOf(
  store: Store,
  pattern: RegExp,
  goes: (name: string, entry: Entry) => boolean,
): Promise<Entry[]> {
  const folder = pattern.source.slice(1, pattern.source.indexOf("(")).replaceAll("\\", "");
  const found: Entry[] = [];
  for await (const entry of store.walk(folder)) {
    const name = pattern.exec(entry.key)?.[1];
    if (name !== undefined && goes(name, entry)) found.push(entry);
  }
  return found;
}

const DELETES_BETWEEN_LOOKS = 1000;

/** Deletes what was planned. It throws if a run has started since, and leaves the rest. */
export function prune(store: Store, { kept, removed, compared, objects }: Pruning): Promise<void> {
  const known = new Set([...kept, ...removed, ...compared]);
  return underNotice(store, async (renew) => {
    for (const entries of KINDS.map((kind) => objects[kind])) {
      for (let first = 0; first < entries.length; first += DELETES_BETWEEN_LOOKS) {
        const safeUntil = await renew();
        const started = [...(await filesByRun(store)).keys()].find((runId) => !known.has(runId));
        if (started !== undefined) {
          throw new Error(
            `Pruning stopped, since run ${started} has started. It has lost nothing. Prune again after it.`,
          );
        }
        const some = entries.slice(first, first + DELETES_BETWEEN_LOOKS);
        const remove = async ({ key }: Entry): Promise<void> => {
          if (Date.now() > safeUntil)
            throw new Error("Pruning stopped, since it was held up for a minute. Prune again.");
          await store.delete(key);
        };
        await pMap(some, remove, { concurrency: STORE_CONCURRENCY });
      }
    }
  });
}
