import { unzipSync } from "fflate";
import { StudyError } from "../schema/problems.ts";
import { MAX_FILE_BYTES, MAX_UNPACKED_BYTES } from "../series/limits.ts";
import type { ReadFile } from "../series/types.ts";
import { readAddress } from "../store/address.ts";
import type { Store } from "../store/store.ts";
import { isAddress } from "../study/file/file-names.ts";
import { estimate, type Lambdas, measureWorkload, overBudget } from "../sweep/plan/estimate.ts";
import { getLatest, putLatest } from "../sweep/records/history.ts";
import {
  findRequest,
  getRequest,
  type Prepared,
  prepare,
  type RunSettings,
  submit,
} from "../sweep/scenarios/request.ts";
import type { Delivery } from "./contract.ts";

/** Reads a scheduled study and its feeds, and stores them as a run. If it must not run, gives the reason instead. */
export async function submitDelivery(
  store: Store,
  runId: string,
  { schedule, scheduledTime, study, folder, sets, budgetUsd }: Delivery,
  lambdas: Lambdas,
): Promise<string | undefined> {
  // A retry must not read the feeds a second time.
  if (await findRequest(store, runId)) return undefined;
  let prepared: Prepared;
  try {
    prepared = await prepare({ file: study, sets }, await filesOf(folder));
  } catch (error) {
    if (error instanceof StudyError) return error.message;
    throw error;
  }
  const previous = await getLatest(store, schedule);
  if (budgetUsd !== undefined) {
    const refusal = overBudget(estimate(await measureWorkload(store, prepared.study, previous), lambdas), budgetUsd);
    if (refusal) return refusal;
  }
  await submit(store, prepared, { budgetUsd, previous, schedule: { name: schedule, time: scheduledTime } }, runId);
  return undefined;
}

async function filesOf(folder: string | undefined): Promise<ReadFile> {
  const zipped = folder === undefined ? undefined : await readAddress(folder, { maxBytes: MAX_UNPACKED_BYTES });
  return async (file) => {
    if (isAddress(file)) return readAddress(file, { maxBytes: MAX_FILE_BYTES });
    const bytes = zipped && unzipSync(zipped, { filter: ({ name }) => name === file })[file];
    if (!bytes) throw new Error(`${file} is not in the folder that was deployed with the schedule`);
    return bytes;
  };
}

/** Makes a good run its schedule's latest, unless it is an older night's that was resumed or that finished late. */
export async function promote(
  store: Store,
  runId: string,
  schedule: NonNullable<RunSettings["schedule"]>,
): Promise<void> {
  const latest = await getLatest(store, schedule.name);
  const latestTime = latest === undefined ? undefined : (await getRequest(store, latest)).schedule?.time;
  if (latestTime === undefined || Date.parse(latestTime) <= Date.parse(schedule.time)) {
    await putLatest(store, schedule.name, runId);
  }
}
