// The search for the value of a parameter at which a technology starts or stops paying. See docs/background/sweeps.md.
import { CLOSED_GAP } from "../../milp/program.ts";
import { StudyError } from "../../schema/problems.ts";
import { hasDesign, isDecided, type Outcome } from "../../solve/outcome.ts";
import { narrowestGap } from "../../solve/plan.ts";
import { problemFor } from "../../solve/solve.ts";
import { type BreakEven, plantNamed } from "../../study/questions.ts";
import type { Resolved } from "../../study/resolve/resolve.ts";
import { existingOf, traceOf } from "../../system/held-plant.ts";
import { sizeOf } from "./alternatives.ts";
import {
  type Job,
  jobsOn,
  type KeyedStudy,
  type LookUp,
  type Scenario,
  type Solve,
  scenarioId,
  systemOf,
} from "./scenarios.ts";
import { type Verdict, verdictOf } from "./verdict.ts";

/** One value of the parameter, solved with the technology and without it. */
export interface Probe extends Verdict {
  readonly value: number;
  /** How the solve with it ended. */
  readonly built: Outcome;
  readonly unbuilt: Outcome;
}

export interface BreakEvenSearch {
  readonly solves: readonly Solve[];
  /** By rising value. */
  readonly probes: readonly Probe[];
  /** The solve that it cannot go on without. */
  readonly waitsFor?: Solve | undefined;
  /** Why it could not try a value that it wanted to. */
  readonly fault?: string | undefined;
}

/** Of the range: the width of bracket that is aimed at. */
export const AIMED_WIDTH = 0.005;
/** The two ends and the halvings that this width takes. */
export const USUAL_PROBES = 2 + Math.ceil(-Math.log2(AIMED_WIDTH));
/** Where the bounds leave a stretch open, its edges and the estimate within it are found to this share of its width. */
const EDGE = 1 / 8;
const MAX_PROBES = 3 * USUAL_PROBES;

/** The neighbouring probes between which the verdict turns, and the nearest on either side whose verdicts are proven. */
export function bracketsIn(
  probes: readonly Probe[],
): { turn: [Probe, Probe]; proven: (Probe | undefined)[] } | undefined {
  const known = probes.filter(({ pays }) => pays !== undefined);
  const at = known.findIndex(({ pays }) => pays !== known[0]!.pays);
  if (at < 0) return undefined;
  const turn: [Probe, Probe] = [known[at - 1]!, known[at]!];
  const [low, high] = turn.map((side) => (probe: Probe) => probe.isProven && probe.pays === side.pays);
  return { turn, proven: [known.slice(0, at).findLast(low!), known.slice(at).find(high!)] };
}

/** The middle of the stretch that most needs halving: the turn, or an edge of what is proven. */
function nextValue(probes: readonly Probe[], aimed: number, tried: ReadonlySet<number>): number | undefined {
  const brackets = bracketsIn(probes);
  if (!brackets) return undefined;
  const { turn, proven } = brackets;
  const [low = probes[0]!, high = probes.at(-1)!] = proven;
  const width = high.value - low.value;
  if (width <= aimed) return undefined;
  const inward = (from: Probe, step: number): Probe => probes[probes.indexOf(from) + step]!;
  const stretches = [
    [turn[0], inward(turn[0], 1)],
    [inward(turn[1], -1), turn[1]],
    ...(proven[0] ? [[low, inward(low, 1)]] : []),
    ...(proven[1] ? [[inward(high, -1), high]] : []),
  ].map(([from, to]) => ({
    middle: Number(((from!.value + to!.value) / 2).toPrecision(12)),
    span: to!.value - from!.value,
  }));
  // With no proof on one side the bracket reaches the range's end, and the estimate is all that can get better.
  const enough = proven.includes(undefined) ? 2 * aimed : Math.max(aimed / 4, EDGE * width);
  return stretches.filter(({ middle, span }) => span > enough && !tried.has(middle)).sort((a, b) => b.span - a.span)[0]
    ?.middle;
}

/**
 * Replays the search over the results that `lookUp` has, one round for each pair of solves from `start.round` on. It
 * keeps no state but those results, so it resumes and is reused as any sweep is.
 */
export async function searchBreakEven(
  study: KeyedStudy,
  index: number,
  start: { readonly round: number; readonly sharedCaps: Scenario["sharedCaps"] },
  lookUp: LookUp,
): Promise<BreakEvenSearch> {
  const asked = study.breakEven!;
  const prober = new Prober(study, index, asked, start, lookUp);
  const ends = asked.between.toSorted((a, b) => a - b);
  const aimed = AIMED_WIDTH * (ends[1]! - ends[0]!);
  const tried = new Set(ends);
  const probes: Probe[] = [];
  let fault: string | undefined;

  for (let value: number | undefined = ends[0]; value !== undefined && tried.size <= MAX_PROBES; ) {
    tried.add(value);
    const usable = await usableNear(study, index, value);
    if (typeof usable === "string") fault ??= usable;
    else if (!probes.some((probe) => probe.value === usable.value)) {
      const probe = await prober.probe(usable.value, usable.resolved);
      if (!probe) return { ...prober.waiting(Math.max(1, USUAL_PROBES - probes.length - 1)), probes };
      probes.push(probe);
      probes.sort((a, b) => a.value - b.value);
    }
    value = probes.length < 2 ? ends[1] : nextValue(probes, aimed, tried);
  }
  return { solves: prober.solves, probes, fault };
}

