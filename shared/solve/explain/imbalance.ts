import { SHORT, SURPLUS } from "../../model/balance.ts";
import type { Model, OperationModel } from "../../model/model.ts";
import { designSum } from "../../model/rules/design-limit.ts";
import { isZero, type Profile } from "../../system/profile.ts";
import { type Converter, givenBy, inputsOf, type Line, type Running } from "../../system/system.ts";
import { figure } from "../outcome.ts";
import { brokenRulesIn } from "./breaches.ts";

/** kW. Less than this is the solver's tolerance. */
const NOTICEABLE = 1e-6;

export interface Miss {
  readonly carrier: string;
  readonly kind: typeof SHORT | typeof SURPLUS;
  /** kW in each step. */
  readonly powers: readonly number[];
  readonly yearlyKwh: number;
}

/** Where a solution of a model with slack uses it. */
export function missesIn({ balances, timeline }: OperationModel, values: Float64Array): Miss[] {
  return [...balances].flatMap(([carrier, { givers, takers }]) =>
    [...givers, ...takers].flatMap(({ owner, flow }): Miss[] => {
      if (owner !== SHORT && owner !== SURPLUS) return [];
      const powers = flow.map((slack) => slack.valueIn(values)).map((power) => (power > NOTICEABLE ? power : 0));
      const yearlyKwh =
        powers.reduce((sum, power, step) => sum + power * timeline.steps.occurrences(step), 0) * timeline.stepHours;
      return powers.some((power) => power > 0) ? [{ carrier, kind: owner, powers, yearlyKwh }] : [];
    }),
  );
}

/** Which carriers are short or in surplus, when, by how much, and what holds them. And which rules give way. */
export function describeImbalance(model: Model, values: Float64Array): string | undefined {
  const { power: unit } = model.problem.scale;
  const sentences = model.operations
    .flatMap((each) => missesIn(each, values).map((miss) => ({ each, ...miss })))
    .map(({ each, carrier, kind, powers, yearlyKwh }) => {
      const worst = powers.reduce((best, power, step) => (power > powers[best]! + NOTICEABLE ? step : best), 0);
      const others = powers.filter((power) => power > 0).length - 1;
      const more =
        others > 0
          ? ` and in ${others} other step${others > 1 ? "s" : ""}, ${figure(yearlyKwh * unit)} kWh a year in all`
          : "";
      const moment = new Moment(model, each, values, worst);
      const reasons = kind === SHORT ? moment.whyShort(carrier, new Set()) : moment.whySurplus(carrier);
      const state = kind === SHORT ? "is short by" : "has a surplus of";
      const when = [each.timeline.steps.describe(worst), each.operation.name].filter(Boolean).join(" of ");
      return `${carrier} ${state} ${figure(powers[worst]! * unit)} kW in ${when}${more}: ${[...new Set(reasons)].join("; ")}.`;
    });
  sentences.push(...model.operations.flatMap((each) => brokenRulesIn(each, values)).map(({ sentence }) => sentence));
  return sentences.length > 0 ? sentences.join(" ") : undefined;
}

/** One step of a solution, asked what stops each party from doing more. */
class Moment {
  constructor(
    private readonly whole: Model,
    private readonly model: OperationModel,
    private readonly values: Float64Array,
    private readonly step: number,
  ) {}

  whyShort(carrier: string, seen: Set<string>): string[] {
    const reasons = this.limitsOnSupply(carrier, seen);
    const isJoined = this.model.operation.technologies.some(
      (line) => line.kind === "line" && line.ends.includes(carrier),
    );
    const where = isJoined ? ", there or where its lines lead" : "";
    return reasons.length > 0 ? reasons : [`nothing makes or imports ${carrier}${where}`];
  }

  private limitsOnSupply(carrier: string, seen: Set<string>): string[] {
    seen.add(carrier);
    const max = this.model.operation.carriers.find(({ name }) => name === carrier)!.import?.max;
    const givers = this.model.operation.technologies.filter((technology) => givenBy(technology).includes(carrier));
    return [
      ...(max === undefined ? [] : [`${carrier}'s import.max is ${this.inKw(max)}`]),
      ...givers.flatMap((giver) => this.whyNoMoreFrom(giver, carrier, seen)),
    ];
  }

  /** A line with room to spare passes the question on to its other end. */
  private whyNoMoreThrough(line: Running<Line>, carrier: string, seen: Set<string>): string[] {
    const near = line.ends.indexOf(carrier);
    const far = line.ends[1 - near]!;
    if (seen.has(far)) return [];
    const { whole, ways } = this.whole.design.sizes.get(line.name)!;
    const held = this.whatHoldsSize(line);
    if (held && this.flow(far, line.name, "takers") >= whole.valueIn(this.values) * (1 - 1e-6)) return [held];
    const runsAway = (ways?.[near]?.valueIn(this.values) ?? 0) > NOTICEABLE;
    if (runsAway && this.model.balances.get(far)!.takers.some(({ owner }) => owner === line.name)) {
      return [`${line.name} is one-way, and runs from ${line.between[near]}`];
    }
    return this.limitsOnSupply(far, seen);
  }

