import { CLOSED_GAP } from "../milp/program.ts";
import type { Formulation } from "../model/hub.ts";
import { timelineOf } from "../model/operation.ts";
import { type Problem, switchingUnits } from "../model/problem.ts";
import { largestSize } from "../system/system.ts";

/** The path that a problem takes through the solver. The parts that it names only tune their own solves. */
export interface Plan {
  readonly strategy: "direct" | "decomposed";
  /** Cuts need a solve or two for each size, so a network keeps sizes and operation in one LP. */
  readonly sizing: "cuts" | "joint relaxation";
  /** Whether all operations fit in one LP. If not, a design is sized, checked and read out a few operations at a time. */
  readonly holdsAll: boolean;
  /** What follows where decomposition has a design, and leaves its gap open. */
  readonly ifGapIsOpen: "whole MILP" | "brief search" | "report it";
  readonly cuts: {
    /** The share of the objective to which sizes are converged. */
    readonly tolerance: number;
    /** With no time limit, the subproblem solves that the bound gets once there is a design. */
    readonly proofSolves: number;
    /** A long horizon is first solved on about this many longer steps. */
    readonly sketchSteps: number | undefined;
    /** Whether the built plant is sized by one LP. That grows too slow with many operations, or on hybrid days. */
    readonly sizesBuiltPlant: boolean;
    /** On a long horizon, that LP takes as long as a dozen cuts and is left out of the proof, and idle chains are relaxed. */
    readonly isLong: boolean;
    /** A true design this near its relaxation, as a share of it, is not scheduled again. */
    readonly fairPremium: number;
  };
  readonly network: {
    /** On a large LP, the way from the interior optimum to a basis can take ten times as long. */
    readonly takesInteriorBound: boolean;
    /** What the LPs for the bound and for a layout keep only in part. A layout's lines must carry each step's flow. */
    readonly thinned: Readonly<Record<"bound" | "layout", NonNullable<Formulation["thinned"]>>>;
    /** Stores take most of the time of a layout's LPs, so a large network is offered only the likely ones. */
    readonly offersAllStores: boolean;
    /** A search takes seconds for each day of a large network, so its schedules are improved on by dives. */
    readonly divesAgain: boolean;
    /** Slope scalings for the first and the last topology, and in each round between. */
    readonly scalings: { readonly atEnds: number; readonly between: number };
    /** True designs to go through for each topology, and other topologies to try. */
    readonly designs: number;
    readonly rivals: number;
    /** Changes to try on the best true designs. Each takes a schedule and a few LPs. */
    readonly moves: number;
    readonly dropsLaggingRivals: boolean;
  };
  /** How a given design is run. */
  readonly operation: "whole MILP" | "windows";
}

/** In steps × technologies. */
const SIZE = {
  /** The whole MILP is quick enough to close a gap. */
  small: 400,
  /** A brief search of the whole MILP is worth its time. */
  modest: 1500,
  smallNetwork: 2000,
  /** The whole MILP is worth the rest of a time limit. Beyond, it would only exhaust the solver's memory. */
  manageable: 10_000,
  /** With nothing discrete, sizes cost the simplex method little. */
  smallLp: 20_000,
  /** Each LP of a network takes half a minute. */
  large: 30_000,
  /** Several operations that are larger together would take more memory, and more time, in one LP than apart. */
  together: 50_000,
};
const STEPS = { few: 200, long: 2000, sketch: 2200 };
const FEW_SIZES = 12;
const MAX_RIVALS = 6;
const MAX_MOVES = 80;

