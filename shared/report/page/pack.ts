import { gzipSync } from "node:zlib";
import { DateTime } from "luxon";
import { FIGURES } from "../../economics/figures.ts";
import type { DatedDispatch } from "../run.ts";
import {
  type Chunk,
  DETAILS_IN_CHUNK,
  type Detail,
  type Dimension,
  type Packed,
  type ShownDispatch,
  type Table,
} from "./data.ts";
import { appraised, economicsMeasure, shownValue } from "./economics.ts";
import { amount, roundedGap } from "./format.ts";
import type { Landmarks } from "./landmarks.ts";
import { evenlyPicked, Layout, pickedWith, upTo } from "./layout.ts";
import type { Sweep } from "./sweep.ts";

/** Characters. With the script and the text, these keep any page under 10 MB. */
const ROOM = { table: 3_200_000, details: 3_200_000, dispatches: 2_500_000 };
const MOST_ROWS = 50_000;
const MOST_DISPATCHES = 100;
/** Of a figure that the page may write out, and not only draw. */
const SHOWN_DIGITS = 7;

/** What the page's script is given, and a sentence for each thing that there was no room for. */
export async function pack(
  sweep: Sweep,
  landmarks: Landmarks,
): Promise<{ packed: Packed; leftOut: string[]; table: Table }> {
  const { summary } = sweep;
  const { chosen, cheapest, knee, cleanest, middle, leastRegret, front } = landmarks;
  const named = [chosen, knee, cheapest, cleanest, middle, leastRegret].filter((index) => index !== undefined);
  const { indices, table, text } = fitTable(sweep, landmarks, named);

  const rowsOf = (some: readonly number[]): number[] =>
    some.map((index) => indices.indexOf(index)).filter((row) => row >= 0);
  const first = rowsOf([...named, ...evenlyPicked(front, MOST_DISPATCHES / 2)]);
  const chunks = upTo(Math.ceil(indices.length / DETAILS_IN_CHUNK));
  const chunkOf = (row: number): number => Math.floor(row / DETAILS_IN_CHUNK);
  const inChunk = (chunk: number): number[] => indices.slice(chunk * DETAILS_IN_CHUNK, (chunk + 1) * DETAILS_IN_CHUNK);
  const details = await fill(ROOM.details, [...first.map(chunkOf), ...coarseToFine(chunks)], async (chunk) =>
    encode(await detailsOf(sweep, inChunk(chunk))),
  );

  const designs = upTo(indices.length).filter((row) => sweep.designAt(indices[row]!));
  const spread = coarseToFine(designs.filter((row) => chunkOf(row) in details));
  const wanted = [...new Set([...first, ...spread])].slice(0, MOST_DISPATCHES);
  const dispatches = await fill(ROOM.dispatches, wanted, async (row) => {
    const dispatch = await sweep.run.dispatchOf(indices[row]!);
    return dispatch && encode(shown(dispatch), 4);
  });

  const detailed = Object.keys(details).reduce((count, chunk) => count + inChunk(Number(chunk)).length, 0);
  const some = (count: number, of: number, say: (share: string) => string): string[] =>
    count < of ? [say(`${amount(count)} of the ${amount(of)}`)] : [];
  const leftOut = [
    ...some(
      indices.length,
      summary.scenarios.length,
      (share) =>
        `The charts hold ${share} scenarios, evenly spread. The sentences and this section cover them all, as does results.csv.`,
    ),
    ...some(
      detailed,
      indices.length,
      (share) => `Energy and cost by technology are here for ${share} scenarios drawn. All are in results.csv.`,
    ),
    ...some(
      Object.keys(dispatches).length,
      designs.length,
      (share) =>
        `Months, weeks and storage levels are here for ${share} designs drawn. hubsweep dispatch writes those of any.`,
    ),
  ];
  return { packed: { table: text, details, dispatches }, leftOut, table };
}

/** Drops values from the longest dimensions until the table fits, so that what is left is still a whole grid. */
function fitTable(
  sweep: Sweep,
  landmarks: Landmarks,
  named: readonly number[],
): { indices: number[]; table: Table; text: string } {
  const { layout } = sweep;
  for (let most = MOST_ROWS; ; ) {
    const lengths = [...layout.lengths];
    while (new Layout(lengths).size > most) {
      const side = lengths.indexOf(Math.max(...lengths));
      lengths[side] = Math.floor(0.98 * lengths[side]!);
    }
    const kept = lengths.map((length, side) =>
      pickedWith(
        upTo(layout.lengths[side]!),
        length,
        named.map((index) => layout.position(index, side)),
      ),
    );
    const thin = new Layout(kept.map(({ length }) => length));
    const indices = upTo(thin.size).map((row) =>
      layout.rowAt(kept.map((values, side) => values[thin.position(row, side)]!)),
    );
    const dimensions = sweep.dimensions.map((dimension, side) => thinned(dimension, kept[side]!));
    const table = tableOf(sweep, landmarks, dimensions, indices);
    const text = encode(table);
    if (text.length <= ROOM.table || most === 1) return { indices, table, text };
    most = Math.max(1, Math.floor((0.9 * Math.min(most, indices.length) * ROOM.table) / text.length));
  }
}

function thinned(dimension: Dimension, kept: readonly number[]): Dimension {
  const pick = <T>(values: readonly T[]): T[] => kept.map((position) => values[position]!);
  const { labels, numbers, draws } = dimension;
  return {
    ...dimension,
    labels: pick(labels),
    numbers: numbers && pick(numbers),
    ...(draws && { draws: draws.map((draw) => ({ ...draw, values: pick(draw.values) })) }),
  };
}

