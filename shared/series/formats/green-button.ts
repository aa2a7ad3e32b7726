import { IANAZone, type Zone } from "luxon";
import { z } from "zod";
import { refuseOversizedGrid } from "../cells/grid.ts";
import { fixedZone, standardOffset } from "../cells/zones.ts";
import { DataError } from "../notes.ts";
import { type Channel, Channels } from "./channel.ts";
import { visitXml } from "./xml.ts";

/** The codes of the ESPI standard, on which Green Button files rest. */
const UNITS: Readonly<Record<number, string>> = {
  31: "J",
  38: "W",
  42: "m3",
  61: "VA",
  63: "VAr",
  71: "VAh",
  72: "Wh",
  73: "VArh",
  119: "ft3",
  169: "therm",
};
const DIRECTIONS: Readonly<Record<number, readonly string[]>> = {
  1: ["import", "delivered", "forward"],
  4: ["net"],
  19: ["export", "received", "reverse"],
};
const RUNNING_TOTALS = [1, 2, 3];
const DELTA_DATA = 4;
/** A therm is 100,000 Btu. */
const WATT_HOURS_IN: Readonly<Record<string, number>> = { therm: 29_307.107 };
const NORTH_AMERICA = ["St_Johns", "Halifax", "New_York", "Chicago", "Denver", "Los_Angeles", "Anchorage"];

const code = z.coerce.number().int();
const readingType = z.object({
  uom: code.optional(),
  powerOfTenMultiplier: code.min(-12).max(12).default(0),
  flowDirection: code.default(1),
  accumulationBehaviour: code.default(DELTA_DATA),
  intervalLength: code.optional(),
});
const localTime = z.object({ tzOffset: code.min(-50_400).max(50_400), dstOffset: code.default(0) });

interface IntervalReading {
  readonly start: number;
  readonly seconds: number;
  readonly value: string;
  readonly line: number;
}

/** One of the feed's entries. Links tie a block of readings to its meter, and that to the type of its readings. */
interface Entry {
  readonly links: { rel: string; href: string }[];
  readonly readings: IntervalReading[];
  type?: z.infer<typeof readingType>;
}

export function isGreenButton(xml: string): boolean {
  return /naesb\.org\/espi|<(\w+:)?IntervalReading[\s>]/.test(xml);
}

export function readGreenButton(xml: string): Channel[] {
  const { entries, zone } = readFeed(xml);
  const sourceOf = sourceFinder(entries);
  const blocks = entries
    .filter(({ readings }) => readings.length > 0)
    .map((block) => ({ ...block, ...sourceOf(block) }));
  if (blocks.length === 0)
    throw new DataError("the Green Button file has no interval readings: download usage, not bills");

  const described = blocks.map((block) => {
    const { uom, flowDirection, accumulationBehaviour, intervalLength } = block.type;
    const [direction = `direction ${flowDirection}`, ...otherNames] = DIRECTIONS[flowDirection] ?? [];
    const unit = UNITS[uom ?? 0] ?? "";
    const isTotal = RUNNING_TOTALS.includes(accumulationBehaviour);
    const seconds = block.readings[0]!.seconds || intervalLength || 0;
    // Daily and monthly sums of the same flow often come along.
    const traits = [
      unit,
      isTotal ? "register" : "",
      seconds >= 82_800 ? (seconds > 90_000 ? "by bill" : "by day") : "",
    ];
    return { ...block, direction, otherNames, unit, isTotal, traits };
  });
  const isShared = (direction: string, trait: number): boolean =>
    new Set(described.filter((block) => block.direction === direction).map(({ traits }) => traits[trait])).size === 1;
  const shared = new Map(
    [...new Set(described.map(({ direction }) => direction))].map((direction) => [
      direction,
      [0, 1, 2].map((trait) => isShared(direction, trait)),
    ]),
  );

  const channels = new Channels();
  for (const { type, meter, readings, direction, otherNames, unit, isTotal, traits } of described) {
    const name = [direction, ...traits.filter((text, trait) => text && !shared.get(direction)![trait])].join(" ");
    const format = {
      name: "Green Button",
      zone,
      ...(type.accumulationBehaviour === DELTA_DATA && { cumulative: false }),
    };
    const channel = channels.open({
      format,
      name,
      otherNames: [direction, ...otherNames, "value", "usage"],
      labels: ["meter"],
    });
    const scale = Number(`1e${type.powerOfTenMultiplier}`) * (WATT_HOURS_IN[unit] ?? 1);
    for (const { start, seconds, value, line } of readings) {
      const length = 1000 * (seconds || type.intervalLength || 0);
      if (!(start >= 3e8 && start < 4e9) || !(length >= 0) || (length === 0 && !isTotal)) {
        throw new DataError("this reading has no start and duration in seconds", { at: { line, column: 1 } });
      }
      const number = value === "" || Number.isNaN(Number(value)) ? value : Number(value) * scale;
      channels.add(
        channel,
        { start: 1000 * start, length, value: number, unit: unit in WATT_HOURS_IN ? "Wh" : unit, line },
        [meter],
      );
    }
  }
  return channels.list();
}

