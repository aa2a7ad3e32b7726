import { buildModel } from "../../shared/model/model.ts";
import { alignColumns } from "../../shared/report/terminal/table.ts";
import { figure } from "../../shared/solve/outcome.ts";
import { describePlan } from "../../shared/solve/plan.ts";
import { problemFor } from "../../shared/solve/solve.ts";
import { costFits } from "../../shared/system/power-law.ts";
import { highest, lowest } from "../../shared/system/profile.ts";
import { startOf } from "../../shared/time/calendar.ts";
import { clusteringError } from "../../shared/time/clustering.ts";
import { stepsPerDay } from "../../shared/time/horizon.ts";
import { prepareStudy, type StudyOptions } from "../study.ts";

export async function validateCommand(file: string, options: StudyOptions): Promise<number> {
  const { study } = await prepareStudy(file, options);
  const { system, series } = await study.resolve(0);
  const { time } = system;
  const problem = problemFor({ system });
  const { program, operations } = buildModel(problem, {}, problem.operations.slice(0, 1));
  const { timeline } = operations[0]!;
  const lines = [`${study.name} is valid.`, ""];

  if (series.series.size > 0) {
    const rows = [...series.series].map(([name, { values }]) => {
      const mean = values.reduce((a, b) => a + b) / values.length;
      return [name, ...[values.length, lowest(values), mean, highest(values)].map(figure)];
    });
    const notes = [...series.series].flatMap(([name, read]) => read.notes.map((note) => `${name}: ${note}`));
    lines.push(alignColumns([["series", "steps", "min", "mean", "max"], ...rows]), ...notes, "");
  }
  if (time.typicalDays && timeline.dayGroups && time.typicalDays.series.length > 0) {
    const rows = time.typicalDays.series.map(({ name, values }) => {
      const { rmse, relativeRmse, peakError, totalError } = clusteringError(
        values,
        timeline.dayGroups!,
        stepsPerDay(time),
      );
      return [
        name,
        figure(rmse),
        `${(100 * relativeRmse).toFixed(1)}%`,
        figure(peakError),
        `${(100 * totalError).toFixed(1)}%`,
      ];
    });
    const title = `error of ${timeline.dayGroups.length} typical days`;
    lines.push(alignColumns([[title, "RMSE", "of range", "in its max", "in its total"], ...rows]), "");
  }

  const fits = Object.entries(costFits(system)).map(([name, { from, to, worstError }]) => [
    name,
    figure(from),
    figure(to),
    `${(100 * worstError).toFixed(1)}%`,
  ]);
  if (fits.length > 0)
    lines.push(alignColumns([["fit of power law", "from size", "to size", "worst error"], ...fits]), "");
  if ("start" in time) {
    const first = startOf(time);
    const clock = first.zoneName === "UTC" ? "" : `, on the clock of ${first.zoneName}`;
    lines.push(`first day: ${first.toFormat("cccc d LLLL", { locale: "en" })}${clock}`);
  }

  const factors = [
    ...(study.cases.length > 0 ? [`${study.cases.length} cases`] : []),
    ...study.axes.map(({ key, values }) => `${values.length} of ${key}`),
    ...(study.sample ? [`${study.sample.size} samples`] : []),
    ...(study.pareto ? [`${study.pareto.points} points`] : []),
  ];
  const count = study.combinations * (study.pareto?.points ?? 1);
  lines.push(
    `horizon: ${time.steps} steps of ${figure(time.stepHours)} h, weight ${figure(time.weight)}`,
    `scenarios: ${count}${factors.length > 0 ? ` (${factors.join(" × ")})` : ""}`,
    ...(system.outlook
      ? [`operations${count > 1 ? " of the first" : ""}: ${problem.operations.map(({ name }) => name).join(", ")}`]
      : []),
    `model${count > 1 ? " of the first" : ""}${system.outlook ? `, with ${operations[0]!.operation.name} alone` : ""}: ${program.cost.length} columns (${program.integers.length} binary), ` +
      `${program.rowLower.length} rows, ${program.values.length} non-zeros`,
    `plan${count > 1 ? " for the first" : ""}: ${describePlan(problem)}`,
  );
  process.stdout.write(`${lines.join("\n")}\n`);
  return 0;
}
