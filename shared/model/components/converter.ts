import type { Linear } from "../../milp/linear.ts";
import {
  type Converter,
  givenBy,
  inputsOf,
  type LineOverSize,
  modesOf,
  type Output,
  type PartLoadLine,
  type Running,
} from "../../system/system.ts";
import { type Flow, sumOf } from "../balance.ts";
import type { Size } from "../design.ts";
import type { Curve, Hub } from "../hub.ts";
import { addCommitment, labelOf, type Unit } from "./commitment.ts";
import { addRamps } from "./ramp.ts";
import { lessOwnSales } from "./sale.ts";

/** A converter turns its input into outputs along its part-load lines, within its loads and its ramp. */
export function addConverter(hub: Hub, converter: Running<Converter>, size: Size): void {
  const { name } = converter;
  const steps = converter.switches ? hub.timeline.switching : hub.steps;
  const inputs = modesOf(converter).map((mode) => hub.flow(`${labelOf(converter, mode)}.input`, steps));
  const commitments = addCommitment(hub, converter, size, steps);
  const modes = modesOf(converter).map((mode, index) => {
    const asRun = { ...converter, ...mode, name: labelOf(converter, mode) };
    const unit: Unit = { hub, converter: asRun, steps, input: inputs[index]!, ...commitments[index]! };
    return { ...unit, outputs: addMode(unit, size) };
  });
  const together = (flows: readonly Flow[]): Flow => hub.onBalanceSteps(sumOf(flows), steps);

  for (const carrier of new Set(modesOf(converter).flatMap(inputsOf))) {
    const taking = modes.filter((mode) => inputsOf(mode.converter).includes(carrier));
    hub.balance(carrier).take(name, together(taking.map((mode) => takenBy(mode, carrier))));
  }
  for (const [index, carrier] of [...new Set(givenBy(converter))].entries()) {
    const giving = modes.filter(({ outputs }) => outputs.has(carrier));
    const output = together(giving.map(({ outputs }) => outputs.get(carrier)!));
    const balance = hub.balance(carrier).give(name, index === 0 ? lessOwnSales(hub, converter, output) : output);
    if (!size.hasCeiling) continue;
    const idle = together(giving.map(({ sizeOn }) => sizeOn)).map((on) => size.whole.minus(on).times(1 / size.most));
    balance.idleShares.push({ owner: name, flow: idle });
  }
}

function takenBy({ converter, steps, input }: Unit, carrier: string): Flow {
  if (carrier === converter.input) return input;
  const ratio = steps.sample(converter.extraInputs![carrier]!);
  return input.map((flow, step) => flow.times(ratio(step)));
}

/** Gives each output's flow. */
function addMode(unit: Unit, size: Size): Map<string, Flow> {
  const { hub, converter, steps, input } = unit;
  const outputs = new Map<string, Flow>();
  const outputOf = (carrier: string): Flow => {
    const flow = outputs.get(carrier) ?? addOutput(unit, outputNamed(converter, carrier), outputOf);
    outputs.set(carrier, flow);
    return flow;
  };
  const rated = converter.ratedOn === converter.input ? input : outputOf(converter.ratedOn);
  addLoadRange(unit, rated);
  if (rated !== input) addInputLimit(unit);
  addRamps(unit, rated, size);
  hub.countEnergy(hub.cost, hub.onBalanceSteps(rated, steps), converter.runningCost);
  return new Map(converter.outputs.map(({ carrier }) => [carrier, outputOf(carrier)]));
}

function outputNamed(converter: Running<Converter>, carrier: string): Output {
  return converter.outputs.find((output) => output.carrier === carrier)!;
}

/** `perSize × size + constant` while on, and 0 while off. */
function whileOn({ steps, sizeOn, on }: Unit, line: LineOverSize): (step: number) => Linear {
  const [perSize, constant] = [steps.sample(line.perSize), steps.sample(line.constant)];
  return (step) => sizeOn[step]!.times(perSize(step)).plus(on?.[step]?.times(constant(step)) ?? 0);
}

