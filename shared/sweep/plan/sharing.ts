import { StudyError } from "../../schema/problems.ts";
import { takesWarmStarts } from "../../solve/plan.ts";
import { problemFor } from "../../solve/solve.ts";
import type { Store } from "../../store/store.ts";
import type { Study } from "../../study/study.ts";
import { lookUpOnce } from "../results.ts";
import { type Layout, layOut } from "../scenarios/layout.ts";
import { readPrevious } from "../scenarios/request.ts";
import type { Solve } from "../scenarios/scenarios.ts";
import { Anchors } from "./anchors.ts";

/** The most combinations whose results one solve starts from. */
export const NEIGHBOURS = 10;
/** Of a front's inner points, one in this many is solved before the others. */
const EARLY_POINTS = 3;

type Solves = Pick<Layout, "scenarios" | "helpers">;

/** A solve in the round in which it is due. */
export interface Turn extends Solve {
  /** Whether any solve of an earlier round, or of the last run, may give it a start. */
  readonly isWarm: boolean;
  /** The keys of those solves, the likeliest first. */
  starts(): Promise<string[]>;
}

/**
 * Orders a sweep's solves so that most can start from others' results, and says from which.
 *
 * A solve starts only from rounds before its own and from the run before, so timing and the number of workers play no
 * part. Its key leaves those out: any start gives an answer that is proven to the gap, and that a later run can reuse.
 */
export class Sharing {
  private readonly laidOut = new Map<number, Promise<Solves>>();

  private constructor(
    private readonly store: Store,
    private readonly study: Study,
    /** Absent where nothing is shared. */
    private readonly anchors: Anchors | undefined,
    private readonly previous: Study | undefined,
  ) {}

  static async of(store: Store, study: Study, previousRun?: string): Promise<Sharing> {
    if (!anchorsByStudy.has(study)) anchorsByStudy.set(study, await anchorsOf(study));
    const anchors = anchorsByStudy.get(study);
    const previous = !anchors || previousRun === undefined ? undefined : await readPrevious(store, previousRun);
    return new Sharing(store, study, anchors, previous);
  }

  /** The round before which a combination has nothing due. */
  firstRoundOf(index: number): number {
    return this.anchors?.tierOf(index) ?? 0;
  }

  turnsOf(index: number, layout: Layout): Record<keyof Solves, Turn[]> {
    const { warmStart = "lastRun" } = layout.resolved.system.solver;
    const tier = this.firstRoundOf(index);
    const isShared = this.anchors !== undefined && warmStart !== "none";
    const previous = warmStart === "lastRun" ? this.previous : undefined;
    const turnOf = (kind: keyof Solves, place: number): Turn => {
      const solve = layout[kind][place]!;
      const beside = isShared && kind === "scenarios" ? earlierPoints(layout.scenarios, place) : [];
      const inPlace = (solves: Solves | undefined): Solve | undefined => solves?.[kind][place];
      const starts = async (): Promise<string[]> => {
        const twin = previous && inPlace(await this.twinIn(previous, index));
        const nearest = isShared ? this.anchors!.nearest(index, NEIGHBOURS) : [];
        const near = (await Promise.all(nearest.map((other) => this.solvesOf(other))))
          .map(inPlace)
          // One that waits for more than this solve does may not be there yet.
          .filter((other) => other && other.round <= solve.round);
        return [
          ...new Set([twin, ...near, ...beside].flatMap((other) => (other && !other.lacks ? other.job.key : []))),
        ];
      };
      const isLate = isShared && kind === "scenarios" && isLatePoint(layout.scenarios, place);
      const isWarm = isShared && (tier > 0 || isLate || previous !== undefined);
      return { ...solve, round: solve.round + tier + Number(isLate), isWarm, starts };
    };
    return {
      scenarios: layout.scenarios.map((_, place) => turnOf("scenarios", place)),
      helpers: layout.helpers.map((_, place) => turnOf("helpers", place)),
    };
  }

  private solvesOf(index: number): Promise<Solves> {
    if (!this.laidOut.has(index)) this.laidOut.set(index, solvesIn(this.store, this.study, index));
    return this.laidOut.get(index)!;
  }

  /** The combination of the last run that had the same values, or else the nearest. */
  private async twinIn(previous: Study, index: number): Promise<Solves | undefined> {
    const { case: name, parameters, sample = 0 } = this.study.combination(index);
    const distance = (a: unknown, b: unknown): number =>
      typeof a === "number" && typeof b === "number"
        ? Math.abs(a - b)
        : Number(JSON.stringify(a) !== JSON.stringify(b));
    const place = previous.axes.reduce(
      (sum, { key, values }) => {
        const distances = values.map((value) => distance(value, parameters[key]));
        return sum * values.length + distances.reduce((best, each, at) => (each < distances[best]! ? at : best), 0);
      },
      Math.max(0, previous.cases.indexOf(name ?? "")),
    );
    const samples = previous.sample?.size ?? 1;
    return solvesIn(this.store, previous, place * samples + (sample % samples)).catch((error) => {
      if (!(error instanceof StudyError)) throw error;
      return undefined;
    });
  }
}

const anchorsByStudy = new WeakMap<Study, Anchors | undefined>();

/** Absent where solves are too quick, or of a kind, to gain from a start. The sweep's first and last combination tell. */
async function anchorsOf(study: Study): Promise<Anchors | undefined> {
  for (const index of new Set([0, study.combinations - 1])) {
    const { system } = await study.resolve(index);
    if (system.solver.warmStart !== "none" && takesWarmStarts(problemFor({ system }))) return new Anchors(study);
  }
  return undefined;
}

async function solvesIn(store: Store, study: Study, index: number): Promise<Solves> {
  const { scenarios, helpers } = await layOut(study, index, lookUpOnce(store));
  return { scenarios, helpers };
}

function isLatePoint(points: readonly Solve[], place: number): boolean {
  return place > 0 && place < points.length - 1 && place % EARLY_POINTS !== 1;
}

/** The early inner points on either side of a late one, the nearer first. */
function earlierPoints(points: readonly Solve[], place: number): Solve[] {
  if (!isLatePoint(points, place)) return [];
  const below = place - ((place - 1) % EARLY_POINTS);
  return [below, below + EARLY_POINTS]
    .filter((other) => other < points.length - 1)
    .sort((a, b) => Math.abs(a - place) - Math.abs(b - place))
    .map((other) => points[other]!);
}