  whySurplus(carrier: string): string[] {
    const { operation, balances } = this.model;
    const { demand, export: exported } = operation.carriers.find(({ name }) => name === carrier)!;
    const reasons = this.at(demand) < 0 ? ["its demand is negative"] : [];
    for (const technology of operation.technologies) {
      const { name } = technology;
      const takes = balances.get(carrier)!.takers.some(({ owner }) => owner === name);
      if (technology.kind === "storage" && takes) reasons.push(`${name} cannot keep it`);
      else if (takes) reasons.push(`${name} can take no more`);
      else if (this.flow(carrier, name, "givers") <= NOTICEABLE) continue;
      else if (technology.kind === "source") reasons.push(`${name} may not curtail`);
      else if (technology.kind === "converter") {
        reasons.push(this.operatingRules(technology) ?? `${name} makes it beside its other outputs`);
      }
    }
    const outlet = exported?.max === undefined ? "no export" : `an export.max of ${this.inKw(exported.max)}`;
    return [...reasons, `${carrier} has ${outlet} and no dump`];
  }

  private whyNoMoreFrom(technology: Running, carrier: string, seen: Set<string>): string[] {
    if (technology.kind === "line") return this.whyNoMoreThrough(technology, carrier, seen);
    const { name } = technology;
    const held = this.whatHoldsSize(technology);
    if (technology.kind === "source") {
      return [
        this.at(technology.yield) === 0
          ? `${name} yields nothing then`
          : (held ?? `${name} may not curtail, so it cannot be larger`),
      ];
    }
    if (technology.kind === "storage")
      return [held ? `${name} has no more to give (${held})` : `${name} has no more to give`];

    const size = this.whole.design.sizes.get(name)!.whole.valueIn(this.values);
    const rated = this.flow(technology.ratedOn, name, technology.ratedOn === technology.input ? "takers" : "givers");
    const isFull = rated >= size * this.at(technology.maxLoad.perSize) * (1 - 1e-6) - NOTICEABLE;
    if (held && isFull) return [held];

    const { carriers } = this.model.operation;
    const scarce = carriers.filter(
      ({ name: input, import: bought }) =>
        inputsOf(technology).includes(input) && !(bought && bought.max === undefined) && !seen.has(input),
    );
    const blocked = carriers.filter(
      (entry) =>
        entry.name !== carrier &&
        !entry.dump &&
        !(entry.export && entry.export.max === undefined) &&
        technology.outputs.some((output) => output.carrier === entry.name),
    );
    const reasons = [
      this.operatingRules(technology),
      ...scarce.map((input) => `${name} needs ${input.name} (${this.whyShort(input.name, seen).join("; ")})`),
      ...blocked.map((entry) => `${name} also makes ${entry.name}, which has no dump`),
    ].filter((reason) => reason !== undefined);
    return reasons.length > 0 ? reasons : [held ?? `${name} can give no more then`];
  }

  private operatingRules(converter: Running<Converter>): string | undefined {
    const rules = [
      !isZero(converter.minLoad.perSize) || !isZero(converter.minLoad.constant) ? "minLoad" : [],
      converter.reverse ? "one mode at a time" : [],
      converter.minUpHours > 0 ? "minUpHours" : [],
      converter.minDownHours > 0 ? "minDownHours" : [],
      (["rampPerHour", "startRampPerHour", "stopRampPerHour"] as const).filter((key) => converter[key] !== undefined),
      converter.switches && this.model.timeline.switching !== this.model.timeline.steps
        ? "typical days (hybrid mode)"
        : [],
    ].flat();
    return rules.length > 0 ? `${converter.name} is bound by its ${rules.join(" and ")}` : undefined;
  }

  private whatHoldsSize({ name }: Running): string | undefined {
    const { design, problem } = this.whole;
    const [{ whole, most }, sizing] = [design.sizes.get(name)!, problem.design.sizings.get(name)!];
    const show = (size: number): string => figure(size * problem.scale.size(name));
    if (whole.valueIn(this.values) >= most * (1 - 1e-6)) {
      return `${name} is at its ${sizing.heldBy} of ${show(sizing.heldBy === "size" ? most : most - sizing.existing)}`;
    }
    const limit = problem.design.limits.find((entry) => {
      const coefficient =
        entry.sizes[name] ?? entry.built[name] ?? (sizing.segments.length > 0 ? entry.investment : 0) ?? 0;
      const side = coefficient > 0 ? entry.max : entry.min;
      if (coefficient === 0 || side === undefined) return false;
      return Math.abs(designSum(entry, design).valueIn(this.values) - side) <= 1e-6 * Math.max(1, Math.abs(side));
    });
    return limit && `${name} is held at ${show(whole.valueIn(this.values))} by the limit ${limit.name}`;
  }

  private flow(carrier: string, owner: string, side: "givers" | "takers"): number {
    return this.model.balances.get(carrier)!.flowOf(owner, side)?.[this.step]?.valueIn(this.values) ?? 0;
  }

  private inKw(profile: Profile): string {
    return `${figure(this.at(profile) * this.whole.problem.scale.power)} kW`;
  }

  private at(profile: Profile): number {
    return this.model.timeline.steps.sample(profile)(this.step);
  }
}
