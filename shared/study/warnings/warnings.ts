import { type Finding, within } from "../../schema/problems.ts";
import { LARGE_FIT_ERROR } from "../../system/power-law.ts";
import { combine, highest, isZero, lowest, type Profile } from "../../system/profile.ts";
import {
  type Converter,
  type LineOverSize,
  largestSize,
  linesOf,
  type Mode,
  modesOf,
  type System,
  type Technology,
  withoutSite,
} from "../../system/system.ts";
import { periodCounts } from "../../time/horizon.ts";

/** No heat pump or chiller gives this many kW for each kW in. */
const IMPLAUSIBLE_GAIN = 20;

/** What is allowed but is more likely a slip than meant. */
export function systemWarnings(system: System): Finding[] {
  const warnings = system.carriers.flatMap(({ name, demand }) =>
    within(["carriers", name, "demand"], demandWarnings(demand)),
  );
  warnings.push(...outlyingPrices(system), ...respeltImpacts(system));
  if (system.solver.gap === 1) warnings.push({ path: ["solver", "gap"], message: "is 100%; write 0.01 for 1%" });
  const weights = system.time.typicalPeriods?.weights ?? [];
  const occurrences = system.time.weight * weights.reduce((a, b) => a + b, 0);
  if (Math.abs(occurrences - 1) < 0.01 && weights.some((weight) => weight > 0 && weight < 1)) {
    const message = "add up to 1, but each is how often its period occurs in a year, not a share";
    warnings.push({ path: ["time", "typicalPeriods", "weights"], message });
  }
  for (const technology of system.technologies) {
    warnings.push(...within(["technologies", technology.name], technologyWarnings(technology, system)));
  }
  const unused = system.time.typicalPeriods?.order ? periodCounts(system.time).indexOf(0) : -1;
  if (unused >= 0) {
    warnings.push({
      path: ["time", "typicalPeriods", "order"],
      message: `never holds period ${unused}, so it is left out`,
    });
  }
  return warnings;
}

export function demandWarnings(demand: Profile): Finding[] {
  const message = `is negative (down to ${lowest(demand)} kW), which counts as a supply that must be taken`;
  return lowest(demand) < 0 ? [{ path: [], message }] : [];
}

/** Paths start at the technology. */
export function technologyWarnings(technology: Technology, { time }: System): Finding[] {
  const warnings: Finding[] = [];
  const { existing, segments, annuity, upkeepOfInvestment, upkeepPerSize, powerLaw, step } = technology.sizing;
  const isFree = upkeepPerSize === 0 && segments.every(({ perSize, fixed }) => perSize === 0 && fixed === 0);
  if (existing > 0 && isFree && segments.at(-1)?.to === Number.POSITIVE_INFINITY) {
    const message = `lets any amount more be built for free; for plant of a fixed size, write size: ${existing}`;
    warnings.push({ path: ["size"], message });
  }
  if (upkeepOfInvestment >= Math.max(1, annuity) && !isFree) {
    warnings.push({
      path: ["maintenance"],
      message: "costs the whole investment or more each year; is a share in percent?",
    });
  }
  if (
    step !== undefined &&
    segments.length > 0 &&
    segments.every(({ from, to }) => Math.floor(to / step + 1e-9) * step < Math.max(from, step) * (1 - 1e-9))
  ) {
    warnings.push({
      path: ["size", "step"],
      message: "has no multiple between size.min and size.max, so nothing can be built",
    });
  }
  if (powerLaw && powerLaw.worstError > LARGE_FIT_ERROR) {
    const message = `is missed by up to ${Math.round(100 * powerLaw.worstError)}%; give it more segments, or a narrower size.min to size.max`;
    warnings.push({ path: ["investment", "powerLaw"], atKey: true, message });
  }
  if (technology.kind === "storage" && lowest(technology.standbyLoss) >= 1) {
    warnings.push({ path: ["standbyLoss"], message: "is a share of size; is this one in percent?" });
  }
  if (technology.kind !== "converter") return warnings;
  warnings.push(...modeWarnings(technology));
  if (technology.reverse) warnings.push(...within(["reverse"], modeWarnings(technology.reverse)));
  if (modesOf(technology).some((mode) => cannotStart(technology, mode, time.stepHours))) {
    const key = technology.startRampPerHour === undefined ? "rampPerHour" : "startRampPerHour";
    const message =
      `lets ${withoutSite(technology.name)} rise by less than its least load in a step of ${time.stepHours} h, so it can never start; ` +
      `raise ${key} or time.stepHours, or lower minLoad`;
    warnings.push({ path: [key], message });
  }
  if (technology.initiallyOn !== undefined && (time.typicalDays || time.typicalPeriods)) {
    warnings.push({ path: ["initiallyOn"], message: "has no effect within typical days or periods, which wrap round" });
  }
  return warnings;
}

