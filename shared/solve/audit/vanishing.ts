import type { RunOptions } from "../../milp/highs.ts";
import { Linear } from "../../milp/linear.ts";
import { type Fixing, minimising, narrowed, type Row, TOLERANCE, withRows } from "../../milp/program.ts";
import { settle } from "../../milp/settle.ts";
import type { Model, OperationModel } from "../../model/model.ts";
import { DESIGN } from "../../model/sheet.ts";
import { type Line, type Running, withoutSite } from "../../system/system.ts";
import { figure } from "../outcome.ts";
import { stage } from "../stage.ts";

/** Energy that a solution gets rid of in a way that the rows allow and real plant does not. */
interface Loss {
  /** What happens, as the start of a sentence that goes on with "N kWh of heat". */
  readonly how: string;
  readonly carrier: string;
  /** kW in a step, and the hours of a year that the step stands for. */
  readonly power: number;
  readonly hours: number;
  /** A sum that falls as the loss does. */
  readonly excess: Linear;
}

/** kW, in the solver's units. */
const NOTICEABLE = 100 * TOLERANCE;

/** A warning for each plant or ring in which energy vanishes. */
export function vanishingWarnings(model: Model, values: Float64Array): string[] {
  const kwh = new Map<string, { carrier: string; sum: number }>();
  for (const { how, carrier, power, hours } of lossesIn(model, values)) {
    const sum = (kwh.get(how)?.sum ?? 0) + power * hours;
    kwh.set(how, { carrier: withoutSite(carrier), sum });
  }
  return [...kwh].map(
    ([how, { carrier, sum }]) =>
      `${how} ${figure(sum * model.problem.scale.power)} kWh of ${carrier} a year, which real plant cannot do. ` +
      `If that surplus can be let go, set carriers.${carrier}.dump: true; if not, this design needs an outlet for it.`,
  );
}

/** Where energy vanishes only because that costs nothing, runs the same steps again without it, and no worse in any total. */
export function withoutNeedlessLosses(model: Model, values: Float64Array, { deadline }: RunOptions): Float64Array {
  const losses = lossesIn(model, values);
  if (losses.length === 0) return values;
  const excess = Linear.sum(losses.map((loss) => loss.excess));
  const { places, operations, totals } = model;
  const isHybrid = operations.some(({ timeline }) => timeline.switching !== timeline.steps);
  const lossy = new Set(excess.columns.map((column) => places[column]!));
  const isFree = (place: number): boolean => place !== DESIGN && (place < 0 || lossy.has(place) || isHybrid);
  const held = [...places.keys()].flatMap((column): Fixing[] =>
    isFree(places[column]!) ? [] : [[column, values[column]!, values[column]!]],
  );
  // A future may count for nothing in the totals.
  const ofEach =
    operations.length > 1 || model.problem.outlook
      ? operations.map((each) => [each.operation.name, each.totals.get("cost")!] as const)
      : [];
  const noWorse = [...totals, ...ofEach].map(([name, sum]): Row => {
    const total = sum.valueIn(values);
    return { name, sum, upper: total + 1e-11 * Math.abs(total) };
  });
  const program = minimising(withRows(narrowed(model.program, held), noWorse), excess);
  const mended = stage(() => settle(program, values, [], { deadline }));
  const lost = (all: readonly Loss[]): number => all.reduce((sum, { power }) => sum + power, 0);
  return mended && lost(lossesIn(model, mended.values)) < lost(losses) - NOTICEABLE ? mended.values : values;
}

function lossesIn(model: Model, values: Float64Array): Loss[] {
  return model.operations.flatMap((each) => {
    const dumped = new Set(each.operation.carriers.filter(({ dump }) => dump).map(({ name }) => name));
    return [...underCurves(each, values, dumped), ...roundRings(each, values, dumped)];
  });
}

