import type { System } from "../study/system.ts";
import { decomposed, modelSize, SMALL_MODEL } from "./decomposed/decomposed.ts";
import { direct } from "./direct.ts";
import { runGivenDesign } from "./given-design.ts";
import type { Strategy } from "./strategy.ts";

/** With no choice to make, sizes cost the simplex method little up to this many steps × technologies. */
const SMALL_LP = 20_000;

/**
 * `auto` takes the whole MILP where that is quick or where only it can close the gap. It decomposes where on/off
 * choices multiply with the steps, or where sizes tie a long horizon together.
 */
export function chooseStrategy(system: System): { name: string; solve: Strategy } {
  const { strategy, gap, onOff } = system.solver;
  const size = modelSize(system);
  const switches = onOff === "exact" && system.technologies.some((unit) => unit.kind === "converter" && unit.switches);
  const segments = system.technologies.flatMap(({ sizing }) => sizing.segments);
  const hasChoices = switches || segments.some(({ from, fixed }) => from > 0 || fixed !== 0);
  const isLarge = hasChoices ? size > SMALL_MODEL : segments.length > 0 && size > SMALL_LP;
  const decomposes = strategy === "auto" ? gap > 0 && isLarge : strategy === "decomposed";
  const search = decomposes ? decomposed : direct;
  return {
    name: decomposes ? "decomposed" : "direct",
    solve: (task, journal) =>
      task.fixedSizes
        ? runGivenDesign(task.system, task.fixedSizes, journal, task.fixedDirections)
        : search(task, journal),
  };
}
