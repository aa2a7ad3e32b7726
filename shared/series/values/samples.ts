import { formatDuration, HOUR } from "../cells/zones.ts";
import type { Instants } from "../clock/instants.ts";
import { DataError, type Notes } from "../notes.ts";
import { findInterleaved, MixedRowsError } from "./labels.ts";
import { distancesOf, intervalFor, median, type Resampled, resample } from "./moments.ts";
import type { DatedRows } from "./types.ts";

/** A logger that is silent for this many of its usual pauses, and for some hours, was off. Zero may last all night. */
const SILENT_PAUSES = 20;
const SILENT_HOURS = 3;

/** The mean of a power, a temperature or a price that was logged at uneven times. Each value holds until the next. */
export function meansOf(timed: Instants, dated: DatedRows, studyStep: number | undefined, notes: Notes): Resampled {
  const { rows, instants } = timed;
  const at = dated.placeOfTime(rows[1] ?? rows[0]!);
  const label = findInterleaved(dated, rows);
  if (label) throw new MixedRowsError("the rows come at uneven times", label, at);
  if (!dated.unit) {
    throw new DataError(
      "the rows come at uneven times, and have no unit. If the column is a running total, set cumulative: true. If it is a power or a temperature at each moment, set unit, such as W or degC",
      { key: "unit", at },
    );
  }
  if (dated.unit.perRow) {
    throw new DataError(
      `the rows come at uneven times or within a minute, so the time over which each counted its ${dated.unit.label} is unknown. If the column is a running total, set cumulative: true. If not, download it in even steps`,
      { key: "cumulative", at },
    );
  }

  const distances = distancesOf(instants);
  const longest = Math.max(SILENT_PAUSES * median(distances), SILENT_HOURS * HOUR);
  const step = intervalFor(instants, studyStep);
  const amounts = distances.map((distance, index) => {
    const value = dated.values[rows[index]!]!;
    return distance > longest && value !== 0 && dated.unit!.kind !== "price" ? Number.NaN : (value * distance) / step;
  });
  notes.add(
    `the rows come at uneven times, so each value was held until the next and averaged over ${formatDuration(step)}`,
  );
  return resample(timed, amounts, step, dated);
}
