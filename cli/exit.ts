import { StudyError } from "../shared/study/problems.ts";

export const EXIT_FAILED = 1;
export const EXIT_REFUSED = 2;

/** A command was asked for something that cannot be, outside any study file. */
export class UsageError extends Error {
  override readonly name = "UsageError";
}

export function isRefusal(error: unknown): boolean {
  return error instanceof StudyError || error instanceof UsageError;
}
