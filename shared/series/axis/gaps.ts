import { DAY, formatDuration } from "../cells/zones.ts";
import { counted, DataError, type Notes, type Place } from "../notes.ts";
import type { FileSeries } from "../types.ts";

/** A run of slots with no value, from `from` up to but not including `to`. */
export interface Gap {
  readonly from: number;
  readonly to: number;
}

/** How to speak of a series' slots in a message. */
export interface SlotNames {
  readonly slot: number;
  readonly describe: (gap: Gap) => string;
  readonly placeOf: (gap: Gap) => Place;
}

const LISTED_GAPS = 5;
/** The days beside a longer gap say little of it. */
const LONG_GAP = 7 * DAY;

export function findGaps(values: Float64Array): Gap[] {
  const gaps: Gap[] = [];
  for (let from = 0; from < values.length; from++) {
    if (!Number.isNaN(values[from])) continue;
    let to = from;
    while (Number.isNaN(values[to])) to++;
    gaps.push({ from, to });
    from = to;
  }
  return gaps;
}

export function listGaps(gaps: readonly Gap[], { slot, describe }: Omit<SlotNames, "placeOf">): string {
  const listed = gaps
    .slice(0, LISTED_GAPS)
    .map((gap) => `${formatDuration((gap.to - gap.from) * slot)} ${describe(gap)}`);
  return listed.join("; ") + (gaps.length > LISTED_GAPS ? `; and ${gaps.length - LISTED_GAPS} more` : "");
}

/** Closes the gaps in place and gives their length in milliseconds, or refuses them where there is no `fill`. */
export function closeGaps(values: Float64Array, fill: FileSeries["fill"], names: SlotNames, notes: Notes): number {
  const gaps = findGaps(values);
  const [first] = gaps;
  if (!first) return 0;
  const slots = gaps.reduce((sum, gap) => sum + gap.to - gap.from, 0);
  const missing = slots * names.slot;
  const total = gaps.length === 1 ? "a gap of" : `${counted(gaps.length, "gap")}, ${formatDuration(missing)} in all:`;
  const where = `${total} ${listGaps(gaps, names)}`;
  const at = names.placeOf(first);
  if (slots === values.length)
    throw new DataError(`the column has no values ${names.describe(first)}`, { key: "column", at });
  if (fill === undefined) {
    throw new DataError(
      `it has ${where}. ${notes.gapCause ? `${notes.gapCause}. ` : ""}Set fill to interpolate, previousDay or a number to close gaps`,
      {
        key: "fill",
        at,
      },
    );
  }

  if (fill === "interpolate") for (const gap of gaps) interpolate(values, gap);
  else if (fill === "previousDay") copyDays(values, DAY / names.slot, at, notes);
  else for (const gap of gaps) values.fill(fill, gap.from, gap.to);
  const how = { interpolate: "by interpolation", previousDay: "from the previous day" };
  notes.add(`filled ${where}, ${typeof fill === "number" ? "with a constant" : how[fill]}`);
  const longest = gaps.reduce((a, b) => (b.to - b.from > a.to - a.from ? b : a));
  const length = (longest.to - longest.from) * names.slot;
  const warn = (message: string): void => notes.warn(message, { key: "fill", at: names.placeOf(longest) });
  if (length > LONG_GAP && typeof fill !== "number") {
    const share = `${Math.round((100 * slots) / values.length)}%`;
    warn(
      `fill makes up ${share} of this series, ${formatDuration(length)} of it at a stretch: results will rest on that`,
    );
  } else if (fill === "interpolate" && length > DAY && names.slot < DAY) {
    warn("a straight line was drawn across a gap of more than a day: previousDay would keep the daily shape");
  }
  return missing;
}

/** A gap at either end of the series holds the nearest value. */
function interpolate(values: Float64Array, { from, to }: Gap): void {
  const before = values[from - 1] ?? values[to]!;
  const after = values[to] ?? before;
  for (let index = from; index < to; index++) {
    values[index] = before + ((after - before) * (index - from + 1)) / (to - from + 1);
  }
}

function copyDays(values: Float64Array, slotsPerDay: number, at: Place, notes: Notes): void {
  const back = Math.max(slotsPerDay, 1);
  const copy = (index: number, from: number): void => {
    if (Number.isNaN(values[index])) values[index] = values[from] ?? Number.NaN;
  };
  for (let index = 0; index < values.length; index++) copy(index, index - back);
  if (!values.some(Number.isNaN)) return;
  for (let index = values.length - 1; index >= 0; index--) copy(index, index + back);
  if (values.some(Number.isNaN)) {
    throw new DataError("no other day has a value at the time of this gap: set fill to interpolate or a number", {
      key: "fill",
      at,
    });
  }
  notes.add("a gap with no day before it takes the day after");
}
