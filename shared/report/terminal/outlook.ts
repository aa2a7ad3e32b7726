import { figure } from "../../solve/outcome.ts";
import type { ScenarioSummary } from "../../sweep/records/summary.ts";
import { percent } from "../page/format.ts";
import { futuresByCost, hedgeSentence, stagesSentence } from "../page/outlook.ts";

/** A design in each of its futures and stages: tables with a header each, and the sentences that go under them. */
export function outlookOf(design: ScenarioSummary, unit: string): { tables: string[][][]; sentences: string[] } {
  const impacts = Object.keys(design.impacts ?? {});
  const totals = (of: { cost: number; impacts: Record<string, number> }): string[] =>
    [of.cost, ...impacts.map((name) => of.impacts[name]!)].map(figure);
  const futures = futuresByCost(design).map((each) => [each.name, percent(each.probability), ...totals(each)]);

  const stages = Object.entries(design.stages ?? {});
  const plant = [...new Set(stages.flatMap(([, { sizes }]) => Object.keys(sizes).filter((name) => sizes[name]! > 0)))];
  const steps = stages.map(([year, stage]) => [
    year,
    `${stage.years}`,
    ...totals(stage),
    ...plant.map((name) => {
      const [size = 0, built = 0] = [stage.sizes[name], stage.built[name]];
      return built > 0 ? `${figure(size)} (+${figure(built)})` : figure(size);
    }),
  ]);
  const tables = [
    [["future", "probability", "cost", ...impacts], ...futures],
    [["stage", "years", "cost", ...impacts, ...plant], ...steps],
  ];
  return {
    tables: tables.filter(({ length }) => length > 1),
    sentences: [stagesSentence(design, unit), hedgeSentence(design, unit)].flatMap(
      (text) => text?.replaceAll("\u00a0", " ") ?? [],
    ),
  };
}
