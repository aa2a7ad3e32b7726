import type { Evaluated } from "../schema/formula.ts";
import type { WrittenScenario } from "../schema/schema.ts";
import type { HorizonStart } from "../series/types.ts";
import { combine, isZero, type Profile } from "./profile.ts";

type Values = Evaluated<WrittenScenario>;

/** One scenario with every expression worked out: all that a solve depends on, and nothing else. */
export interface System {
  readonly time: Time;
  readonly carriers: readonly Carrier[];
  readonly technologies: readonly Technology[];
  /** Only for maps and searches over topologies: carriers and technologies are named for their site, as `heat@plant`. */
  readonly sites?: readonly Site[] | undefined;
  readonly limits: readonly Limit[];
  /** The study's `objective.prices`. They are part of the cost, and so hold whatever a job minimises. */
  readonly impactPrices?: Readonly<Record<string, number>> | undefined;
  readonly objective: Objective;
  readonly solver: SolverOptions;
  /** With this, the rest is the first variant's: the likeliest future in the first stage. */
  readonly outlook?: Outlook | undefined;
}

/** The futures and the stages that one design must serve. Either list may be empty. */
export interface Outlook {
  readonly futures: readonly Future[];
  readonly stages: readonly Stage[];
  readonly risk?: Risk | undefined;
  /** What 1 in each of the stages' years is worth at their start. */
  readonly presentValue?: number | undefined;
  /** Stage by stage, and in each the likeliest future first. */
  readonly variants: readonly Variant[];
}

export interface Future {
  readonly name: string;
  readonly probability: number;
}

export interface Stage {
  readonly year: number;
  readonly years: number;
  /** Its years' share of the present value of all years. */
  readonly weight: number;
  readonly caps: Readonly<Record<string, number>>;
}

export type Risk = NonNullable<Values["objective"]["risk"]>;

/** What a system is in one future of one stage. */
export interface Variant extends Pick<System, "time" | "carriers" | "technologies" | "limits" | "impactPrices"> {
  /** Its place among the stages. */
  readonly stage: number | undefined;
  readonly future: string | undefined;
}

/** What one of the solver's units is in the study's own. */
export interface Scale {
  /** Of every flow, in kW, and so of energy too. */
  readonly power: number;
  /** Of an impact. Any other total is money. */
  total(name: string): number;
  size(technology: string): number;
  limit(name: string): number;
}

export interface Objective {
  readonly minimize: string;
  readonly caps: Readonly<Record<string, number>>;
  /** A weighted sum of totals, for a solver to minimise. No study writes one. */
  readonly mix?: Mix | undefined;
}

interface Mix {
  readonly weights: Readonly<Record<string, number>>;
  /** Weights on whole sizes, in the solver's units. The Benders master knows none: see `solve/extreme`. */
  readonly sizes?: Readonly<Record<string, number>>;
  readonly offset: number;
}

type SolverOptions = Values["solver"];
export type Carrier = Values["carriers"][string] & {
  readonly name: string;
  readonly site?: string;
  readonly flexible?: readonly FlexibleDemand[] | undefined;
};
export type FlexibleDemand = WrittenTechnology<"flexibleDemand"> & { readonly name: string };
export type Units = Values["units"];
export type Exchange = NonNullable<Carrier["export"]>;
export type PeakCharge = Exclude<NonNullable<Carrier["import"]>["peakCharge"], readonly unknown[] | undefined>;
export type Tiers = NonNullable<NonNullable<Carrier["import"]>["tiers"]>;
export type WrittenLimit = Values["limits"][string] & { readonly name: string };

/** The part of a limit's sum that is settled before anything runs. */
export type DesignTerms = Pick<WrittenLimit, "sizes" | "built" | "investment"> & {
  /** In a stage: the technologies whose investment counts. */
  readonly spenders?: readonly string[] | undefined;
};

export interface DesignLimit extends DesignTerms {
  readonly name: string;
  readonly min?: number | undefined;
  readonly max?: number | undefined;
  readonly flows?: undefined;
}

/** One column of the dispatch, with its coefficient. */
export interface FlowTerm {
  readonly carrier: string;
  readonly role: "demand" | "import" | "export" | "dump" | "unmet" | "given" | "taken" | "sold";
  readonly technology?: string | undefined;
  readonly coefficient: Profile;
}

