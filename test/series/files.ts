import { vi } from "vitest";
import { seriesCommand } from "../../cli/series.ts";
import { loadSeries } from "../../shared/series/load.ts";

export const HOUR = 3_600_000;

/** Loads series from files held in memory, as text or bytes. */
export function loadFrom(files, sources, stepHours = 1) {
  return loadSeries(sources, stepHours, async (file) => {
    if (!(file in files)) throw new Error(`there is no file ${file}`);
    return Buffer.from(files[file]);
  });
}

/** Loads one column, by default "x", and gives its values beside the first problem. */
export async function readOne(content, options = {}, stepHours = 1) {
  const set = await loadFrom({ data: content }, { a: { file: "data", column: "x", ...options } }, stepHours);
  const series = set.series.get("a");
  return { ...set, ...series, values: series && [...series.values], problem: set.problems[0] };
}

export const utc = (time) => new Date(time).toISOString().slice(0, 16);

/** A table of "time,x" from `start`, with `stamp` writing each row's instant. */
export function table(start, values, { step = HOUR, stamp = (time) => `${utc(time)}Z`, header = "time,x" } = {}) {
  return [header, ...values.map((value, row) => `${stamp(Date.parse(start) + row * step)},${value}`)].join("\n");
}

export const count = (length) => Array.from({ length }, (_, index) => index);

/** Central Europe's wall clock, from the rule itself: summer lasts between 01:00 UTC on two last Sundays. */
export function centralEuropean(time) {
  const lastSunday = (month) => {
    const last = new Date(Date.UTC(new Date(time).getUTCFullYear(), month, 0, 1));
    return last.getTime() - last.getUTCDay() * 24 * HOUR;
  };
  return time + (time >= lastSunday(3) && time < lastSunday(10) ? 2 : 1) * HOUR;
}

export async function runSeries(file, options) {
  const spies = [vi.spyOn(console, "log"), vi.spyOn(console, "error")].map((spy) => spy.mockImplementation(() => {}));
  const status = await seriesCommand(file, options);
  const [out, err] = spies.map((spy) => spy.mock.calls.join("\n"));
  vi.restoreAllMocks();
  return { status, out, err };
}
