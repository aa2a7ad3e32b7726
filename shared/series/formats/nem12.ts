import type { Grid, Row } from "../cells/grid.ts";
import { DAY, fixedZone, HOUR, MINUTE } from "../cells/zones.ts";
import { DataError, quoted } from "../notes.ts";
import { type Channel, Channels } from "./channel.ts";

/** Australia's electricity market keeps Brisbane's time all year, in every state. */
const MARKET_TIME = 10 * HOUR;
const FORMAT = { name: "NEM12", zone: fixedZone(MARKET_TIME) };
/** The quality flag of intervals for which there is no reading. Their values are written as zeros. */
const NO_READING = "N";

/** What a 200 record says of the days below it. */
interface Stream {
  readonly channel: Channel;
  readonly meter: string;
  readonly unit: string;
  readonly length: number;
}

/** The first row of a channel, which a day must follow. A portal may put a title above it, and leave the 100 record out. */
function firstStream(rows: readonly Row[]): number {
  const head = rows.slice(0, 50);
  const first = head.findIndex((row) => row[0] === "200" && row.length >= 9 && /^[a-z]+$/i.test(String(row[7])));
  return first >= 0 && head.slice(first + 1).find((row) => row[0] && row[0] !== "200")?.[0] === "300" ? first : -1;
}

export function isNem12({ rows }: Grid): boolean {
  return firstStream(rows) >= 0 || (rows[0]?.[0] === "100" && /^nem12$/i.test(String(rows[0][1])));
}

/** A 200 record opens a channel, each 300 record is a day of it, and 400 records give the quality of parts of that day. */
export function readNem12({ rows, lines }: Grid): Channel[] {
  const channels = new Channels();
  let stream: Stream | undefined;
  for (let index = Math.max(0, firstStream(rows)); index < rows.length; index++) {
    const row = rows[index]!;
    const line = lines[index]!;
    const record = String(row[0] ?? "");
    if (record === "200") stream = openStream(channels, row, line);
    else if (record === "300" && stream) addDay(channels, stream, row, line);
    else if (record === "400" && stream) {
      if (String(row[3]).startsWith(NO_READING)) blankIntervals(stream, Number(row[1]), Number(row[2]));
    } else if (!["", "100", "500", "900"].includes(record)) {
      throw new DataError(`a record ${quoted(record)} does not belong here in a NEM12 file`, {
        at: { line, column: 1 },
      });
    }
  }
  return channels.list();
}

function openStream(channels: Channels, row: Row, line: number): Stream {
  const [, meter = "", , register, suffix, , , unit = "", minutes] = row.map(String);
  const length = Number(minutes) * MINUTE;
  if (!Number.isInteger(Number(minutes)) || !(length > 0) || DAY % length !== 0) {
    throw new DataError(`${quoted(minutes)} is no interval length in minutes`, { at: { line, column: 9 } });
  }
  const channel = channels.open({
    format: FORMAT,
    name: suffix || register || "value",
    otherNames: ["value"],
    labels: ["NMI"],
  });
  return { channel, meter, unit, length };
}

function addDay(channels: Channels, { channel, meter, unit, length }: Stream, row: Row, line: number): void {
  const date = String(row[1]).replace(/^(\d{4})(\d\d)(\d\d)$/, "$1-$2-$3");
  const midnight = /^\d{4}-/.test(date) ? Date.parse(`${date}T00:00Z`) : Number.NaN;
  if (Number.isNaN(midnight) || !new Date(midnight).toISOString().startsWith(date)) {
    throw new DataError(`${quoted(row[1])} is no date such as 20240131`, { at: { line, column: 2 } });
  }
  const flag = row.findIndex((cell, index) => index > 1 && /^[AEFNSV]\d{0,2}$/.test(String(cell)));
  const values = row.slice(2, flag < 0 ? row.findLastIndex((cell) => cell !== "") + 1 : flag);
  if (values.length !== DAY / length) {
    throw new DataError(
      `this day has ${values.length} values, but intervals of ${length / MINUTE} minutes make ${DAY / length}: download the file again`,
      { at: { line, column: 3 } },
    );
  }
  for (const [index, value] of values.entries()) {
    const start = midnight - MARKET_TIME + index * length;
    channels.add(channel, { start, length, value: row[flag] === NO_READING ? "" : value, unit, line }, [meter]);
  }
}

/** Empties intervals of the latest day, which count from 1. */
function blankIntervals({ channel: { rows }, length }: Stream, first: number, last: number): void {
  const day = rows.length - DAY / length;
  for (let index = Math.max(day, day + first - 1, 0); index < Math.min(day + last, rows.length); index++) {
    rows[index] = rows[index]!.with(2, "");
  }
}