export interface FlowLimit extends DesignTerms {
  readonly name: string;
  readonly flows: readonly FlowTerm[];
  readonly per: NonNullable<WrittenLimit["per"]>;
  readonly min?: Profile | undefined;
  readonly max?: Profile | undefined;
}

export type Limit = DesignLimit | FlowLimit;

export interface Site {
  readonly name: string;
  /** In metres. */
  readonly at?: readonly [x: number, y: number] | undefined;
}

export interface Time {
  readonly steps: number;
  readonly stepHours: number;
  /** How often the horizon, or the whole order of periods, occurs in a year. */
  readonly weight: number;
  /** Only where months or weekends matter, so that moving the dates changes no other result's key. */
  readonly start?: HorizonStart | undefined;
  readonly typicalDays?: TypicalDays | undefined;
  readonly typicalPeriods?: Values["time"]["typicalPeriods"];
}

export type TypicalDays = NonNullable<Values["time"]["typicalDays"]> & {
  readonly count: number;
  /** The series that the model uses. Days are grouped by those that are given, so no parameter moves the groups. */
  readonly series: readonly { readonly name: string; readonly values: Float64Array; readonly given: boolean }[];
  /** What varies by the calendar alone, each from 0 to 1. Days that differ in these are kept apart. */
  readonly patterns?: readonly Float64Array[] | undefined;
  /** Days that are kept beyond `count`, since they may set a charged peak or are what a future is about. */
  readonly meterDays?: readonly number[] | undefined;
};

/** A range of new sizes with one price line. */
export interface CostSegment {
  readonly from: number;
  readonly to: number;
  readonly perSize: number;
  readonly fixed: number;
}

/** The price that segments were fitted to, and the new sizes over which they miss it by at most a share. */
export interface PowerLaw {
  readonly coefficient: number;
  readonly exponent: number;
  readonly from: number;
  readonly to: number;
  readonly worstError: number;
}

export interface Sizing {
  readonly existing: number;
  /** What may be newly built, smallest first. Empty for plant of a fixed size. */
  readonly segments: readonly CostSegment[];
  readonly powerLaw?: PowerLaw | undefined;
  /** What is newly built is a whole multiple of this. Sizes from a list are segments of no width instead. */
  readonly step?: number | undefined;
  /** By impact: a year's share of what each unit of new size embodies. */
  readonly embodied?: Readonly<Record<string, number>> | undefined;
  /** Yearly investment cost for each unit of money invested. */
  readonly annuity: number;
  /** Yearly maintenance for each unit of money invested. */
  readonly upkeepOfInvestment: number;
  readonly upkeepPerSize: number;
  /** These are only in a stage: how long what it builds stands, and the most new plant that may stand in it. */
  readonly lifetime?: number | undefined;
  readonly maxStanding?: number | undefined;
  /** In a problem with stages: its own, and the earlier stages' technologies whose new plant still stands. */
  readonly stage?:
    | { readonly index: number; readonly carried: readonly string[]; readonly mostCarried: number }
    | undefined;
  /** The key that sets the largest size, to name in an explanation. */
  readonly heldBy: "size" | "size.max" | "last cost segment";
}

export type WrittenTechnology<Kind = string> = Extract<Values["technologies"][string], { kind: Kind }>;

export type WrittenPlant = WrittenTechnology<"source" | "converter" | "storage">;

type Sized<Kind> = Omit<WrittenTechnology<Kind>, "size" | "investment" | "maintenance"> & {
  readonly name: string;
  readonly sizing: Sizing;
};

/** `perSize × whole size + constant` while a unit is on. */
export interface LineOverSize {
  readonly perSize: Profile;
  readonly constant: Profile;
}

export interface PartLoadLine extends LineOverSize {
  readonly perInput: Profile;
}

export type Output =
  | { readonly carrier: string; readonly lines: readonly PartLoadLine[] }
  | { readonly carrier: string; readonly of: string; readonly ratio: Profile };

export type Source = Sized<"source">;
export type Storage = Sized<"storage">;

/** One way in which a converter runs. */
export interface Mode {
  readonly input: string;
  /** By carrier: kW for each kW of `input`. */
  readonly extraInputs?: Readonly<Record<string, Profile>> | undefined;
  readonly outputs: readonly Output[];
  readonly ratedOn: string;
  readonly minLoad: LineOverSize;
  readonly maxLoad: LineOverSize;
  readonly runningCost: Profile;
}

