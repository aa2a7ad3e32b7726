import type { Zone } from "luxon";
import { convert, describeConversion } from "../cells/units.ts";
import {
  DAY,
  fixedZone,
  formatDuration,
  formatSpan,
  HOUR,
  newYear,
  type Span,
  standardOffset,
} from "../cells/zones.ts";
import { LEAP_YEAR, PLAIN_YEAR } from "../clock/wall-times.ts";
import { MAX_STEPS } from "../limits.ts";
import { counted, DataError, type Notes, quoted } from "../notes.ts";
import type { FileSeries, LoadedSeries } from "../types.ts";
import type { Reading } from "../values/reading.ts";
import { type Axis, place } from "./axis.ts";
import { closeGaps, findGaps, type Gap, type SlotNames } from "./gaps.ts";
import { isWholeYear, LONGEST_HORIZON, rowByRow, type Slots, type Track } from "./track.ts";

/** One series on its way from a file to the study's steps. */
export interface Draft {
  readonly source: FileSeries;
  readonly reading: Reading;
  readonly track: Track | undefined;
  readonly notes: Notes;
}

/** Converts a series to the study's units, closes its gaps and gives its mean over each step. */
export function toSteps(draft: Draft, axis: Axis | undefined, step: number): LoadedSeries {
  const { source, reading, notes } = draft;
  const { unit, timeline } = reading;
  const rowLength = reading.step ?? step;
  const track = draft.track ?? (axis && undatedYear(draft, axis));
  const placed = track && axis ? place(track, axis, notes) : rowByRow(reading, rowLength);
  const span = track && axis ? axis : { start: 0, end: reading.values.length * rowLength };

  const values = Float64Array.from(placed.cover, (index) =>
    convert(reading.values[index] ?? Number.NaN, unit, (timeline?.lengths[index] ?? rowLength) / HOUR),
  );
  const unconverted = reading.writtenUnit ? `${quoted(reading.writtenUnit)} is no unit to convert` : "there is no unit";
  notes.add(unit ? describeConversion(unit) : `${unconverted}, so the numbers are taken as they are`);

  if (!track && span.end > LONGEST_HORIZON) {
    notes.warn(
      `its ${values.length} rows have no dates and make no exact year, so they span ${counted(span.end / DAY, "day")}: check time.stepHours and the number of rows`,
    );
  }
  if (track) completeEdgeSteps(values, placed, step, notes);
  const fill = typeof source.fill === "number" ? convert(source.fill, unit, rowLength / HOUR) : source.fill;
  const filled = closeGaps(values, fill, slotNames(reading, placed, track?.zone), notes);
  if (rowLength !== step) {
    notes.add(
      `rows of ${formatDuration(rowLength)} ${rowLength < step ? "averaged" : "held"} over steps of ${formatDuration(step)}`,
    );
  }
  const means = meansOverSteps(values, placed, span, step);
  const finer = {
    rowsPerStep: Math.ceil(step / rowLength),
    meansOver: (parts: number) => meansOverSteps(values, placed, span, step, parts),
  };
  if (!means.every(Number.isFinite))
    throw new DataError("its numbers are too large to compute with", { key: "column" });
  const { format, rows } = reading.selection.table;
  const { latitude, longitude } = format;
  const sunLag = format.sunLag?.(rows[0]!);
  const located = latitude !== undefined && longitude !== undefined && { place: { latitude, longitude } };
  return {
    values: means,
    notes: notes.done,
    filledHours: filled / HOUR,
    ...located,
    ...(sunLag && { sunLag }),
    ...(rowLength < step && { finer }),
  };
}

/** A year of rows without dates is laid out from 1 January where it cannot simply run beside the axis. */
function undatedYear({ reading, source, notes }: Draft, axis: Axis): Track | undefined {
  const length = reading.values.length * (reading.step ?? Number.NaN);
  if (length !== 365 * DAY && length !== 366 * DAY) return undefined;
  const nearestNewYear = newYear(new Date(axis.start + DAY).getUTCFullYear(), axis.zone);
  const isCalendarYear = Math.abs(axis.start - nearestNewYear) < DAY;
  if (!source.typicalYear) {
    if (!isWholeYear(axis) || (isCalendarYear && length === axis.end - axis.start)) return undefined;
    notes.warn(
      `its rows have no dates, and were taken to begin on 1 January and lined up with "${axis.series}" by calendar day: ` +
        "set typicalYear: true to confirm that",
      { key: "typicalYear" },
    );
  }
  const zone = fixedZone(standardOffset(axis.zone, axis.start));
  const start = newYear(length === 365 * DAY ? PLAIN_YEAR : LEAP_YEAR, zone);
  const window = { start, end: start + length };
  return { ...rowByRow(reading, reading.step!), ...window, window, wraps: true, zone, typicalYear: true };
}

/** Meter exports often lack their very first or last quarter hour. That step takes the mean of its other rows. */
function completeEdgeSteps(values: Float64Array, { cover, slot }: Slots, step: number, notes: Notes): void {
  const perStep = Math.floor(step / slot);
  if (perStep <= 2) return;
  const edges = [
    { name: "first", index: 0, others: values.subarray(1, perStep) },
    { name: "last", index: values.length - 1, others: values.subarray(-perStep, -1) },
  ];
  for (const { name, index, others } of edges) {
    if (cover[index] !== -1 || findGaps(others).length > 0) continue;
    values[index] = others.reduce((sum, value) => sum + value, 0) / others.length;
    notes.warn(`the file lacks ${formatDuration(slot)} of the ${name} step, which is the mean of the rest of it`);
  }
}

export function slotNames(reading: Reading, { start, slot, cover }: Slots, zone: Zone | undefined): SlotNames {
  const lineAt = (index: number): number | undefined =>
    cover[index]! >= 0 ? reading.placeOf(cover[index]!).line : undefined;
  const describe = ({ from, to }: Gap): string => {
    const [first, last] = [lineAt(from), lineAt(to - 1)];
    const lines = first === last ? `line ${first}` : `lines ${Math.min(first!, last!)} to ${Math.max(first!, last!)}`;
    if (!zone) return `on ${lines}`;
    const span = formatSpan({ start: start + from * slot, end: start + to * slot }, zone);
    return `from ${span} (${first && last ? lines : "the file has no rows for it"})`;
  };
  const nearestRow = ({ from, to }: Gap): number =>
    [cover[from], cover[to], cover[from - 1]].find((row = -1) => row >= 0) ?? 0;
  return { slot, describe, placeOf: (gap) => reading.placeOf(nearestRow(gap)) };
}

/** Weights each slot by its overlap with the step, so energy is kept whether slots are finer or coarser. */
function meansOverSteps(
  values: Float64Array,
  { start, slot }: Slots,
  span: Span,
  step: number,
  parts = 1,
): Float64Array {
  const steps = parts * ((span.end - span.start) / step);
  if (!Number.isInteger(steps)) {
    throw new DataError(
      `its ${formatDuration(span.end - span.start)} are no whole number of steps of ${formatDuration(step)}: change time.stepHours`,
    );
  }
  if (steps > MAX_STEPS) throw new DataError(`it has more than the limit of ${MAX_STEPS} steps: raise time.stepHours`);
  return Float64Array.from({ length: steps }, (_, index) => {
    const from = span.start - start + (index * step) / parts;
    const to = span.start - start + ((index + 1) * step) / parts;
    let mean = 0;
    for (let each = Math.floor(from / slot); each * slot < to; each++) {
      mean += values[each]! * ((Math.min(to, (each + 1) * slot) - Math.max(from, each * slot)) / (to - from));
    }
    return mean;
  });
}
