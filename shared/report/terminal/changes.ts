import { FIGURE_NAMES, FIGURES } from "../../economics/figures.ts";
import { figure } from "../../solve/outcome.ts";
import { type Change, type Diff, relativeChange } from "../../sweep/analysis/diff.ts";
import { economicsCell } from "./economics.ts";
import { describeScenario } from "./table.ts";

const MAX_LINES = 10;

function section<T>(title: string, items: readonly T[], line: (item: T) => string): string[] {
  if (items.length === 0) return [];
  const more =
    items.length > MAX_LINES ? [`… and ${items.length - MAX_LINES} more; hubsweep diff --json lists all.`] : [];
  return [
    "",
    `${title} (${items.length}):`,
    ...[...items.slice(0, MAX_LINES).map(line), ...more].map((text) => `  ${text}`),
  ];
}

function plant(verb: string, sizes: Record<string, number>): string[] {
  const named = Object.entries(sizes).map(([name, size]) => `${name} (${figure(size)})`);
  return named.length > 0 ? [`${verb} ${named.join(", ")}`] : [];
}

const fromTo = ({ before, after }: Change<number>): string => `${figure(before)} → ${figure(after)}`;

function percent(change: Change<number>): string {
  if (change.before === 0) return "";
  const share = 100 * relativeChange(change);
  return ` (${share > 0 ? "+" : ""}${figure(Number(share.toPrecision(2)))}%)`;
}

/** What changed between two runs, in a few lines for a terminal or a notice: the flipped designs first. */
export function describeChanges({ runs, inputs, counts, flips, resized, statuses, costs, economics }: Diff): string {
  const flipped = flips.length === 0 ? "no design flipped" : `${flips.length} flipped`;
  const unmatched = counts.added + counts.removed > 0 ? ` ${counts.added} are new and ${counts.removed} are gone.` : "";
  return [
    `From run ${runs.before} to ${runs.after}: ${counts.compared} scenario${counts.compared === 1 ? "" : "s"} compared, ${flipped}.${unmatched}`,
    ...section("Designs that flipped", flips, (flip) => {
      const changes = [...plant("now builds", flip.built), ...plant("no longer builds", flip.dropped)];
      return `${describeScenario(flip)}: ${changes.join("; ")}`;
    }),
    ...section(
      "Statuses that changed",
      statuses,
      (each) => `${describeScenario(each)}: ${each.before} → ${each.after}`,
    ),
    ...section("Sizes that moved by over a tenth", resized, (each) => {
      const sizes = Object.entries(each.sizes).map(([name, size]) => `${name} ${fromTo(size)}`);
      return `${describeScenario(each)}: ${sizes.join(", ")}`;
    }),
    ...section("Costs that changed", costs, (cost) => {
      const caveat = cost.withinGap ? ", within the solver's gap" : "";
      return `${describeScenario(cost)}: ${fromTo(cost)}${percent(cost)}${caveat}`;
    }),
    ...section("Economics that changed", economics, (each) => {
      const moves = FIGURES.flatMap((name) => {
        const change = each.figures[name];
        if (!change) return [];
        return `${FIGURE_NAMES[name]} ${economicsCell(name, change.before)} → ${economicsCell(name, change.after)}`;
      });
      return `${describeScenario(each)}: ${moves.join(", ")}`;
    }),
    ...section("Inputs that changed", inputs, ({ file, before, after }) => {
      if (before === null) return `${file} (new)`;
      return after === null ? `${file} (no longer read)` : file;
    }),
  ].join("\n");
}