export type Converter = Omit<Sized<"converter">, keyof Mode | "reverse"> &
  Mode & {
    readonly reverse?: Mode | undefined;
    /** Whether being on or off matters to anything. */
    readonly switches: boolean;
  };
export type Plant = Source | Converter | Storage;

/** A line that may follow a street. Its prices are for its whole length. */
export interface Line {
  readonly kind: "line";
  readonly name: string;
  readonly sizing: Sizing;
  /** As the study names it, with no site. */
  readonly carrier: string;
  readonly between: readonly [string, string];
  /** The carrier at each of those two sites. */
  readonly ends: readonly [string, string];
  readonly length: number;
  /** The share of the power sent that arrives. */
  readonly efficiency: Profile;
  readonly twoWay: boolean;
  readonly runningCost?: undefined;
  readonly exportPrice?: undefined;
}

export type Technology = Plant | Line;

/** What an entry under `technologies` becomes. A flexible demand has no size, and ends up with its carrier. */
export type Equipment = Plant | FlexibleDemand;

/** A technology as far as it affects how a design runs. */
export type Running<T extends Technology = Technology> = T extends unknown ? Omit<T, "sizing"> : never;

export function atSite(name: string, site: string): string {
  return `${name}@${site}`;
}

export function withoutSite(name: string): string {
  return name.split("@", 1)[0]!;
}

/** Each carrier's demand, summed over the sites. */
export function totalDemands(carriers: readonly Carrier[]): Map<string, Profile> {
  const totals = new Map<string, Profile>();
  for (const { name, demand } of carriers) {
    const before = totals.get(withoutSite(name));
    totals.set(withoutSite(name), before === undefined ? demand : combine(before, demand, (a, b) => a + b));
  }
  return totals;
}

/** Whether anything must be served with it. */
export function hasDemand({ demand, flexible }: Carrier): boolean {
  return !isZero(demand) || flexible !== undefined;
}

export function peakChargesOf(carrier: Carrier): PeakCharge[] {
  return [carrier.import?.peakCharge ?? []].flat();
}

export function impactsOf(carriers: readonly Carrier[], sizings: readonly Sizing[] = []): string[] {
  const exchanges = carriers.flatMap((carrier) => [carrier.import, carrier.export]);
  const rates = [...exchanges.map((exchange) => exchange?.impacts), ...sizings.map(({ embodied }) => embodied)];
  return [...new Set(rates.flatMap((byImpact = {}) => Object.keys(byImpact)))];
}

export function inputsOf({ input, extraInputs = {} }: Mode): string[] {
  return [input, ...Object.keys(extraInputs)];
}

/** The carriers that a technology can give to. */
export function givenBy(technology: Running): string[] {
  if (technology.kind === "source") return [technology.output];
  if (technology.kind === "storage") return [technology.carrier];
  if (technology.kind === "line") return [...technology.ends];
  return modesOf(technology).flatMap(({ outputs }) => outputs.map(({ carrier }) => carrier));
}

export function modesOf(converter: Running<Converter>): Mode[] {
  return converter.reverse ? [converter, converter.reverse] : [converter];
}

export function linesOf({ outputs }: Pick<Mode, "outputs">): PartLoadLine[] {
  return outputs.flatMap((output) => ("lines" in output ? output.lines : []));
}

export function carriersOf(technology: Running): string[] {
  if (technology.kind !== "converter") return givenBy(technology);
  return modesOf(technology).flatMap((mode) => [...inputsOf(mode), ...mode.outputs.map(({ carrier }) => carrier)]);
}

export function largestSize({ existing, segments, stage, maxStanding = Number.POSITIVE_INFINITY }: Sizing): number {
  return existing + Math.min((segments.at(-1)?.to ?? 0) + (stage?.mostCarried ?? 0), maxStanding);
}

export function yearlyCostPerSize({ segments, annuity, upkeepOfInvestment, upkeepPerSize }: Sizing): number {
  return Math.max(
    0,
    ...segments.map(({ perSize }) => Math.abs(perSize * (annuity + upkeepOfInvestment) + upkeepPerSize)),
  );
}

/** These carriers, and those that lines join to them. */
export function reachedFrom(carriers: Iterable<string>, units: readonly Technology[]): Set<string> {
  const lines = units.filter((unit) => unit.kind === "line");
  const reached = new Set(carriers);
  for (const at of reached) {
    for (const { ends } of lines) if (ends.includes(at)) reached.add(ends[0]).add(ends[1]);
  }
  return reached;
}
