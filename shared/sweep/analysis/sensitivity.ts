import { presentValueFactor } from "../../economics/annuity.ts";
import { FIGURES } from "../../economics/figures.ts";
import { CLOSED_GAP } from "../../milp/program.ts";
import { hasDesign } from "../../solve/outcome.ts";
import type { Sampling } from "../../study/sample/sample.ts";
import type { GridSensitivity, SampleSensitivity, ScenarioSummary } from "../records/summary.ts";
import type { Cell, Held, Line } from "./cells.ts";
import { BUILT, type Designed } from "./designs.ts";
import { ANALYSES, WITHHELD } from "./indices.ts";
import { ascending, deviation, mean, percentile } from "./statistics.ts";

type Figure = (design: Designed) => number | undefined;

/** Cost, each impact, each size and any economics, by the names that `of` gives them. What a design does not list, it has not built. */
function figuresIn(designs: readonly Designed[]): [of: string, figure: Figure][] {
  const names = (part: "impacts" | "sizes"): string[] => {
    const found = new Set<string>();
    for (const design of designs) for (const name in design[part]) found.add(name);
    return [...found];
  };
  return [
    ["cost", ({ cost }) => cost],
    ...names("impacts").map((name): [string, Figure] => [`impacts.${name}`, ({ impacts }) => impacts[name]]),
    ...names("sizes").map((name): [string, Figure] => [`sizes.${name}`, ({ sizes }) => sizes[name] ?? 0]),
    ...(designs.some(({ economics }) => economics?.npv !== undefined) ? FIGURES : []).map((name): [string, Figure] => [
      `economics.${name}`,
      ({ economics }) => economics?.[name] ?? undefined,
    ]),
  ];
}

/** Absent unless every sample has the figure: those that lack it are no random part of them. */
function resultsIn(cell: Cell, figure: Figure): number[] | undefined {
  const results = cell.map((scenario) => (hasDesign(scenario) ? figure(scenario) : undefined));
  return results.every((result) => result !== undefined) ? results : undefined;
}

/** Marks an effect that is no larger, as a share of the figure, than the widest gap that the solver left. */
function gapMarker(designs: readonly ScenarioSummary[]): (effect: number, level: number) => { withinGap?: true } {
  const widest = designs.reduce((most, { gap = Number.POSITIVE_INFINITY }) => Math.max(most, gap), 0);
  return (effect, level) => (widest > CLOSED_GAP && effect <= widest * Math.abs(level) ? { withinGap: true } : {});
}

/** What the gap is a share of. A saving is the difference of two costs, and so is as uncertain as they are. */
function levelOf(of: string, own: number, { cost, economics }: Designed): number {
  if (of === "economics.yearlySaving") return cost;
  if (of !== "economics.npv" || !economics) return own;
  return cost * presentValueFactor(economics.interestRate, economics.years);
}

/** How cost, impacts and sizes move along an axis. With a sample, these are its means. */
export function gridSensitivity({ key, values, held, cells }: Line): GridSensitivity[] {
  const designs = cells.flat().filter(hasDesign);
  const mark = gapMarker(designs);
  return (designs.length > 0 ? figuresIn(designs) : []).map(([of, figure]) => {
    const results = cells.map((cell) => resultsIn(cell, figure)).map((found) => (found ? mean(found) : null));
    const known = results.flatMap((result, step) => (result === null ? [] : [{ at: values[step], result }]));
    const entry = (figures: Omit<GridSensitivity["inputs"][string], "values" | "results">): GridSensitivity => ({
      method: "grid",
      of,
      ...held,
      inputs: { [key]: { values: [...values], results, ...figures } },
    });
    if (known.length < 2) return entry({ swing: null, slope: null });

    const [first, last] = [known[0]!, known.at(-1)!];
    const sorted = ascending(known.map(({ result }) => result));
    const swing = sorted.at(-1)! - sorted[0]!;
    const run = typeof first.at === "number" && typeof last.at === "number" ? last.at - first.at : 0;
    const slope = run === 0 ? null : (last.result - first.result) / run;
    return entry({ swing, slope, ...mark(swing, levelOf(of, percentile(sorted, 0.5), designs[0]!)) });
  });
}

/** What each sampled input does to cost, impacts and sizes in one cell. */
export function sampleSensitivity(sampling: Sampling, held: Held, cell: Cell): SampleSensitivity[] {
  const { method, keys } = sampling;
  const designs = cell.filter(hasDesign);
  const counts = { samples: cell.length, withoutDesign: cell.length - designs.length };
  const mark = gapMarker(designs);

  return figuresIn(designs).map(([of, figure]) => {
    const entry = (rest: Pick<SampleSensitivity, "spread" | "message">, figures: readonly object[]) => {
      const inputs = Object.fromEntries(keys.map((key, input) => [key, figures[input] ?? WITHHELD[method]]));
      return { method, of, ...held, ...counts, ...rest, inputs } as SampleSensitivity;
    };
    const found = resultsIn(cell, figure);
    if (!found) return entry({ spread: null, message: whyWithheld(cell, figure) }, []);

    const sorted = ascending(found);
    const [p5, p50, p95] = [percentile(sorted, 0.05), percentile(sorted, 0.5), percentile(sorted, 0.95)];
    const spread = { mean: mean(found), deviation: deviation(found), p5, p50, p95 };
    // Shares of a variance that is only the solver's tolerance would look like findings.
    const tolerance = Math.max(of.startsWith("sizes.") ? BUILT : 0, 1e-9 * Math.abs(spread.mean));
    const isConstant = sorted.at(-1)! - sorted[0]! <= tolerance;
    if (isConstant && method !== "morris") return entry({ spread, message: "it is the same in every sample." }, []);

    const effects = ANALYSES[method](sampling, found, tolerance);
    return entry(
      { spread },
      effects.map(({ figures, size }) => ({ ...figures, ...mark(size, levelOf(of, spread.mean, designs[0]!)) })),
    );
  });
}

function whyWithheld(cell: Cell, figure: Figure): string {
  if (cell.every(hasDesign)) {
    const lacking = cell.filter((design) => figure(design) === undefined).length;
    return `${lacking} of the ${cell.length} samples have none, and figures from the rest would be biased.`;
  }
  const counts = new Map<string, number>();
  for (const { status } of cell.filter((each) => !hasDesign(each))) counts.set(status, (counts.get(status) ?? 0) + 1);
  const kinds = [...counts].map(([status, count]) => `${count} ${status}`).join(", ");
  const advice =
    counts.has("failed") || counts.has("unsolved")
      ? "resume the run"
      : "narrow the ranges, or loosen what holds them back";
  return `some of the ${cell.length} samples have no design (${kinds}), and figures from the rest would be biased; ${advice}.`;
}
