import { didYouMean, type Finding, within } from "../../schema/problems.ts";
import { combine, highest, isZero, type Profile } from "../../system/profile.ts";
import { NO_LIMIT } from "../../system/scale.ts";
import {
  type Converter,
  type Equipment,
  type LineOverSize,
  largestSize,
  linesOf,
  type Mode,
  type Output,
  type Sizing,
  type WrittenTechnology,
} from "../../system/system.ts";
import { undescribed } from "./labels.ts";
import { resolveSizing } from "./sizing.ts";

/** Findings' paths start at the technology. */
export function resolveTechnology(
  name: string,
  written: WrittenTechnology,
  interestRate: number,
  findings: Finding[],
): Equipment {
  if (written.kind === "flexibleDemand") return { name, ...undescribed(written) };
  const sizing = resolveSizing(written, interestRate, findings);
  const { size: _size, investment: _investment, maintenance: _maintenance, ...rest } = undescribed(written);
  if (rest.kind === "converter") return resolveConverter(name, rest, sizing, findings);
  if (rest.kind === "storage" && exceeds(rest.minLevel, rest.maxLevel)) {
    findings.push({ path: ["minLevel"], message: "is above maxLevel" });
  }
  return { name, sizing, ...rest };
}

function exceeds(a: Profile, b: Profile): boolean {
  return highest(combine(a, b, (x, y) => Number(x > y))) > 0;
}

function asLine(load: Profile | LineOverSize): LineOverSize {
  return typeof load === "number" || load instanceof Float64Array ? { perSize: load, constant: 0 } : load;
}

type WrittenConverter = Omit<WrittenTechnology<"converter">, "size" | "investment" | "maintenance">;

function resolveConverter(name: string, written: WrittenConverter, sizing: Sizing, findings: Finding[]): Converter {
  const mode = resolveMode(written, sizing, findings);
  if (mode.outputs.length === 0 && written.exportPrice !== undefined) {
    findings.push({ path: ["exportPrice"], message: "needs an output to sell" });
  }
  const reverse = written.reverse && resolveReverse(written, sizing, findings);

  const switches =
    [
      mode.minLoad.perSize,
      mode.minLoad.constant,
      mode.maxLoad.constant,
      written.startCost,
      written.stopCost,
      written.onCost,
    ]
      .concat(linesOf(mode).flatMap((line) => [line.perSize, line.constant]))
      .some((profile) => !isZero(profile)) ||
    Math.max(written.minUpHours, written.minDownHours) > 0 ||
    (reverse ?? written.maxStarts ?? written.startRampPerHour ?? written.stopRampPerHour) !== undefined;
  const first = sizing.segments[0];
  if (switches && largestSize(sizing) === Number.POSITIVE_INFINITY && first?.from === 0 && first.fixed === 0) {
    findings.push({ path: ["size"], message: `needs a max beside ${reverse ? "a reverse mode" : "on/off behaviour"}` });
  }
  if (switches && sizing.existing >= NO_LIMIT) {
    findings.push({
      path: ["size"],
      message: "must be the real size of a unit with on/off behaviour, and not no limit",
    });
  }
  return { ...written, ...mode, name, sizing, reverse, switches };
}

/** What the second mode leaves out is as in the first. Rated on an output there, it is rated on its first output here. */
function resolveReverse(written: WrittenConverter, sizing: Sizing, findings: Finding[]): Mode {
  const { input = written.input, outputs, ...own } = written.reverse!;
  const { minLoad = written.minLoad, maxLoad = written.maxLoad, runningCost = written.runningCost } = own;
  const { extraInputs = written.extraInputs } = own;
  const isRatedOnInput = (written.ratedOn ?? written.input) === written.input;
  const ratedOn = own.ratedOn ?? (isRatedOnInput ? input : Object.keys(outputs)[0]);
  const faults: Finding[] = [];
  const mode = resolveMode({ input, extraInputs, outputs, ratedOn, minLoad, maxLoad, runningCost }, sizing, faults);
  findings.push(...within(["reverse"], faults));
  return mode;
}

function resolveMode(written: Pick<WrittenConverter, keyof Mode>, sizing: Sizing, findings: Finding[]): Mode {
  const { input, extraInputs, runningCost, ratedOn = input } = written;
  if (extraInputs && Object.hasOwn(extraInputs, input)) {
    findings.push({ path: ["extraInputs", input], atKey: true, message: "is its input already" });
  }
  const outputs = Object.entries(written.outputs).map(([carrier, output]): Output => {
    if (Array.isArray(output)) return { carrier, lines: output };
    if (typeof output === "object" && "of" in output) return { carrier, ...output };
    return { carrier, lines: [{ perInput: output, perSize: 0, constant: 0 }] };
  });
  checkRatios(outputs, findings);

  const flows = [input, ...outputs.map(({ carrier }) => carrier)];
  if (!flows.includes(ratedOn)) {
    findings.push({
      path: ["ratedOn"],
      message: `"${ratedOn}" is not its input or an output${didYouMean(ratedOn, flows)}`,
    });
  }

  const minLoad = asLine(written.minLoad);
  const maxLoad = asLine(written.maxLoad);
  // Loads that cross only in some steps keep the unit off in those; loads that always cross are a slip.
  const ever = (a: Profile, b: Profile): boolean => highest(combine(a, b, (x, y) => Number(!(x > y)))) > 0;
  if (isZero(minLoad.constant) && isZero(maxLoad.constant) && !ever(minLoad.perSize, maxLoad.perSize)) {
    findings.push({ path: ["minLoad"], message: "is above maxLoad" });
  }

  const mayBeTiny = sizing.existing === 0 && sizing.segments[0]?.from === 0;
  if (mayBeTiny && [maxLoad, ...linesOf({ outputs })].some((line) => highest(line.constant) > 0)) {
    findings.push({
      path: highest(maxLoad.constant) > 0 ? ["maxLoad"] : ["outputs"],
      message: "a positive constant needs existing plant or a size.min, or a unit of no size would give energy",
    });
  }
  return { input, outputs, ratedOn, minLoad, maxLoad, runningCost, ...(extraInputs && { extraInputs }) };
}

function checkRatios(outputs: readonly Output[], findings: Finding[]): void {
  const byCarrier = new Map(outputs.map((output) => [output.carrier, output]));
  for (const output of outputs) {
    if (!("of" in output)) continue;
    const path = ["outputs", output.carrier, "of"];
    if (!byCarrier.has(output.of)) {
      const others = [...byCarrier.keys()].filter((carrier) => carrier !== output.carrier);
      findings.push({ path, message: `"${output.of}" is not one of its outputs${didYouMean(output.of, others)}` });
    }
    let followed: Output | undefined = output;
    for (let hops = 0; hops < outputs.length && followed && "of" in followed; hops++)
      followed = byCarrier.get(followed.of);
    if (followed && "of" in followed && byCarrier.has(followed.of)) findings.push({ path, message: "is circular" });
  }
}
