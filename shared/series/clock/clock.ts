import { IANAZone, type Zone } from "luxon";
import { DAY, fixedZone, offsetAt, parseOffset, parseZone, standardOffset, UTC } from "../cells/zones.ts";
import { DataError, type Notes, quoted } from "../notes.ts";
import type { Format } from "../providers/format.ts";
import type { WallTimes } from "./wall-times.ts";

/** The rows' stamps as instants. */
export interface Clocked {
  readonly zone: Zone;
  /** NaN for a row in the hour that the clocks skip. */
  readonly instants: readonly number[];
  /** The index of the first row in a skipped hour that holds numbers, or -1. */
  readonly impossible: number;
  /** Whether the rows skip or repeat an hour just where the zone does. */
  readonly showsChange: boolean;
}

export interface ClockClues {
  readonly walls: WallTimes;
  readonly step: number;
  readonly marksEnd: boolean;
  /** Whether rows come at any time, so that none need repeat in the hour that comes twice. */
  readonly uneven: boolean;
  /** The index of each file's first row. */
  readonly fileStarts: readonly number[];
  readonly isBlank: (index: number) => boolean;
  readonly format: Format;
  readonly header: string;
  readonly timezone: string | undefined;
  /** The zone of the study's other series. */
  readonly neighbour: Zone | undefined;
}

/** Europe changes its clocks at one instant, so the hour on the wall tells the zone. Elsewhere it does not. */
const EUROPE = { "CET|CEST|MEZ|MESZ": "Europe/Berlin", "WET|BST": "Europe/London", "EET|EEST": "Europe/Helsinki" };
const EUROPEAN_ZONES: readonly Zone[] = Object.values(EUROPE).map((name) => IANAZone.create(name));
const SUMMER_TIME_ZONES: readonly Zone[] = [
  ...EUROPEAN_ZONES,
  ...["New_York", "Chicago", "Denver", "Los_Angeles"].map((city) => IANAZone.create(`America/${city}`)),
  IANAZone.create("Australia/Sydney"),
];

/** Settles which clock the stamps follow. `known` is false where neither the file nor `timezone` tells. */
export function findClock(clues: ClockClues, notes: Notes): Clocked & { readonly known: boolean } {
  const { walls, format, neighbour } = clues;
  const stated = statedZone(clues.timezone);
  const first = walls.times[0]!;
  const standard = (zone: Zone): Zone => fixedZone(standardOffset(zone, first));
  const confirmed = (zones: readonly Zone[]): Clocked | undefined => {
    for (const zone of zones) {
      const reading = applyZone(clues, zone);
      if (reading.showsChange && reading.impossible < 0) return reading;
    }
    return undefined;
  };
  const settled = (reading: Clocked, why: string): Clocked & { known: boolean } => {
    notes.add(`times are in ${reading.zone.name}, ${why}`);
    return { ...reading, known: true };
  };

  if (walls.stamps.every(({ offset }) => offset !== undefined)) {
    if (format.zone) {
      const zone = stated ?? format.zone;
      notes.add(`times are fixed by the format, and shown in ${zone.name}`);
      return { ...applyZone(clues, zone), known: true };
    }
    notes.add(`times carry their own offset${stated ? ", so timezone is not used" : ""}`);
    return { ...applyZone(clues, zoneOfOffsets(walls, stated)), known: true };
  }
  const inFile =
    format.offset === undefined ? zoneInHeader(`${clues.header} ${format.clock ?? ""}`) : fixedZone(format.offset);
  const agrees = stated && (!inFile || standard(stated).equals(standard(inFile)));
  if (stated && agrees && format.offset === undefined) {
    return settled(applyZone(clues, walls.typicalYear ? standard(stated) : stated), "as timezone says");
  }
  if (inFile) {
    if (stated && !agrees)
      notes.warn(`timezone ${stated.name} is not used, as the file says that its times are in ${inFile.name}`, {
        key: "timezone",
      });
    // Headers say "GMT+1" over stamps that follow summer time, and "CET" over stamps that do not.
    const alike = [inFile, ...SUMMER_TIME_ZONES].filter((zone) => standard(zone).equals(standard(inFile)));
    const changing = confirmed(alike);
    if (changing) return settled(changing, "as the file and its clock changes show");
    const reading = applyZone(clues, inFile);
    return settled(reading.impossible < 0 ? reading : applyZone(clues, standard(inFile)), "as the file says");
  }
  // A day of 23 or 25 numbered hours shows the day of a clock change, but not its hour.
  const isNumbered = walls.stamps.some(({ elapsed }) => elapsed);
  const changing = confirmed(isNumbered && neighbour ? [neighbour, ...EUROPEAN_ZONES] : EUROPEAN_ZONES);
  if (changing && isNumbered) {
    notes.warn(
      `the file names no time zone, and its days of 23 or 25 hours fit ${changing.zone.name}, which was taken: set timezone to be sure`,
      { key: "timezone" },
    );
    return { ...changing, known: false };
  }
  if (changing) return settled(changing, "as the file's clock changes show");
  if (!neighbour) {
    notes.add("the file names no time zone");
    return { ...applyZone(clues, UTC), known: false };
  }

  const local = applyZone(clues, neighbour);
  const offsets = new Set(local.instants.map((instant, index) => walls.times[index]! - instant));
  const reading =
    local.impossible < 0 && (local.showsChange || offsets.size === 1) ? local : applyZone(clues, standard(neighbour));
  notes.warn(
    `the file names no time zone, so its times were taken as ${reading.zone.name}, like the rest of the study: set timezone to be sure`,
    { key: "timezone" },
  );
  return { ...reading, known: false };
}

