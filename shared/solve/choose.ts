import { INFINITY } from "../milp/program.ts";
import type { System } from "../system/system.ts";
import { modelSize } from "../time/coarse.ts";
import { decomposed, roughly, SMALL_MODEL } from "./decomposed/decomposed.ts";
import { direct } from "./direct.ts";
import { runGivenDesign } from "./given-design.ts";
import type { Journal } from "./journal.ts";
import { RELAXATION, type Topology, withTopology } from "./network/topology.ts";
import type { Optimum, Strategy, Task } from "./strategy.ts";

/** With no choice to make, sizes cost the simplex method little up to this many steps × technologies. */
const SMALL_LP = 20_000;
/** A search can rank its candidates no more finely than they are solved. */
const CANDIDATE_GAP = 0.001;

export function chooseStrategy(system: System): { name: string; solve: Strategy } {
  const { strategy } = system.solver;
  const decomposes = strategy === "decomposed" || (strategy !== "direct" && isWorthDecomposing(system));
  const solve: Strategy = (task, journal) => {
    if (task.fixedSizes) return runGivenDesign(task.system, task.fixedSizes, journal, task.fixedDirections);
    if (task.topology !== undefined) return solveCandidate(task, task.topology, journal);
    return (decomposes ? decomposed : direct)(task, journal);
  };
  return { name: decomposes ? "decomposed" : "direct", solve };
}

/**
 * `auto` takes the whole MILP where that is quick or where only it can close the gap. It decomposes where on/off
 * choices multiply with the steps, or where sizes tie a long horizon together.
 */
function isWorthDecomposing(system: System): boolean {
  const { gap, onOff } = system.solver;
  const size = modelSize(system);
  const switches = onOff === "exact" && system.technologies.some((unit) => unit.kind === "converter" && unit.switches);
  const segments = system.technologies.flatMap(({ sizing }) => sizing.segments);
  const hasChoices = switches || segments.some(({ from, fixed }) => from > 0 || fixed !== 0);
  return gap > 0 && (hasChoices ? size > SMALL_MODEL : segments.length > 0 && size > SMALL_LP);
}

/** The lower level of an evolutionary search. Only the relaxation's bound holds for the whole system. */
function solveCandidate(task: Task, topology: Topology, journal: Journal): Optimum {
  const gap = Math.min(task.system.solver.gap || CANDIDATE_GAP, CANDIDATE_GAP);
  const part = topology === RELAXATION ? task.system : withTopology(task.system, topology);
  const isSmall = topology !== RELAXATION && !isWorthDecomposing({ ...part, solver: { ...part.solver, gap } });
  const found = isSmall
    ? direct({ ...task, system: { ...part, solver: { ...part.solver, gap } } }, journal)
    : roughly({ ...task, system: part, lessons: topology === RELAXATION ? task.lessons : [] }, journal);
  if (found.unbounded !== undefined) return found;
  if (!found.design) return { bound: INFINITY, infeasible: "no design was found for this topology." };
  return {
    ...found,
    bound: topology === RELAXATION ? found.bound : -INFINITY,
    costBound: undefined,
    lesson: undefined,
  };
}