/** Several part-load lines only cap an output, so a unit may give less than the lowest of them. */
function underCurves({ curves, timeline }: OperationModel, values: Float64Array, dumped: ReadonlySet<string>): Loss[] {
  return curves.flatMap(({ unit, followers, steps, output, linesAt }) => {
    const kept = followers.find(({ carrier }) => !dumped.has(carrier));
    if (!kept) return [];
    const { carrier, shareAt } = kept;
    const how = `${unit} gives less than its part-load curve, and so gets rid of`;
    return output.flatMap((given, step): Loss[] => {
      const slacks = linesAt(step).map((line) => line.minus(given));
      const power = Math.min(...slacks.map((slack) => slack.valueIn(values)));
      if (power * shareAt(step) <= NOTICEABLE) return [];
      return [
        {
          how,
          carrier,
          power: power * shareAt(step),
          hours: timeline.stepHours * (steps.occurrences(step) || 1),
          excess: Linear.sum(slacks),
        },
      ];
    });
  });
}

/** One direction of a line, in one step. */
interface Arc {
  readonly line: Running<Line>;
  readonly from: string;
  readonly to: string;
  readonly column: Linear;
  readonly efficiency: number;
  sent: number;
}

/** Power that is sent round a ring of lossy lines only to be lost. */
function roundRings(
  { operation, balances, timeline }: OperationModel,
  values: Float64Array,
  dumped: ReadonlySet<string>,
): Loss[] {
  const ways = operation.technologies.flatMap((line) =>
    line.kind !== "line"
      ? []
      : line.ends.flatMap((from, end) => {
          const flow = balances.get(from)!.flowOf(line.name, "takers");
          const efficiencyAt = timeline.steps.sample(line.efficiency);
          return flow && !dumped.has(from) ? { line, from, to: line.ends[1 - end]!, flow, efficiencyAt } : [];
        }),
  );
  const losses: Loss[] = [];
  for (let step = 0; ways.length > 0 && step < timeline.steps.count; step++) {
    const arcs = ways.map(({ flow, efficiencyAt, ...way }): Arc => {
      return { ...way, column: flow[step]!, efficiency: efficiencyAt(step), sent: flow[step]!.valueIn(values) };
    });
    for (let ring = ringIn(arcs); ring; ring = ringIn(arcs)) {
      const power = takeOut(ring);
      if (power <= NOTICEABLE) continue;
      const names = ring.map(({ line }) => line.name).sort();
      losses.push({
        how: `the lines ${names.join(", ")} send a surplus in a circle, and so get rid of`,
        carrier: ring[0]!.from,
        power,
        hours: timeline.stepHours * (timeline.steps.occurrences(step) || 1),
        excess: Linear.sum(ring.map(({ column }) => column)),
      });
    }
  }
  return losses;
}

/** Some ring in which every line sends to the next. With the dead ends taken away, any walk leads into one. */
function ringIn(arcs: readonly Arc[]): Arc[] | undefined {
  let live = arcs.filter(({ sent }) => sent > NOTICEABLE);
  for (let before = -1; before !== live.length; ) {
    const senders = new Set(live.map(({ from }) => from));
    [before, live] = [live.length, live.filter(({ to }) => senders.has(to))];
  }
  const walk: Arc[] = [];
  for (let arc = live[0]; arc; arc = live.find(({ from }) => from === arc!.to)) {
    if (walk.includes(arc)) return walk.slice(walk.indexOf(arc));
    walk.push(arc);
  }
  return undefined;
}

/** Takes the largest flow that goes all the way round off a ring's lines, and gives the kW that it loses on the way. */
function takeOut(ring: readonly Arc[]): number {
  const shares = [1];
  for (const { efficiency } of ring) shares.push(shares.at(-1)! * efficiency);
  const circling = Math.min(...ring.map(({ sent }, index) => sent / shares[index]!));
  for (const [index, arc] of ring.entries()) arc.sent -= circling * shares[index]!;
  return circling * (1 - shares.at(-1)!);
}