/** A solve that stands for the values still to be tried, once an earlier one is decided. */
export function standingFor({ id, round, job }: Solve, probes: number): Solve {
  return { id, round, job, lacks: { reason: "its search", proves: [], ahead: { solves: 2 * probes, rounds: probes } } };
}

/** A key that takes only whole numbers, such as a count of days, gets the nearest. Gives the fault if neither will do. */
async function usableNear(study: KeyedStudy, index: number, wanted: number) {
  let fault = "";
  for (const value of new Set([wanted, Math.round(wanted)])) {
    const [low, high] = study.breakEven!.between.toSorted((a, b) => a - b);
    if (value < low! || value > high!) continue;
    try {
      return { value, resolved: await study.resolve(index, value) };
    } catch (error) {
      if (!(error instanceof StudyError)) throw error;
      fault ||= `the study is faulty at ${value}: ${error.problems[0]!.message}`;
    }
  }
  return fault;
}

/** Solves values with and without the technology, to a gap that narrows for as long as that helps. */
class Prober {
  readonly solves: Solve[] = [];
  private round: number;
  /** Absent while the study's own will do. */
  private gap: number | undefined;
  /** Whether a solve has missed the gap asked of it, so that a narrower one would only take longer. */
  private isAtItsBest = false;
  /** By the key that a job would have with nothing to learn from, so that one system is solved once. */
  private readonly jobs = new Map<string, Job>();
  private latest: Job[] = [];
  private open: Solve | undefined;

  constructor(
    private readonly study: KeyedStudy,
    private readonly index: number,
    private readonly asked: BreakEven,
    private readonly start: Parameters<typeof searchBreakEven>[2],
    private readonly lookUp: LookUp,
  ) {
    this.round = start.round;
  }

  /** Absent while a solve that it needs is not decided. */
  async probe(value: number, resolved: Resolved): Promise<Probe | undefined> {
    const { system } = resolved;
    const plant = plantNamed(system, this.asked.builds);
    const least = existingOf(plant) + 1.001 * traceOf(system, plant);
    for (;;) {
      const gap = Math.min(this.gap ?? 1, system.solver.gap);
      this.latest = [true, false].map((isBuilt, side) =>
        this.jobFor(resolved, { value, isBuilt, gap }, this.latest[side]),
      );
      this.round++;
      const outcomes = await Promise.all(this.latest.map(async ({ key }) => (await this.lookUp(key))?.outcome));
      const open = this.latest.find((_, side) => !outcomes[side] || !isDecided(outcomes[side]));
      this.open = open && this.solves.find(({ job }) => job === open);
      if (open) return undefined;

      const [built, unbuilt] = outcomes as [Outcome, Outcome];
      const names = plant.map(({ name }) => name);
      const verdict = verdictOf(built, unbuilt, hasDesign(built) && sizeOf(built, names) <= least);
      this.isAtItsBest ||= [built, unbuilt].some(({ status }) => status === "feasible");
      const isFinal = verdict.isProven || verdict.pays === undefined || this.isAtItsBest || gap <= CLOSED_GAP;
      if (isFinal) return { value, built, unbuilt, ...verdict };
      // Each of the two gaps may take a part of the saving. Powers of ten let later values share the solve without it.
      const wanted = Math.min(gap / 10, Math.max(gap / 1000, verdict.share! / 3));
      const narrowest = narrowestGap(problemFor({ system }));
      this.gap =
        narrowest === 0 || wanted < narrowest ? narrowest : Number(`1e${Math.floor(Math.log10(wanted) + 1e-9)}`);
    }
  }

  /** The solves so far, and those to come. */
  waiting(probes: number): Pick<BreakEvenSearch, "solves" | "waitsFor"> {
    const open = this.open!;
    return { solves: [...this.solves, standingFor({ ...open, round: this.round }, probes)], waitsFor: open };
  }

  private jobFor(resolved: Resolved, at: Omit<NonNullable<Job["probe"]>, "builds">, teacher: Job | undefined): Job {
    const { study, index } = this;
    const { system } = resolved;
    const probe = { ...at, builds: this.asked.builds };
    const shared = Object.entries(this.start.sharedCaps ?? {}).flatMap(([name, { reference }]) => {
      const cap = resolved.caps[name];
      return typeof cap === "object" ? [[name, cap.share * reference]] : [];
    });
    const aim = {
      objective: { minimize: "cost", caps: { ...Object.fromEntries(shared), ...system.objective.caps } },
      ...(system.time.typicalDays?.check && { isTrial: true }),
    };
    const makeJob = jobsOn(systemOf(system, { probe }), index, study.engineVersion);
    const { key } = makeJob(aim);
    if (!this.jobs.has(key)) {
      const job = { ...makeJob({ ...aim, ...(teacher && { teachers: [teacher.key] }) }), probe };
      this.jobs.set(key, job);
      this.solves.push({ id: scenarioId(study.combination(index), "breakEven"), round: this.round, job });
    }
    return this.jobs.get(key)!;
  }
}