export function statedZone(timezone: string | undefined): Zone | undefined {
  if (timezone === undefined) return undefined;
  const zone = parseZone(timezone.trim());
  if (zone) return zone;
  throw new DataError(`the timezone ${quoted(timezone)} is unknown: use one like Europe/Zurich, UTC or UTC+1`, {
    key: "timezone",
  });
}

function zoneInHeader(header: string): Zone | undefined {
  const word = (pattern: string): string | undefined =>
    new RegExp(`(?<![a-z])(${pattern})(?![a-z])`, "i").exec(header)?.[1];
  const named = word("(?:Africa|America|Asia|Australia|Europe|Pacific)/[a-z_]+");
  if (named) return parseZone(named);
  const european = Object.keys(EUROPE).findIndex(word);
  if (european >= 0) return EUROPEAN_ZONES[european];
  const offset = parseOffset(word("(?:UTC|GMT)(?: ?[+-]\\d\\d?(?::?\\d\\d)?)?") ?? "");
  return offset === undefined ? undefined : fixedZone(offset);
}

/** A zone that has the stamps' offsets, in which to show times and to find New Year. */
function zoneOfOffsets({ times, stamps }: WallTimes, stated: Zone | undefined): Zone {
  const fits = (zone: Zone): boolean =>
    stamps.every(({ offset }, index) => offsetAt(zone, times[index]! - offset!) === offset);
  const first = fixedZone(stamps[0]!.offset!);
  return [...(stated ? [stated] : []), first, ...SUMMER_TIME_ZONES].find(fits) ?? first;
}

function applyZone(clues: ClockClues, zone: Zone): Clocked {
  const reading = toInstants(clues, zone, 0);
  if (!clues.marksEnd || zone.isUniversal || (reading.showsChange && reading.impossible < 0)) return reading;
  // An interval that ends as the clocks change is stamped by the new clock in some files and by the old one in others.
  const byOldClock = toInstants(clues, zone, clues.step);
  return byOldClock.showsChange && byOldClock.impossible < 0 ? byOldClock : reading;
}

function toInstants({ walls, step, isBlank, uneven, fileStarts }: ClockClues, zone: Zone, lag: number): Clocked {
  const newFiles = new Set(fileStarts);
  /** The times met so far in the hour that comes twice. */
  const seen = new Set<number>();
  let isSecondPass = false;
  let impossible = -1;
  let showsChange = false;
  let previousInstant = Number.NaN;
  /** The offsets on either side of a day. */
  let around = { day: Number.NaN, before: 0, after: 0 };

  const instants = walls.times.map((wall, index) => {
    const stamp = walls.stamps[index]!;
    const previousWall = walls.times[index - 1] ?? Number.NaN;
    const day = Math.floor(wall / DAY);
    if (day !== around.day)
      around = { day, before: offsetAt(zone, (day - 1) * DAY), after: offsetAt(zone, (day + 2) * DAY) };
    const { before, after } = around;
    let offset = stamp.offset ?? before;
    if (stamp.elapsed) {
      const midnight = wall - stamp.ms;
      offset = offsetAt(zone, midnight - offsetAt(zone, midnight - DAY));
    } else if (before !== after && stamp.offset === undefined) {
      const possible = [before, after].filter(
        (each) => offsetAt(zone, wall + (uneven ? (stamp.rest ?? 0) : 0) - lag - each) === each,
      );
      // A longer interval that begins in the skipped hour still has most of its length.
      if (possible.length === 0 && step <= after - before) {
        if (impossible < 0 && !isBlank(index)) impossible = index;
        return Number.NaN;
      }
      // A download that overlaps the one before passes through the hour afresh.
      if (newFiles.has(index) || (possible.length < 2 && wall < previousWall)) seen.clear();
      if (possible.length < 2) isSecondPass = false;
      else if (uneven && seen.size > 0 && wall < previousWall) isSecondPass = true;
      const repeated = possible.length === 2 && (uneven ? isSecondPass : seen.has(wall));
      showsChange ||= repeated;
      offset = repeated ? after : (possible[0] ?? before);
      if (possible.length === 2) seen.add(wall);
    }
    const instant = wall - offset;
    showsChange ||= instant - previousInstant === step && wall - previousWall !== step;
    previousInstant = instant;
    return instant;
  });
  return { zone, instants, impossible, showsChange };
}

const COMMON_ZONES = [
  ...SUMMER_TIME_ZONES,
  ...["Pacific/Auckland", "America/Santiago"].map((name) => IANAZone.create(name)),
];

/** Whether the clocks of some common zone go back over this time, or forward. A stamp may be that of the hour's end. */
export function liesInClockChange(wall: number, direction: "back" | "forward"): boolean {
  return COMMON_ZONES.some((zone) => {
    const [before, after] = [offsetAt(zone, wall - DAY), offsetAt(zone, wall + DAY)];
    const [early, late] = [wall - Math.max(before, after) - 1, wall - Math.min(before, after)];
    return (
      (direction === "back" ? before > after : before < after) &&
      offsetAt(zone, early) === before &&
      offsetAt(zone, late) === after
    );
  });
}
