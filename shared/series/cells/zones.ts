import { FixedOffsetZone, IANAZone, type Zone } from "luxon";
import { counted } from "../notes.ts";

export const MINUTE = 60_000;
export const HOUR = 60 * MINUTE;
export const DAY = 24 * HOUR;
export const SPREADSHEET_EPOCH = Date.UTC(1899, 11, 30);

/** From `start` up to but not including `end`, in milliseconds since 1970. */
export interface Span {
  readonly start: number;
  readonly end: number;
}

export const UTC: Zone = FixedOffsetZone.utcInstance;

export function fixedZone(offsetMs: number): Zone {
  return FixedOffsetZone.instance(Math.round(offsetMs / MINUTE));
}

/** A zone by its name or offset. Never the machine's own, which luxon would give for "local". */
export function parseZone(name: string): Zone | undefined {
  const offset = parseOffset(name);
  if (offset !== undefined) return fixedZone(offset);
  return IANAZone.isValidZone(name) ? IANAZone.create(name) : undefined;
}

/** Reads Z, UTC, +01:00, -0500 and GMT+1 as milliseconds ahead of UTC. */
export function parseOffset(text: string): number | undefined {
  if (/^(z|utc|gmt)$/i.test(text)) return 0;
  const [, sign, hours, minutes = "0"] = /^(?:utc|gmt)? ?([+-])(\d\d?)(?::?([0-5]\d))?$/i.exec(text) ?? [];
  if (!sign || Number(hours) > 14) return undefined;
  return (sign === "-" ? -1 : 1) * (Number(hours) * HOUR + Number(minutes) * MINUTE);
}

const WEEK = 7 * DAY;
const knownOffsets = new WeakMap<Zone, Map<number, number>>();

/**
 * Milliseconds ahead of UTC. Asking the zone is slow, so it is asked once a week, once a day in the week of a clock
 * change, and each time only on that day.
 */
export function offsetAt(zone: Zone, instant: number): number {
  if (zone.isUniversal) return zone.offset(instant) * MINUTE;
  if (!knownOffsets.has(zone)) knownOffsets.set(zone, new Map());
  const known = knownOffsets.get(zone)!;
  const week = 7 * Math.floor(instant / WEEK);
  const usual = offsetOnDay(zone, known, week);
  if (usual === offsetOnDay(zone, known, week + 7)) return usual * MINUTE;
  const day = Math.floor(instant / DAY);
  const early = offsetOnDay(zone, known, day);
  return (early === offsetOnDay(zone, known, day + 1) ? early : zone.offset(instant)) * MINUTE;
}

function offsetOnDay(zone: Zone, known: Map<number, number>, day: number): number {
  if (!known.has(day)) known.set(day, zone.offset(day * DAY));
  return known.get(day)!;
}

/** The offset without summer time, in the year of `instant`. */
export function standardOffset(zone: Zone, instant: number): number {
  const year = new Date(instant).getUTCFullYear();
  return Math.min(offsetAt(zone, Date.UTC(year, 0, 1)), offsetAt(zone, Date.UTC(year, 6, 1)));
}

export function newYear(year: number, zone: Zone): number {
  return Date.UTC(year, 0, 1) - offsetAt(zone, Date.UTC(year, 0, 1));
}

/** The remainder that is never negative, as times before 1970 need. */
export function remainder(time: number, period: number): number {
  return ((time % period) + period) % period;
}

export function formatTime(instant: number, zone: Zone): string {
  return new Date(instant + offsetAt(zone, instant)).toISOString().slice(0, 16).replace("T", " ");
}

export function formatSpan({ start, end }: Span, zone: Zone): string {
  return `${formatTime(start, zone)} to ${formatTime(end, zone)}`;
}

export function formatDuration(ms: number): string {
  return ms < HOUR ? counted(ms / MINUTE, "minute") : counted(ms / HOUR, "hour");
}
