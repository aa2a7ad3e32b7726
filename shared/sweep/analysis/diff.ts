import { FIGURES, type Figure } from "../../economics/figures.ts";
import { hasDesign } from "../../solve/outcome.ts";
import { FORMAT_VERSION } from "../records/documents.ts";
import type { ScenarioSummary, Summary } from "../records/summary.ts";
import { BUILT, builds, type Designed } from "./designs.ts";

type Place = Pick<ScenarioSummary, "id" | "case" | "parameters" | "point">;

export interface Change<T> {
  readonly before: T;
  readonly after: T;
}

/** What changed between two runs. Scenarios are matched by their place in the sweep. */
export interface Diff {
  readonly formatVersion: typeof FORMAT_VERSION;
  readonly runs: Change<string>;
  /** Hashes; null where a run did not read the file. */
  readonly inputs: (Change<string | null> & { readonly file: string })[];
  readonly counts: { readonly compared: number; readonly added: number; readonly removed: number };
  /** Designs that build other technologies than before, with the new size of each that came or went. */
  readonly flips: (Place & { readonly built: Record<string, number>; readonly dropped: Record<string, number> })[];
  /** Designs of the same technologies, where a size moved by more than a tenth. */
  readonly resized: (Place & { readonly sizes: Record<string, Change<number>> })[];
  /** Scenarios that gained or lost their design, or that have none for another reason. */
  readonly statuses: (Place & Change<ScenarioSummary["status"]>)[];
  /** The largest share first. `withinGap`: it may be the solver's doing and not the inputs'. */
  readonly costs: (Place & Change<number> & { readonly withinGap: boolean })[];
  /** Where both runs have economics: the figures that moved. Null stands for none, such as a payback that never comes. */
  readonly economics: (Place & { readonly figures: Partial<Record<Figure, Change<number | null>>> })[];
}

const RESIZED = 0.1;

export function relativeChange({ before, after }: Change<number>): number {
  return (after - before) / (Math.abs(before) || 1e-9 * Math.abs(after) || 1);
}

export function diffRuns(before: Summary, after: Summary): Diff {
  const earlier = new Map(before.scenarios.map((scenario) => [scenario.id, scenario]));
  const compared = after.scenarios.filter(({ id }) => earlier.has(id));
  const diff: Diff = {
    formatVersion: FORMAT_VERSION,
    runs: { before: before.runId, after: after.runId },
    inputs: Object.keys({ ...before.inputs, ...after.inputs })
      .map((file) => ({ file, before: before.inputs[file] ?? null, after: after.inputs[file] ?? null }))
      .filter((input) => input.before !== input.after),
    counts: {
      compared: compared.length,
      added: after.scenarios.length - compared.length,
      removed: before.scenarios.length - compared.length,
    },
    flips: [],
    resized: [],
    statuses: [],
    costs: [],
    economics: [],
  };

  for (const now of compared) {
    const then = earlier.get(now.id)!;
    const place = { id: now.id, case: now.case, parameters: now.parameters, point: now.point };
    if (!hasDesign(then) || !hasDesign(now)) {
      if (then.status !== now.status) diff.statuses.push({ ...place, before: then.status, after: now.status });
      continue;
    }
    const [built, dropped] = [onlyIn(now, then), onlyIn(then, now)];
    const sizes = Object.entries(now.sizes)
      .map(([name, size]) => [name, { before: then.sizes[name] ?? 0, after: size }] as const)
      .filter(([, size]) => size.after > BUILT && Math.abs(relativeChange(size)) > RESIZED);
    if (Object.keys({ ...built, ...dropped }).length > 0) diff.flips.push({ ...place, built, dropped });
    else if (sizes.length > 0) diff.resized.push({ ...place, sizes: Object.fromEntries(sizes) });

    const moved = Math.abs(now.cost - then.cost) / (Math.max(Math.abs(then.cost), Math.abs(now.cost)) || 1);
    const withinGap = moved <= Math.max(then.gap ?? 0, now.gap ?? 0);
    if (moved > 1e-9) diff.costs.push({ ...place, before: then.cost, after: now.cost, withinGap });
    const figures = movedFigures(then, now);
    if (Object.keys(figures).length > 0) diff.economics.push({ ...place, figures });
  }
  diff.costs.sort((a, b) => Math.abs(relativeChange(b)) - Math.abs(relativeChange(a)));
  return diff;
}

function movedFigures(
  { economics: then }: Designed,
  { economics: now }: Designed,
): Diff["economics"][number]["figures"] {
  const changes = (then && now ? FIGURES : []).flatMap((name) => {
    const [before, after] = [then![name] ?? null, now![name] ?? null];
    const hasMoved =
      before === null || after === null ? before !== after : Math.abs(relativeChange({ before, after })) > 1e-7;
    return hasMoved ? [[name, { before, after }]] : [];
  });
  return Object.fromEntries(changes);
}

/** What one design newly builds and the other does not. */
function onlyIn(design: Designed, other: Designed): Record<string, number> {
  return Object.fromEntries(
    Object.entries(design.sizes)
      .filter(([name]) => builds(design, name) && !builds(other, name))
      .map(([name, size]) => [name, size - (design.existing?.[name] ?? 0)]),
  );
}
