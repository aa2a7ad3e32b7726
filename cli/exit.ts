import { explainAwsError } from "../shared/cloud/errors.ts";
import { StudyError } from "../shared/schema/problems.ts";
import { NewerFormatError } from "../shared/sweep/records/documents.ts";

export const EXIT_FAILED = 1;
export const EXIT_REFUSED = 2;

/** A command was asked for something that cannot be, outside any study file. */
export class UsageError extends Error {
  override readonly name = "UsageError";
}

export function isRefusal(error: unknown): boolean {
  return [StudyError, UsageError, NewerFormatError].some((kind) => error instanceof kind);
}

const FULL_DISK = ["ENOSPC", "EDQUOT", "EFBIG"];

/** What to tell the user of an error that ends a command. */
export function explain(error: unknown): string {
  if (!(error instanceof Error)) return String(error);
  if (FULL_DISK.includes((error as NodeJS.ErrnoException).code ?? "")) {
    return `There is no room left on the disk (${error.message}). What is solved is kept: free some space and run it again.`;
  }
  return explainAwsError(error) ?? error.message;
}