export function planFor(problem: Problem): Plan {
  const { gap, strategy, timeLimit } = problem.solver;
  const { steps, size, sizes, isDiscrete, hasSites, isHybrid } = measure(problem);
  // The whole MILP where that is quick, or where only it can close the gap. Decomposition where on/off choices multiply
  // with the steps, or where sizes tie a long horizon together.
  const holdsAll = problem.operations.length === 1 || size <= SIZE.together;
  const isWorthDecomposing =
    gap > 0 && (!holdsAll || (isDiscrete ? size > SIZE.small : sizes > 0 && size > SIZE.smallLp));
  const isWorthClosing = gap === 0 || size <= SIZE.small || (timeLimit !== undefined && size <= SIZE.manageable);
  const variants = (problem.outlook?.futures.length || 1) * (problem.outlook?.stages.length || 1);
  const isLong = steps > STEPS.long;
  const sizesBuiltPlant = problem.operations.length === 1 && !isHybrid;
  const isJoint = hasSites && holdsAll && sizes > FEW_SIZES && !isLong && !problem.outlook?.stages.length;
  const [isSmallNetwork, isLarge] = [size <= SIZE.smallNetwork, size > SIZE.large];
  return {
    strategy: strategy === "decomposed" || (strategy !== "direct" && isWorthDecomposing) ? "decomposed" : "direct",
    holdsAll,
    sizing: isJoint ? "joint relaxation" : "cuts",
    ifGapIsOpen: isWorthClosing ? "whole MILP" : size <= SIZE.modest ? "brief search" : "report it",
    cuts: {
      // Sizes are steady only well inside the gap, since optima are flat. A long horizon's solves are dearer.
      tolerance: Math.min(Math.max(gap / (isLong ? 5 : 10), 1e-4), 0.02),
      proofSolves: isLong ? 25 : 100,
      sketchSteps: steps > STEPS.sketch ? STEPS.sketch : undefined,
      sizesBuiltPlant,
      isLong,
      fairPremium: gap / (isLong ? 1.5 : 3),
    },
    network: {
      takesInteriorBound: isLarge,
      thinned: isLarge ? { bound: ["links", "lines"], layout: ["links"] } : { bound: [], layout: [] },
      offersAllStores: !isLarge,
      divesAgain: isLarge && isJoint,
      // A round of scheduling gains ten times what a scaling does.
      scalings: isSmallNetwork ? { atEnds: 4, between: 4 } : { atEnds: 2, between: isLarge ? 2 : 1 },
      designs: isLarge ? 2 : 10,
      rivals: Math.min(MAX_RIVALS, Math.floor(SIZE.large / size)),
      moves: isSmallNetwork ? Math.min(MAX_MOVES, Math.floor((2 * SIZE.large) / size)) : 0,
      dropsLaggingRivals: !isSmallNetwork,
    },
    // A design is run in each future and stage, and so many searches add up.
    operation: steps * (gap > 0 ? variants : 1) <= STEPS.few ? "whole MILP" : "windows",
  };
}

/** Whether what related solves have found makes this one much quicker. */
export function takesWarmStarts(problem: Problem): boolean {
  const { strategy, sizing } = planFor(problem);
  return strategy === "decomposed" && sizing === "cuts" && problem.solver.strategy !== "evolutionary";
}

/** The narrowest gap that may be asked unbidden. With whole-number choices, one of 0 would be searched for without end. */
export function narrowestGap(problem: Problem): number {
  return measure(problem).isDiscrete ? CLOSED_GAP : 0;
}

/** The plan in a line, for `validate`. */
export function describePlan(problem: Problem): string {
  const { strategy, sizing, ifGapIsOpen } = planFor(problem);
  const { gap, onOff, strategy: asked } = problem.solver;
  if (asked === "evolutionary")
    return "evolutionary: searches over what is built, and solves each candidate as auto would";
  if (strategy === "direct") return "direct: solves the whole model at once";
  const stages = [
    sizing === "cuts" ? "sizes by cuts" : "chooses the network on one relaxed model",
    ...(onOff === "exact" && switchingUnits(problem).size > 0 ? ["schedules on/off day by day"] : []),
    {
      "whole MILP": `solves the whole model${gap > 0 ? " if the gap is still open" : ""}`,
      "brief search": "searches the whole model briefly if the gap is wide",
      "report it": "reports the gap that it has proven",
    }[ifGapIsOpen],
  ];
  return `decomposed: ${stages.join(", then ")}`;
}

function measure(problem: Problem) {
  const { design, operations, components, solver } = problem;
  const sizings = [...design.sizings.values()];
  const steps = operations.map((operation) => timelineOf(operation).steps.count);
  return {
    /** Of the longest operation. */
    steps: Math.max(...steps),
    size: operations.reduce((sum, { technologies }, index) => {
      const plant = technologies.filter(({ name }) => largestSize(design.sizings.get(name)!) > 0);
      return sum + steps[index]! * (plant.length + components.length);
    }, 0),
    sizes: sizings.filter(({ segments }) => segments.length > 0).length,
    isDiscrete:
      components.length > 0 ||
      operations.some(({ importRooms }) => Object.keys(importRooms).length > 0) ||
      (solver.onOff === "exact" && switchingUnits(problem).size > 0) ||
      sizings.some(
        ({ segments, step }) => step !== undefined || segments.some(({ from, fixed }) => from > 0 || fixed !== 0),
      ),
    hasSites: operations.some(({ carriers }) => carriers.some(({ site }) => site !== undefined)),
    isHybrid: operations.some(({ time }) => time.typicalDays?.mode === "hybrid"),
  };
}
