import { SingleBar } from "cli-progress";

export interface ProgressBar {
  /** `further` counts the solves that are no scenario's own. */
  show(done: number, further: number, secondsLeft: number | undefined): void;
  stop(): void;
}

/** A bar with the time left on a terminal, and a line now and then in a log. */
export function startProgress(total: number): ProgressBar {
  const bar = new SingleBar({
    format: "{bar} {value}/{total} {unit}, {duration_formatted} so far{left}",
    barCompleteChar: "█",
    barIncompleteChar: "░",
    barsize: 30,
    stream: process.stderr,
    noTTYOutput: true,
    notTTYSchedule: 10_000,
    clearOnComplete: true,
    linewrap: true,
    gracefulExit: false,
  });
  bar.start(total, 0, { unit: "scenarios", left: "" });
  return {
    show(done, further, secondsLeft) {
      bar.setTotal(total + further);
      const left = secondsLeft ? `, about ${duration(secondsLeft)} left` : "";
      bar.update(done, { unit: further > 0 ? "solves" : "scenarios", left });
    },
    stop: () => bar.stop(),
  };
}

export function duration(seconds: number): string {
  if (seconds < 120) return `${Math.ceil(seconds)} s`;
  if (seconds < 7200) return `${Math.round(seconds / 60)} min`;
  return seconds < 172_800 ? `${Math.round(seconds / 3600)} h` : `${Math.round(seconds / 86_400)} days`;
}
