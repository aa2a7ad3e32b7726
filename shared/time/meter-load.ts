import { combine, highest, isZero, lowest, type Profile, valueAt } from "../system/profile.ts";
import {
  type Carrier,
  largestSize,
  type Mode,
  modesOf,
  type Output,
  peakChargesOf,
  reachedFrom,
  type System,
  withoutSite,
} from "../system/system.ts";
import { monthParts } from "./calendar.ts";

type Parts = Pick<System, "carriers" | "technologies">;

/** Carriers that lines join, and the converters that can make them from a meter's. */
interface Consumer {
  readonly joined: readonly string[];
  readonly makers: { readonly mode: Mode; readonly gain: Profile; readonly size: number; readonly drawn: Profile }[];
}

const plus = (a: Profile, b: Profile): Profile => combine(a, b, (x, y) => x + y);

/**
 * What a meter would carry in each step, before any store, under the designs that differ most for it: with and without
 * the converters and lines that draw on it, and with and without the sources that may be built behind it. The first has
 * everything drawing on it, and no new source.
 */
export function meterLoads(parts: Parts, meter: Carrier): Profile[] {
  const fed = joinedTo(parts, meter.name);
  const consumers = consumersOf(parts, fed, fed);
  const kindOf = ({ joined }: Consumer): string => withoutSite(joined[0]!);
  const kinds = [...new Set(consumers.map(kindOf))];
  const singly = kinds.length > 1 ? kinds.map((kind) => consumers.filter((each) => kindOf(each) === kind)) : [];
  return [false, true].flatMap((buildsSources) => [
    ...[consumers, ...singly].map((drawing) => netLoad(parts, fed, drawing, fed, buildsSources)),
    netLoad(parts, [meter.name], [], fed, buildsSources),
  ]);
}

function joinedTo({ technologies }: Parts, carrier: string): string[] {
  return [
    ...reachedFrom(
      [carrier],
      technologies.filter(({ sizing }) => largestSize(sizing) > 0),
    ),
  ].sort();
}

/** The demand on joined carriers, plus what their consumers draw, less what their sources give. */
function netLoad(
  parts: Parts,
  joined: readonly string[],
  consumers: readonly Consumer[],
  upstream: readonly string[],
  buildsSources: boolean,
): Profile {
  const demands = parts.carriers.filter(({ name }) => joined.includes(name)).map(({ demand }) => demand);
  const draws = consumers.map((consumer) => {
    const passed = [...upstream, ...consumer.joined];
    const onward = consumersOf(parts, consumer.joined, passed);
    return drawOf(consumer, netLoad(parts, consumer.joined, onward, passed, buildsSources));
  });
  const gross = [...demands, ...draws].reduce(plus, 0);
  return parts.technologies.reduce((load: Profile, source) => {
    if (source.kind !== "source" || !joined.includes(source.output) || isZero(source.yield)) return load;
    // New plant is taken to be as large as the peak that it could shave.
    const useful = buildsSources ? Math.min(largestSize(source.sizing), highest(gross) / highest(source.yield)) : 0;
    const size = Math.max(source.sizing.existing, useful);
    return combine(load, source.yield, (wanted, given) => wanted - size * given);
  }, gross);
}

function consumersOf(parts: Parts, inputs: readonly string[], upstream: readonly string[]): Consumer[] {
  const consumers: Consumer[] = [];
  for (const unit of parts.technologies) {
    const size = largestSize(unit.sizing);
    if (unit.kind !== "converter" || size === 0) continue;
    for (const mode of modesOf(unit)) {
      // kW from the meter for each kW of the unit's input.
      const drawn = Object.entries({ ...mode.extraInputs, [mode.input]: 1 })
        .flatMap(([carrier, ratio]) => (inputs.includes(carrier) ? [ratio] : []))
        .reduce(plus, 0);
      for (const output of isZero(drawn) ? [] : mode.outputs.filter(({ carrier }) => !upstream.includes(carrier))) {
        const isServed = ({ joined }: Consumer): boolean => joined.includes(output.carrier);
        if (!consumers.some(isServed)) consumers.push({ joined: joinedTo(parts, output.carrier), makers: [] });
        consumers.find(isServed)!.makers.push({ mode, gain: gainOf(mode, output), size, drawn });
      }
    }
  }
  return consumers;
}

/** The input that serves a load, with the most efficient converter first and each up to its size. */
function drawOf({ makers }: Consumer, load: Profile): Profile {
  const ranked = makers
    .toSorted((a, b) => highest(b.gain) - highest(a.gain))
    .map((maker) => {
      const { mode } = maker;
      const rated = mode.outputs.find(({ carrier }) => carrier === mode.ratedOn && carrier !== mode.input);
      const perSize = combine(mode.maxLoad.perSize, rated ? gainOf(mode, rated) : 1, (a, b) => (b > 0 ? a / b : 0));
      return { ...maker, perSize, size: Math.min(maker.size, Number.MAX_SAFE_INTEGER) };
    });
  let [left, drawn]: [Profile, Profile] = [load, 0];
  for (const { gain, size, perSize, drawn: ratio } of ranked) {
    const needed = combine(left, gain, (wanted, perKw) => (wanted > 0 && perKw > 0 ? wanted / perKw : 0));
    const input = combine(needed, perSize, (kw, share) => Math.min(kw, share * size));
    drawn = plus(
      drawn,
      combine(input, ratio, (kw, share) => kw * share),
    );
    left = plus(
      left,
      combine(input, gain, (kw, perKw) => -kw * perKw),
    );
  }
  return drawn;
}

/** kW out for each kW in, at full load. */
function gainOf(mode: Mode, output: Output): Profile {
  if ("of" in output) {
    const other = mode.outputs.find(({ carrier }) => carrier === output.of)!;
    return combine(gainOf(mode, other), output.ratio, (a, b) => a * b);
  }
  const gains = output.lines.map(({ perInput, perSize }) =>
    mode.ratedOn === mode.input ? plus(perInput, perSize) : perInput,
  );
  return gains.reduce((a, b) => combine(a, b, Math.min));
}

/** The steps of which a meter is charged for the highest import. */
export interface BilledSpan {
  readonly from: number;
  readonly to: number;
  /** Of those, only the ones in which this is not 0. */
  readonly when?: Profile | undefined;
}

export function billedSpans(meter: Carrier, time: System["time"]): BilledSpan[] {
  return peakChargesOf(meter).flatMap(({ perMonth = 0, perYear = 0, when, ratchet }) => {
    // Under a ratchet, a month that is free still sets what others pay.
    const isCharged = ({ month }: { month: number }): boolean =>
      ratchet !== undefined || (typeof perMonth === "number" ? perMonth : perMonth[month - 1]!) > 0;
    return [
      ...(perYear > 0 ? [{ from: 0, to: time.steps }] : []),
      ...(perMonth === 0 ? [] : monthParts(time).filter(isCharged)),
    ].map(({ from, to }) => ({ from, to, when }));
  });
}

/** The highest of a load over a span, and never under 0. */
export function peakOver(load: Profile, { from, to, when = 1 }: BilledSpan): number {
  let peak = 0;
  for (let step = from; step < to; step++) if (valueAt(when, step) !== 0) peak = Math.max(peak, valueAt(load, step));
  return peak;
}

export function varies(load: Profile): load is Float64Array {
  return highest(load) > lowest(load);
}
