import { SingleBar } from "cli-progress";

/** A bar with the time left on a terminal, and a line now and then in a log. */
export function startProgress(total: number): SingleBar {
  const bar = new SingleBar({
    format: "{bar} {value}/{total} scenarios, {duration_formatted} so far{left}",
    barCompleteChar: "█",
    barIncompleteChar: "░",
    barsize: 30,
    stream: process.stderr,
    noTTYOutput: true,
    notTTYSchedule: 10_000,
    clearOnComplete: true,
    linewrap: true,
  });
  bar.start(total, 0, { left: "" });
  return bar;
}

/** Reused scenarios take no time, so the time left is judged by the solved ones alone. */
export function timeLeft(secondsSpent: number, solved: number, remaining: number): string {
  if (solved === 0 || remaining === 0) return "";
  const seconds = Math.ceil((secondsSpent / solved) * remaining);
  return `, about ${seconds < 120 ? `${seconds} s` : `${Math.round(seconds / 60)} min`} left`;
}
