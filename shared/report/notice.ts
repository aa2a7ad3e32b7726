import { isSuccess } from "../sweep/analysis/aggregate.ts";
import { diffRuns } from "../sweep/analysis/diff.ts";
import type { Summary } from "../sweep/records/summary.ts";
import { describeChanges } from "./terminal/changes.ts";
import { countsLines } from "./terminal/table.ts";
import { warningsAbout } from "./terminal/warnings.ts";

/** What is sent to someone who was not watching. */
export interface Notice {
  readonly subject: string;
  readonly message: string;
}

/** A notice travels in the state machine's payload, at up to six bytes a character. */
const MAX_MESSAGE_LENGTH = 5000;

/** `name` is a schedule's name or a run's id: a subject must be plain ASCII, and under 100 characters. */
export function notice(name: string, headline: string, paragraphs: readonly string[]): Notice {
  const text = paragraphs.filter(Boolean).join("\n\n");
  const message = text.length > MAX_MESSAGE_LENGTH ? `${text.slice(0, MAX_MESSAGE_LENGTH)}…` : text;
  return { subject: `hubsweep ${name}: ${headline}`.slice(0, 99), message };
}

export function runNotice(name: string, summary: Summary, previous: Summary | undefined): Notice {
  const opening = [`${summary.name}, run ${summary.runId}.`, ...countsLines(summary)].join("\n");
  const warnings = warningsAbout(summary)
    .map((warning) => `warning: ${warning}`)
    .join("\n");
  if (!isSuccess(summary)) {
    const advice = `It is not taken as the latest. To go on: hubsweep resume ${summary.runId}`;
    return notice(name, "failed", [opening, advice, warnings]);
  }
  const fetch = `To get the results: hubsweep fetch ${summary.runId}`;
  if (!previous) return notice(name, "first results", [opening, fetch, warnings]);
  const diff = diffRuns(previous, summary);
  const flipped = diff.flips.length + diff.statuses.length;
  const headline = `${flipped === 0 ? "no" : flipped} design${flipped > 1 ? "s" : ""} flipped`;
  return notice(name, headline, [opening, fetch, describeChanges(diff), warnings]);
}
