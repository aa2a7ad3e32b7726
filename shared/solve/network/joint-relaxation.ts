import { SMALL_MILP, solveExactly } from "../../milp/exact.ts";
import { Linear } from "../../milp/linear.ts";
import { type Fixing, INFINITY, minimising, narrowed, withColumns, withRows } from "../../milp/program.ts";
import type { Penalties } from "../../model/caps.ts";
import { type DesignPoint, pointIn } from "../../model/design.ts";
import type { Schedule } from "../../model/hub.ts";
import { buildDesign, designIn, type Model } from "../../model/model.ts";
import { type Problem, plantOf, switchingUnits, withUnbuilt } from "../../model/problem.ts";
import type { Technology } from "../../system/system.ts";
import { steepPrice, underPrice } from "../decomposed/steep-price.ts";
import { Incumbents } from "../integer/incumbents.ts";
import type { Resized } from "../integer/resize.ts";
import type { Journal } from "../journal.ts";
import { firstPenalties, raised } from "../penalties.ts";
import { type Plan, planFor } from "../plan.ts";
import { type Found, readLessons } from "../sharing/lesson.ts";
import { fallbackAmong } from "../sharing/warm-start.ts";
import { stage } from "../stage.ts";
import { aimsAtImpact, type Request } from "../strategy.ts";
import { type Relaxed, relaxNetwork } from "./bound.ts";
import { buildsOf, sizesOfBuilds, yearlyCost } from "./builds.ts";
import { JointLp, type Layout } from "./joint-lp.ts";
import { chooseLayouts, coarse, likelyStores } from "./layouts.ts";
import { moved, movesFrom } from "./neighbours.ts";
import { SlopeScaling } from "./slope-scaling.ts";

/** Rounds of scheduling and sizing again that may end with a demand or a cap missed. */
const MAX_MISSES = 4;
/** A rival is given up once it is this share dearer than another topology was after as many rounds. */
const LAGGING = 0.005;
/** True designs whose values are within this share count as the same. */
const LEAST_GAIN = 1e-4;

/**
 * Cuts need a solve or two for each size, and a network has hundreds. So this keeps sizes and operation together in one
 * LP, decides on it what is built, and then finds the schedules. A tightened form of that LP gives the bound.
 * See docs/background/solver.md.
 */
export function byJointRelaxation(request: Request, journal: Journal): Found {
  const { problem } = request;
  const relax = (each: Problem): Relaxed | undefined =>
    stage(() => journal.withinShare(0.4, () => relaxNetwork(each, journal)));
  const relaxed = relax(problem);
  const bound = relaxed?.bound ?? -INFINITY;
  if (!aimsAtImpact(request)) return { cuts: [], bound, best: new TopologySearch(request, relaxed, journal).run() };

  const cheapest = relax(coarse({ ...problem, objective: { minimize: "cost", caps: problem.objective.caps } }));
  // Where the coarse days cannot meet the demand, the price is the steepest.
  const { price, floor } = steepPrice(problem, cheapest?.bound ?? INFINITY, relaxed?.bound ?? 0);
  const priced = { problem: underPrice(problem, price, floor), isCandidate: request.isCandidate };
  return { cuts: [], bound, best: new TopologySearch(priced, undefined, journal).run() };
}

/** Chooses what is built on a coarse LP, and then makes true designs of the best topology and of its rivals. */
class TopologySearch {
  private readonly problem: Problem;
  private readonly plan: Plan["network"];
  private readonly model: Model;
  private readonly incumbents: Incumbents;
  private penalties: Penalties;
  /** The best value that any topology had with its first true design, its second, and so on. */
  private readonly bestAfterRound: number[] = [];

  constructor(
    private readonly request: Request,
    private readonly relaxed: Relaxed | undefined,
    private readonly journal: Journal,
  ) {
    this.problem = request.problem;
    this.plan = planFor(this.problem).network;
    this.model = buildDesign(this.problem);
    this.incumbents = new Incumbents(request, this.model, journal);
    this.penalties = firstPenalties(this.problem);
  }

