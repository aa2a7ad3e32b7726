import { combine, highest, isZero, lowest, type Profile, valueAt } from "../system/profile.ts";
import {
  type Carrier,
  largestSize,
  type Mode,
  modesOf,
  type Output,
  reachedFrom,
  type System,
  withoutSite,
} from "../system/system.ts";
import { monthParts } from "./calendar.ts";

type Parts = Pick<System, "carriers" | "technologies">;

/** Carriers that lines join, and the converters that can make them from a meter's. */
interface Consumer {
  readonly joined: readonly string[];
  readonly makers: { readonly mode: Mode; readonly gain: Profile; readonly size: number }[];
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
    for (const mode of modesOf(unit).filter(({ input }) => inputs.includes(input))) {
      for (const output of mode.outputs.filter(({ carrier }) => !upstream.includes(carrier))) {
        const isServed = ({ joined }: Consumer): boolean => joined.includes(output.carrier);
        if (!consumers.some(isServed)) consumers.push({ joined: joinedTo(parts, output.carrier), makers: [] });
        consumers.find(isServed)!.makers.push({ mode, gain: gainOf(mode, output), size });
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
  for (const { gain, size, perSize } of ranked) {
    const needed = combine(left, gain, (wanted, perKw) => (wanted > 0 && perKw > 0 ? wanted / perKw : 0));
    const input = combine(needed, perSize, (kw, share) => Math.min(kw, share * size));
    drawn = plus(drawn, input);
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

/** The stretches of steps whose highest import a meter is charged for. */
export function billedSpans({ import: bought }: Carrier, time: System["time"]): { from: number; to: number }[] {
  const { perMonth = 0, perYear = 0 } = bought?.peakCharge ?? {};
  const isCharged = ({ month }: { month: number }): boolean =>
    (typeof perMonth === "number" ? perMonth : perMonth[month - 1]!) > 0;
  return [
    ...(perYear > 0 ? [{ from: 0, to: time.steps }] : []),
    ...(perMonth === 0 ? [] : monthParts(time).filter(isCharged)),
  ];
}

/** The highest of a load over some steps, and never under 0. */
export function peakOver(load: Profile, from: number, to: number): number {
  let peak = 0;
  for (let step = from; step < to; step++) peak = Math.max(peak, valueAt(load, step));
  return peak;
}

export function varies(load: Profile): load is Float64Array {
  return highest(load) > lowest(load);
}
