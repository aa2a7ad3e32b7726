import { firstPlaceOf } from "../../model/hub.ts";
import type { Model } from "../../model/model.ts";
import { LINK, SHARED } from "../../model/sheet.ts";

/** Steps whose on/off is decided together. */
const BLOCK = 24;
/** Steps on either side in which operation may adapt to those decisions. */
const MARGIN = 8;

interface Window {
  /** Every column that may change. */
  readonly free: readonly number[];
  /** The on/off columns to decide. */
  readonly decided: number[];
}

/** Cuts one operation of a given design into windows of time. A larger `width` gives fewer and longer ones. */
export function* windowsOf(model: Model, width: number, shift: number): Generator<Window> {
  const { timeline, columns } = model.operations[0]!;
  const { steps, switching, switchingStep } = timeline;
  const isHybrid = switching !== steps;
  const offset = firstPlaceOf(timeline, switching);
  const columnsAt = Array.from({ length: offset + switching.count }, (): number[] => []);
  const [links, shared]: [number[], number[]] = [[], []];
  for (const column of columns) {
    const place = model.places[column]!;
    (place === LINK ? links : place === SHARED ? shared : columnsAt[place]!).push(column);
  }
  const realSteps = Array.from({ length: switching.count }, (): number[] => []);
  for (let step = 0; isHybrid && step < steps.count; step++) realSteps[switchingStep(step)]!.push(step);
  const isInteger = new Set(model.program.integers);

  const { periodLength } = switching;
  const length = periodLength <= 1.5 * BLOCK * width ? periodLength : BLOCK * width;
  const margin = MARGIN * width;
  for (let period = 0; period < switching.count; period += periodLength) {
    const inPeriod = (from: number, to: number): number[] =>
      Array.from(
        { length: Math.min(to - from, periodLength) },
        (_, index) => period + modulo(from + index, periodLength),
      );
    for (let start = 0; start < periodLength; start += length) {
      const [from, to] = [start, Math.min(start + length, periodLength)].map(
        (edge) => edge + Math.round(shift * length),
      );
      const around = inPeriod(from! - margin, to! + margin);
      const places = new Set(around.map((step) => offset + step));
      for (const real of around.flatMap((step) => realSteps[step]!)) {
        for (let near = real - margin; near <= real + margin; near++) places.add(modulo(near, steps.count));
      }
      yield {
        // A linked period is first tried between the levels that its links hold, and then with the whole year free.
        free:
          width > 1 && links.length > 0 ? columns : [...places].flatMap((place) => columnsAt[place]!).concat(shared),
        decided: inPeriod(from!, to!)
          .flatMap((step) => [offset + step, ...realSteps[step]!])
          .flatMap((place) => columnsAt[place]!.filter((column) => isInteger.has(column))),
      };
    }
  }
}

function modulo(value: number, divisor: number): number {
  return ((value % divisor) + divisor) % divisor;
}