  run(): Found["best"] {
    const { problem, request, incumbents } = this;
    const { layouts, penalties } = this.journal.withinShare(0.4, () =>
      chooseLayouts(request, this.relaxed, this.journal),
    );
    this.penalties = penalties;
    const rivals = request.isCandidate || problem.solver.onOff !== "exact" ? 0 : this.plan.rivals;
    const starts = layouts.slice(0, 1 + rivals).flatMap((first) => {
      const sized = (): Layout | undefined => this.rescale(first, undefined, this.penalties, this.plan.scalings.atEnds);
      return stage(() => this.makeTrue(sized(), (round, value) => this.isLagging(round, value))) ?? [];
    });
    if (rivals > 0) stage(() => this.searchNearby(starts));

    const fallback = !incumbents.best && fallbackAmong(problem, readLessons(problem, request.warmStarts ?? []));
    if (fallback) stage(() => incumbents.offer(fallback, raised(problem, this.penalties, Object.keys(this.penalties))));
    return incumbents.best;
  }

  /**
   * Schedules a layout and sizes it again, round after round while that gains and it is not given up. Gives the layout of
   * the best true design, with that design's value.
   */
  private makeTrue(first: Layout | undefined, givesUp: (round: number, value: number) => boolean): Layout | undefined {
    const { problem, incumbents, plan } = this;
    const { atEnds, between } = plan.scalings;
    let { penalties } = this;
    let [layout, best]: (Layout | undefined)[] = [first];
    let schedules: readonly Schedule[] | undefined;
    for (let [designs, misses] = [0, 0]; layout && misses < MAX_MISSES; ) {
      const tolerance = (Math.max(problem.solver.gap, 1e-3) / 10) * Math.max(1, Math.abs(layout.running));
      const hasChoices = incumbents.hasChoices(layout.sizes);
      if (hasChoices) {
        const design = this.designOf(layout);
        const options = { tolerance, from: schedules, shift: ((designs + misses) % 2) / 2, shunsSurplus: misses === 0 };
        schedules = design && incumbents.schedule({ design, capPrices: layout.capPrices }, penalties, options);
        layout = schedules && this.rescale(layout, schedules, penalties, between);
      } else schedules = [];

      const offered = this.offer(layout, schedules, penalties);
      const missed = (offered ?? layout)?.missed ?? [];
      if (missed.length > 0) {
        [misses, penalties] = [misses + 1, raised(problem, penalties, missed)];
        if (!hasChoices) layout = this.rescale(layout!, undefined, penalties, atEnds);
        continue;
      }
      if (!offered) break;
      const polished = hasChoices ? incumbents.polish(offered, tolerance) : offered;
      const gain = (best?.value ?? INFINITY) - polished.value;
      [layout, schedules] = [this.layoutAt(layout!, polished), polished.schedules];
      if (gain > 0) best = layout;
      if (givesUp(designs++, polished.value) || !hasChoices) break;
      if (gain < tolerance || designs >= plan.designs) {
        // One scaling leaves crumbs of plant.
        if (between < atEnds) this.offer(this.rescale(layout, schedules, penalties, 2 * atEnds), schedules, penalties);
        break;
      }
    }
    return best;
  }

  /** A local search over true designs: one on/off unit gets another size, and the whole is scheduled and sized anew. */
  private searchNearby(starts: readonly Layout[]): void {
    const units = switchingUnits(this.problem);
    const switching = buildsOf(this.problem).filter(({ unit }) => units.has(unit.name));
    const isAlike = (a: number, b: number): boolean => Math.abs(a - b) <= LEAST_GAIN * Math.abs(b);
    const searched: number[] = [];
    let left = this.plan.moves;
    for (let best of starts.toSorted((a, b) => a.value - b.value)) {
      while (!searched.some((value) => isAlike(value, best.value))) {
        searched.push(best.value);
        for (const move of movesFrom(best, switching)) {
          if (left-- === 0) return;
          const { value: known } = best;
          const givesUp = (_: number, value: number): boolean =>
            isAlike(value, known) || value > known + LAGGING * Math.abs(known);
          const found = this.makeTrue(moved(best, move, switching), givesUp);
          if (found && found.value < known) best = found;
        }
      }
    }
  }

