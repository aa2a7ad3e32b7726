import { contentHash } from "../system/content-hash.ts";
import type { Profile } from "../system/profile.ts";
import { type Carrier, type FlowLimit, peakChargesOf, type Running, type System, type Time } from "../system/system.ts";
import { meterLoads } from "../time/meter-load.ts";
import { makeTimeline, type Timeline } from "../time/timeline.ts";
import { isPriced } from "./rules/rewards.ts";
import { type ImportRoom, importRooms } from "./tariff/import-room.ts";

/** An operation's place among a study's stages and futures. */
export interface StandsFor {
  /** Counted from 0, which is also the one stage of a study that has none. */
  readonly stage: number;
  readonly year: number | undefined;
  /** Several, where they differ in nothing. */
  readonly futures: readonly string[];
  readonly probability: number;
  /** Impacts are not discounted, as costs are. */
  readonly impactWeight: number;
  /** Equal for operations of any stage that run alike. */
  readonly likeness: string | undefined;
}

/** A year of flows at given sizes: all that affects how a design runs, and nothing of what it costs or may be. */
export interface Operation {
  /** Tells it from a design's other operations. Empty where there is only one. */
  readonly name: string;
  /** What its cost and impacts count for, such as a future's probability. At 0 it must merely be served. */
  readonly weight: number;
  readonly standsFor?: StandsFor | undefined;
  readonly time: Time;
  readonly carriers: readonly Carrier[];
  readonly technologies: readonly Running[];
  readonly limits: readonly FlowLimit[];
  readonly impactPrices: Readonly<Record<string, number>>;
  /** For each meter whose bill turns on a yes or no. */
  readonly importRooms: Readonly<Record<string, ImportRoom>>;
  /** On typical days: what each meter with a peak charge may carry in each real step. */
  readonly meterLoads: Readonly<Record<string, readonly Profile[]>>;
  readonly solver: Pick<System["solver"], "onOff" | "seed">;
}

export function operationOf(system: System, name = "", weight = 1): Operation {
  const { time, carriers, technologies, limits, impactPrices = {}, solver } = system;
  const charged = carriers.filter(
    (carrier) =>
      time.typicalDays && peakChargesOf(carrier).some(({ perMonth, when }) => (perMonth ?? when) !== undefined),
  );
  return {
    name,
    weight,
    time,
    carriers,
    technologies: technologies.map(({ sizing: _, ...running }) => running),
    limits: limits.filter((limit) => limit.flows !== undefined),
    impactPrices,
    importRooms: importRooms(system),
    meterLoads: Object.fromEntries(charged.map((meter) => [meter.name, meterLoads(system, meter)])),
    solver: { onOff: solver.onOff, seed: solver.seed },
  };
}

/** Equal for operations that cost the same to run at any sizes, whatever their investment costs, caps and limits on sizes. */
export function operationKey({ name: _name, weight: _weight, standsFor: _standsFor, ...operation }: Operation): string {
  const { typicalDays } = operation.time;
  return contentHash({
    ...operation,
    // A budget's sides and its terms in sizes belong to the design.
    limits: operation.limits.map((limit) =>
      isPriced(limit, operation) ? [limit.name, limit.flows, limit.min === undefined, limit.max === undefined] : limit,
    ),
    time: { ...operation.time, typicalDays: typicalDays && { ...typicalDays, check: false, refine: undefined } },
  });
}

const timelines = new WeakMap<Operation, Timeline>();

/** An operation's days are grouped once, however many models are built of it. */
export function timelineOf(operation: Operation): Timeline {
  if (!timelines.has(operation)) timelines.set(operation, makeTimeline(operation));
  return timelines.get(operation)!;
}