function readFeed(xml: string): { entries: Entry[]; zone: Zone | undefined } {
  const entries: Entry[] = [{ links: [], readings: [] }];
  const next = (): void => refuseOversizedGrid({ rows: entries.push({ links: [], readings: [] }) });
  let zone: Zone | undefined;
  let count = 0;
  visitXml(xml, {
    entry: next,
    link: ({ attributes: { rel = "", href = "" } }) => {
      refuseOversizedGrid({ rows: ++count });
      entries.at(-1)!.links.push({ rel, href: href.replace(/\/$/, "") });
    },
    ReadingType: ({ fields, line }) => {
      const type = readingType.safeParse(Object.fromEntries(fields));
      if (!type.success) {
        throw new DataError(
          `the ReadingType's ${type.error.issues[0]!.path.join()} is not one of the standard's codes`,
          { at: { line, column: 1 } },
        );
      }
      if (entries.at(-1)!.type) next();
      entries.at(-1)!.type = type.data;
    },
    LocalTimeParameters: ({ fields }) => {
      const clock = localTime.safeParse(Object.fromEntries(fields)).data;
      if (clock) zone ??= zoneOf(clock);
    },
    IntervalReading: ({ fields, line }) => {
      refuseOversizedGrid({ rows: ++count });
      const [start, seconds] = [Number(fields.get("start")), Number(fields.get("duration") ?? 0)];
      entries.at(-1)!.readings.push({ start, seconds, value: fields.get("value") ?? "", line });
    },
  });
  return { entries, zone };
}

function zoneOf({ tzOffset, dstOffset }: z.infer<typeof localTime>): Zone {
  const changing = dstOffset === 0 ? [] : NORTH_AMERICA.map((city) => IANAZone.create(`America/${city}`));
  return (
    changing.find((zone) => standardOffset(zone, Date.UTC(2020, 0)) === 1000 * tzOffset) ?? fixedZone(1000 * tzOffset)
  );
}

/** Finds a block's type and meter by the links. Where they lead nowhere, the order of the entries tells. */
function sourceFinder(
  entries: readonly Entry[],
): (block: Entry) => { type: NonNullable<Entry["type"]>; meter: string } {
  const hrefs = ({ links }: Entry, rel: string): string[] =>
    links.filter((link) => link.rel === rel).map(({ href }) => href);
  const typed = entries.filter(({ type }) => type);
  const types = new Map(typed.flatMap((entry) => hrefs(entry, "self").map((href) => [href, entry.type] as const)));
  const linked = new Map<string, Entry["type"]>();
  const latest = new Map<Entry, Entry["type"]>();
  let last: Entry["type"];
  for (const entry of entries) {
    last = entry.type ?? last;
    latest.set(entry, last);
    const related = hrefs(entry, "related");
    const type = related.map((href) => types.get(href)).find(Boolean);
    for (const href of type ? [...related, ...hrefs(entry, "self")] : []) linked.set(href, type);
  }
  // Types that all come before the first block could each be its own.
  const firstBlock = entries.findIndex(({ readings }) => readings.length > 0);
  const isOrdered = entries.slice(0, firstBlock + 1).filter(({ type }) => type).length === 1;

  return (block) => {
    const own = [...hrefs(block, "up"), ...hrefs(block, "self")];
    const parents = own.flatMap((href) => [href, href.replace(/\/[^/]*$/, ""), href.replace(/\/IntervalBlock.*/i, "")]);
    const type =
      parents.map((href) => linked.get(href)).find(Boolean) ??
      (typed.length === 1 ? typed[0]!.type : isOrdered ? latest.get(block) : undefined);
    if (!type && typed.length > 0) {
      throw new DataError(
        "no link says which of the file's ReadingTypes these readings have: download the data as CSV",
        {
          at: { line: block.readings[0]!.line, column: 1 },
        },
      );
    }
    return { type: type ?? readingType.parse({}), meter: /UsagePoint\/([^/]+)/i.exec(own.join("/"))?.[1] ?? "" };
  };
}