/** `indices` are the scenarios that become its rows. */
export function tableOf(
  sweep: Sweep,
  landmarks: Landmarks,
  dimensions: readonly Dimension[],
  indices: readonly number[],
): Table {
  const { summary, catalogue, against } = sweep;
  const scenarios = indices.map((index) => summary.scenarios[index]!);
  const sizes = indices.map((index) => catalogue.sizesOf(index));
  const onFront = new Set(summary.fronts.flatMap((front) => front.scenarios));
  const stepCosts = new Map(
    summary.fronts.flatMap(({ avoided }) => avoided.map(({ to, cost, impact }) => [to, cost / impact])),
  );
  const totals = [sweep.cost, ...sweep.impacts];
  const economics = scenarios.map((scenario) => appraised(scenario.economics));
  return {
    name: summary.name,
    dimensions,
    quantities: [
      ...totals.map((measure) => ({ ...measure, values: indices.map((index) => sweep.valueAt(index, measure)) })),
      ...catalogue.looks.map(({ name, unit }, look) => ({
        kind: "size" as const,
        name,
        label: name,
        unit,
        values: sizes.map((ofDesign) => ofDesign?.[look] ?? null),
      })),
      ...(economics.some(Boolean) ? FIGURES : []).map((name) => ({
        ...economicsMeasure(name, sweep.cost.unit),
        values: economics.map((each) => shownValue(each, name)),
      })),
    ],
    ids: scenarios.map(({ id }) => id),
    statuses: scenarios.map(({ status }) => status),
    gaps: scenarios.map(({ gap }) => (gap === undefined ? null : roundedGap(gap))),
    front: against && {
      against: totals.indexOf(against),
      has: scenarios.map(({ id }) => onFront.has(id)),
      stepCosts: scenarios.map(({ id }) => stepCosts.get(id) ?? null),
    },
    indices: Object.fromEntries(
      scenarios.flatMap(({ sample }, row) => (sample === 0 ? [[row, sweep.indicesAt(indices[row]!)]] : [])),
    ),
    opensOn: indices.indexOf(landmarks.chosen),
    looks: catalogue.looks,
    plants: [...catalogue.plants],
    labels: sweep.names.lists,
  };
}

async function detailsOf(sweep: Sweep, indices: readonly number[]): Promise<Chunk> {
  const { maps, mapOf } = sweep.catalogue;
  const details = await Promise.all(
    indices.map(async (index) => ({ ...(await detailOf(sweep, index)), map: mapOf(index) })),
  );
  return {
    details,
    maps: Object.fromEntries(details.flatMap(({ map }) => (map === undefined ? [] : [[map, maps[map]!]]))),
  };
}

async function detailOf(sweep: Sweep, index: number): Promise<Detail> {
  const {
    id: _id,
    key: _key,
    parameters: _swept,
    clustering: _error,
    seconds: _time,
    ...detail
  } = sweep.summary.scenarios[index]!;
  // A stored summary lists its keys in another order than a fresh one, and both must give the same page.
  const sorted = {
    ...inOrder(detail),
    ...(detail.economics && {
      economics: { ...inOrder(detail.economics), baseline: inOrder(detail.economics.baseline) },
    }),
  };
  return detail.marginalPrices ? { ...sorted, minimised: await sweep.minimisedAt(index) } : sorted;
}

function inOrder<T extends object>(map: T): T {
  return Object.fromEntries(Object.entries(map).sort(([a], [b]) => (a < b ? -1 : 1))) as T;
}

function shown({ start, prices: _prices, ...dispatch }: DatedDispatch): ShownDispatch {
  const time = start && DateTime.fromMillis(start.epochMs, { zone: start.zone });
  return {
    ...dispatch,
    clock: time && {
      wallMs: time.toMillis() + 60_000 * time.offset,
      offset: `UTC${time.offset === 0 ? "" : time.toFormat("Z")}`,
    },
  };
}

/** Numbers keep their whole part, and `digits` digits at the least. */
function encode(value: unknown, digits = SHOWN_DIGITS): string {
  const text = JSON.stringify(value, (key, item) => {
    if (typeof item !== "number" || Number.isInteger(item) || key === "stepHours") return item;
    if (Math.abs(item) >= 10 ** digits) return Math.round(item);
    const short = Number(item.toPrecision(digits));
    // The page rounds again, and would take 385.04999 by way of 385.05 to 385.1. Only a last 5 can mislead it so.
    return digits === SHOWN_DIGITS && /5(e|$)/.test(`${short}`) && amount(short) !== amount(item) ? item : short;
  });
  return gzipSync(text).toString("base64");
}

/** Takes items in order until one does not fit. */
async function fill(
  room: number,
  wanted: readonly number[],
  textOf: (item: number) => Promise<string | undefined>,
): Promise<Record<number, string>> {
  const texts: Record<number, string> = {};
  let left = room;
  for (const item of new Set(wanted)) {
    const text = await textOf(item);
    if (text === undefined) continue;
    left -= text.length;
    if (left < 0) break;
    texts[item] = text;
  }
  return texts;
}

/** An order of which any beginning is evenly spread. */
function coarseToFine(items: readonly number[]): number[] {
  const order = new Set<number>();
  for (let most = 2; order.size < items.length; most = 2 * most - 1) {
    for (const item of evenlyPicked(items, most)) order.add(item);
  }
  return [...order];
}
