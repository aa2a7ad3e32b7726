import { buildDesign, buildModel, type Model } from "../../model/model.ts";
import { problemOf } from "../../model/problem.ts";
import { MAX_ROWS_AND_COLUMNS } from "../../model/sheet.ts";
import type { Finding } from "../../schema/problems.ts";
import { variantsOf } from "../../system/outlook.ts";
import { linesOf, modesOf, type System, type Technology } from "../../system/system.ts";
import { periodCounts, stepsPerDay } from "../../time/horizon.ts";

/** A usual model has about two for each row and column. Long minimum times add many more. */
const MAX_NON_ZEROS = 30_000_000;

const SAMPLE_STEPS = 24;
/** No carrier, technology or part-load line adds more rows and columns to a step. */
const MOST_PER_PART = 20;

/** Refuses a model that the solver cannot hold, without building it: that alone could use up the heap. */
export function modelSizeFaults(system: System): Finding[] {
  const variants = variantsOf(system);
  const [first] = variants.flatMap(minimumTimeFaults);
  if (first) return [first];
  // Only the whole MILP needs all futures and stages in memory at once.
  const isWhole = system.solver.strategy === "direct" || system.solver.gap === 0;
  const sumOf = (sizeOf: (variant: System) => number): number =>
    variants.map(sizeOf).reduce((a, b) => (isWhole ? a + b : Math.max(a, b)));
  if (sumOf(mostSize) <= MAX_ROWS_AND_COLUMNS) return [];
  const size = sumOf(measuredSize);
  if (size <= MAX_ROWS_AND_COLUMNS) return [];
  const { typicalDays } = system.time;
  const days = typicalDays ? "use fewer typical days in linked mode" : "set time.typicalDays";
  const fewer =
    variants.length > 1 && isWhole
      ? "technologies. With solver.strategy: decomposed and a gap above 0, only one future or stage need fit"
      : "technologies";
  const message =
    `the model would have about ${Number(size.toPrecision(2))} rows and columns, past the limit of ` +
    `${MAX_ROWS_AND_COLUMNS} that fit the solver's 2 GiB; raise time.stepHours, ${days}, or use fewer ${fewer}`;
  return [{ path: typicalDays ? ["time", "typicalDays"] : ["time"], message }];
}

function minimumTimeFaults(system: System): Finding[] {
  const { switching } = modelledSteps(system);
  for (const unit of system.technologies) {
    if (unit.kind !== "converter") continue;
    const window = (unit.minUpHours + unit.minDownHours) / system.time.stepHours;
    if (switching * Math.min(window, 2 * periodLength(system)) <= MAX_NON_ZEROS) continue;
    const message = `its minimum times take the model past the limit of ${MAX_NON_ZEROS} non-zeros; shorten them or raise time.stepHours`;
    return [{ path: ["technologies", unit.name], message }];
  }
  return [];
}

function mostSize(system: System): number {
  const { balancing, links } = modelledSteps(system);
  const lines = system.technologies.flatMap((unit) =>
    unit.kind === "converter" ? modesOf(unit).flatMap(linesOf) : [],
  );
  const parts = system.carriers.length + system.technologies.length + lines.length;
  return MOST_PER_PART * parts * (balancing + links);
}

function measuredSize(system: System): number {
  const { balancing, switching, links } = modelledSteps(system);
  const switches = (technology: Technology): boolean => technology.kind === "converter" && technology.switches;
  const plain = system.technologies.filter((technology) => !switches(technology));
  const stores = system.technologies.filter(({ kind }) => kind === "storage").length;
  const perPlainStep = sizePerStep({ ...system, technologies: plain });
  return perPlainStep * balancing + (sizePerStep(system) - perPlainStep) * switching + 3 * stores * links;
}

function periodLength({ time }: System): number {
  return time.typicalDays ? stepsPerDay(time) : (time.typicalPeriods?.steps ?? time.steps);
}

/** The steps in which carriers balance and units switch, and the periods through which a store is linked. */
function modelledSteps(system: System): { balancing: number; switching: number; links: number } {
  const { time } = system;
  const length = periodLength(system);
  if (time.typicalDays) {
    const { count, mode, meterDays = [] } = time.typicalDays;
    const switching = Math.min((count + meterDays.length) * length, time.steps);
    const links = mode === "linked" ? time.steps / length : 0;
    return { balancing: mode === "hybrid" ? time.steps : switching, switching, links };
  }
  const order = time.typicalPeriods?.order;
  const steps = order ? periodCounts(time).filter((count) => count > 0).length * length : time.steps;
  return { balancing: steps, switching: steps, links: order?.length ?? 0 };
}

/** Measured on the model itself over its first few steps, so that no count here can fall behind a component. */
function sizePerStep(system: System): number {
  const { stepHours, weight } = system.time;
  const steps = Math.min(SAMPLE_STEPS, system.time.steps);
  const problem = problemOf({ ...system, limits: [], time: { steps, stepHours, weight } });
  const size = ({ program }: Model): number => program.cost.length + program.rowLower.length;
  return (size(buildModel(problem)) - size(buildDesign(problem))) / steps;
}
