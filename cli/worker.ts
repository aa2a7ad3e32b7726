import { workerData } from "piscina";
import { FolderStore } from "../shared/store/folder.ts";
import { solveBatch } from "../shared/sweep/batch.ts";
import type { BatchRef } from "../shared/sweep/plan.ts";

const store = new FolderStore(workerData.root);

export default function work(batch: BatchRef): Promise<number> {
  return solveBatch(store, batch);
}