/** Output equals a single line, is at most each of several, and is never negative. */
function addOutput(unit: Unit, output: Output, outputOf: (carrier: string) => Flow): Flow {
  const { hub, converter, steps, input } = unit;
  if ("of" in output) {
    const ratio = steps.sample(output.ratio);
    return outputOf(output.of).map((flow, step) => flow.times(ratio(step)));
  }
  const label = `${converter.name}.output.${output.carrier}`;
  const lines = output.lines.map((line) => {
    const [perInput, offset] = [steps.sample(line.perInput), whileOn(unit, line)];
    return (step: number): Linear => input[step]!.times(perInput(step)).plus(offset(step));
  });
  if (lines.length === 1) {
    const flow = input.map((_, step) => lines[0]!(step));
    const [isSafe, row] = [staysPositive(unit, output.lines[0]!), `${label}.notNegative`];
    for (const [step, value] of flow.entries()) if (!isSafe(step)) hub.rows.atLeast([row, step], value, 0);
    return flow;
  }
  const flow = hub.flow(label, steps);
  lines.forEach((line, index) => {
    const row = `${label}.line${index + 1}`;
    for (const [step, given] of flow.entries()) hub.rows.atMost([row, step], given, line(step));
  });
  const linesAt = (step: number): Linear[] => lines.map((line) => line(step));
  hub.curves.push({ unit: converter.name, steps, output: flow, linesAt, followers: followersOf(unit, output.carrier) });
  return flow;
}

function followersOf(unit: Unit, carrier: string, shareAt = (_: number): number => 1): Curve["followers"] {
  const inRatio = unit.converter.outputs.flatMap((other) => {
    if (!("of" in other) || other.of !== carrier) return [];
    const ratio = unit.steps.sample(other.ratio);
    return followersOf(unit, other.carrier, (step) => shareAt(step) * ratio(step));
  });
  return [{ carrier, shareAt }, ...inRatio];
}

/** Whether a line is positive from the minimum load on, and so needs no row to keep it so. */
function staysPositive({ converter, steps }: Unit, line: PartLoadLine): (step: number) => boolean {
  const perInput = steps.sample(line.perInput);
  const least = converter.ratedOn === converter.input ? converter.minLoad : { perSize: 0, constant: 0 };
  const parts = (["perSize", "constant"] as const).map(
    (part) => [steps.sample(least[part]), steps.sample(line[part])] as const,
  );
  return (step) => perInput(step) >= 0 && parts.every(([load, own]) => perInput(step) * load(step) + own(step) >= 0);
}

/** minLoad ≤ rated flow ≤ maxLoad. */
function addLoadRange(unit: Unit, rated: Flow): void {
  const { hub, converter } = unit;
  const [least, most] = [whileOn(unit, converter.minLoad), whileOn(unit, converter.maxLoad)];
  const [minRow, maxRow] = [`${converter.name}.minLoad`, `${converter.name}.maxLoad`];
  rated.forEach((flow, step) => {
    const floor = least(step);
    if (floor.columns.length > 0) hub.rows.atLeast([minRow, step], flow, floor);
    hub.rows.atMost([maxRow, step], flow, most(step));
  });
}

/**
 * A limit on an output says nothing of the input where that output is only capped by its lines, or does not rise with
 * the input. A unit that is off or unbuilt could then swallow its input, so it takes at most what full load needs.
 */
function addInputLimit(unit: Unit): void {
  const { hub, converter, steps, input, sizeOn, on } = unit;
  const ratios: ((step: number) => number)[] = [];
  let rated = outputNamed(converter, converter.ratedOn);
  for (; "of" in rated; rated = outputNamed(converter, rated.of)) ratios.push(steps.sample(rated.ratio));
  const sampled = ({ perSize, constant }: LineOverSize) => ({
    perSize: steps.sample(perSize),
    constant: steps.sample(constant),
  });
  const lines = rated.lines.map((line) => ({ perInput: steps.sample(line.perInput), ...sampled(line) }));
  const full = sampled(converter.maxLoad);

  input.forEach((taken, step) => {
    const ratio = ratios.reduce((product, at) => product * at(step), 1);
    const rising = lines.filter((line) => line.perInput(step) * ratio > 0);
    if (lines.length === 1 && rising.length === 1) return;
    const needed = (part: "perSize" | "constant"): number =>
      Math.max(0, ...rising.map((line) => (full[part](step) / ratio - line[part](step)) / line.perInput(step)));
    const most = sizeOn[step]!.times(needed("perSize")).plus(on?.[step]?.times(needed("constant")) ?? 0);
    hub.rows.atMost([`${converter.name}.maxInput`, step], taken, most);
  });
}
