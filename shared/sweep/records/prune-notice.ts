import { randomUUID } from "node:crypto";
import { setTimeout as sleep } from "node:timers/promises";
import { z } from "zod";
import type { Store } from "../../store/store.ts";
import { findDocument, formatVersion, keys, putDocument } from "./documents.ts";

// A run that starts must not count on something that a prune is about to delete. So a prune puts up a notice and then
// looks for new runs, and a run stores its request and then looks for notices. At least one of them sees the other.

const noticeSchema = z.object({ formatVersion, until: z.number() });

/** A prune that was killed holds runs up for no longer than this. */
const VALID_MS = 120_000;

/**
 * `work` must call `renew` before each short stretch of deleting, and look for new runs after that. `renew` gives the
 * time after which no delete may begin, since the notice might run out before it has ended.
 */
export async function underNotice<T>(store: Store, work: (renew: () => Promise<number>) => Promise<T>): Promise<T> {
  const key = `${keys.pruneNotices}${randomUUID()}.json`;
  const renew = async (): Promise<number> => {
    const until = Date.now() + VALID_MS;
    await putDocument(store, key, { until });
    return until - VALID_MS / 2;
  };
  try {
    return await work(renew);
  } finally {
    await store.delete(key);
  }
}

export async function awaitPrunes(store: Store): Promise<void> {
  for (const name of await store.list(keys.pruneNotices)) {
    const until = async (): Promise<number> =>
      (await findDocument(store, keys.pruneNotices + name, noticeSchema))?.until ?? 0;
    while (Date.now() < (await until())) await sleep(200);
  }
}