  /** A layout with the sizes and the value that it has come to since. */
  private layoutAt(layout: Layout, { design, capPrices, value }: Resized): Layout {
    const built = sizesOfBuilds(buildsOf(this.problem), design);
    return { ...layout, sizes: designIn(this.model, design).sizes, built, capPrices, value };
  }

  private isLagging(round: number, value: number): boolean {
    const ahead = this.bestAfterRound[round] ?? INFINITY;
    this.bestAfterRound[round] = Math.min(ahead, value);
    return this.plan.dropsLaggingRivals && value - ahead > LAGGING * Math.abs(value);
  }

  /** Plant that does not switch stays on offer, since a schedule may need a store or a boiler that the relaxation did not. */
  private rescale(
    from: Layout,
    schedules: readonly Schedule[] | undefined,
    penalties: Penalties,
    scalings: number,
  ): Layout | undefined {
    const { problem, relaxed } = this;
    const switching = problem.solver.onOff === "exact" ? switchingUnits(problem) : new Set();
    const likely = likelyStores(problem, relaxed, schedules && from);
    const hasMissed = penalties !== this.penalties;
    const offersAll = this.plan.offersAllStores || hasMissed;
    const isOffered = ({ name, kind }: Technology): boolean =>
      kind === "storage" ? offersAll || likely.includes(name) : kind !== "line" && !switching.has(name);
    const unbuilt = plantOf(problem).flatMap((unit) =>
      from.sizes[unit.name] === 0 && !isOffered(unit) ? unit.name : [],
    );
    const formulation = schedules ?? "relaxed";
    const lp = new JointLp(
      withUnbuilt(problem, unbuilt),
      formulation,
      penalties,
      this.journal,
      this.plan.thinned.layout,
    );
    return lp.use(() => new SlopeScaling(lp, unbuilt).scale(from, from.ways, scalings));
  }

  private offer(
    layout: Layout | undefined,
    schedules: readonly Schedule[] | undefined,
    penalties: Penalties,
  ): Resized | undefined {
    const design = layout && this.designOf(layout);
    return design && this.incumbents.offer({ design, schedules: schedules!, capPrices: layout.capPrices }, penalties);
  }

  /** The design for a layout: the cheapest segments that hold its sizes, as far as the limits let them. */
  private designOf({ sizes, ways, decisions }: Layout): DesignPoint | undefined {
    const { program, design, totals } = this.model;
    return this.journal.step("columns", () => {
      const built = [...this.problem.design.sizings].filter(([name, { existing }]) => sizes[name]! > existing);
      const shortfalls = built.map(([name, sizing]) => {
        const added = sizes[name]! - sizing.existing;
        return { name: "shortfall", cost: (1e3 * Math.max(1, Math.abs(yearlyCost(sizing, added)))) / added };
      });
      const rows = built.map(([name], index) => ({
        name,
        sum: design.sizes.get(name)!.whole.plus(Linear.column(program.cost.length + index)),
        lower: sizes[name]!,
      }));
      const shut = Object.entries(ways).flatMap(([name, way]) => design.sizes.get(name)!.ways![1 - way]!.columns);
      // A decision of which the LP takes any part is taken.
      const taken = [...design.decisions].map(
        ([name, { columns }]): Fixing => [columns[0]!, decisions[name]! - 1e-6, INFINITY],
      );
      // Plant that costs nothing is still held to its size.
      const plant = Linear.sum([...design.sizes.values()].map(({ whole }) => whole.times(1e-6)));
      const cheapest = minimising(
        narrowed(program, [...shut.map((column): Fixing => [column, 0, 0]), ...taken]),
        totals.get("cost")!.plus(plant),
      );
      const { best } = solveExactly(withRows(withColumns(cheapest, shortfalls), rows), {
        gap: 1e-6,
        tuning: SMALL_MILP,
        maxRuns: 200,
      });
      return best && pointIn(design, best.values).map((value) => (value < 1e-7 ? 0 : value));
    });
  }
}