/** A ramp holds for starts too. The least load is `minLoad`, or where a part-load line rises through 0. */
function cannotStart(unit: Converter, mode: Mode, stepHours: number): boolean {
  const { startRampPerHour: rampPerHour = unit.rampPerHour, sizing } = unit;
  if (rampPerHour === undefined || largestSize(sizing) === 0) return false;
  const smallest = sizing.existing || sizing.segments[0]!.from || 1e-6 * Math.min(largestSize(sizing), 1);
  const at = ({ perSize, constant }: LineOverSize, size: number): Profile =>
    combine(perSize, constant, (share, kw) => share + kw / size);
  return [smallest, Math.min(largestSize(sizing), Number.MAX_SAFE_INTEGER)].every((size) => {
    const thresholds = (mode.ratedOn === mode.input ? linesOf(mode) : []).map((line) =>
      combine(at(line, size), line.perInput, (offset, slope) => (slope > 0 ? -offset / slope : 0)),
    );
    const least = thresholds.reduce((a, b) => combine(a, b, Math.max), at(mode.minLoad, size));
    return lowest(combine(least, rampPerHour, (load, ramp) => load - ramp * stepHours)) > 1e-9;
  });
}

function modeWarnings({ outputs, maxLoad }: Mode): Finding[] {
  const warnings: Finding[] = [];
  for (const output of outputs) {
    const gain = "lines" in output ? Math.max(...output.lines.map((line) => lowest(line.perInput))) : 0;
    if (gain >= IMPLAUSIBLE_GAIN) {
      warnings.push({
        path: ["outputs", withoutSite(output.carrier)],
        message: `gives ${gain} kW for each kW in; is that in percent?`,
      });
    }
  }
  if (lowest(maxLoad.perSize) >= IMPLAUSIBLE_GAIN) {
    warnings.push({ path: ["maxLoad"], message: "is a share of size; is this one in percent?" });
  }
  return warnings;
}

/** CO2 beside co2 makes two impacts, and a cap on either misses the other. */
function respeltImpacts({ carriers }: System): Finding[] {
  const firstSpelling = new Map<string, string>();
  return carriers.flatMap((carrier) =>
    (["import", "export"] as const).flatMap((way) =>
      Object.keys(carrier[way]?.impacts ?? {}).flatMap((name) => {
        const plain = name
          .normalize("NFKC")
          .toLowerCase()
          .replaceAll("0", "o")
          .replace(/[\s_-]/g, "");
        const first = firstSpelling.get(plain) ?? name;
        firstSpelling.set(plain, first);
        const message = `is counted apart from "${first}"; did you mean that?`;
        return first === name ? [] : [{ path: ["carriers", carrier.name, way, "impacts", name], atKey: true, message }];
      }),
    ),
  );
}

/** A price per MWh among prices per kWh stands out by a factor of hundreds, whatever the currency. */
function outlyingPrices({ carriers, technologies }: System): Finding[] {
  const prices = [
    ...carriers.flatMap((carrier) =>
      (["import", "export"] as const).map((way) => ({
        path: ["carriers", carrier.name, way, "price"],
        price: carrier[way]?.price ?? 0,
      })),
    ),
    ...technologies.map(({ name, exportPrice }) => ({
      path: ["technologies", name, "exportPrice"],
      price: exportPrice ?? 0,
    })),
  ]
    .filter(({ price }) => !isZero(price))
    .map(({ path, price }) => ({
      path,
      level:
        typeof price === "number" ? highest(price) : price.reduce((sum, value) => sum + Math.abs(value)) / price.length,
    }))
    .sort((a, b) => b.level - a.level);
  const [first, second] = prices;
  if (!first || !second || second.level <= 0 || first.level < 200 * second.level) return [];
  const times = Math.round(first.level / second.level);
  return [{ path: first.path, message: `is ${times} times the next highest price; is it per MWh and not per kWh?` }];
}
