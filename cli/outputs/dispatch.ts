import { dispatchCsv } from "../../shared/report/dispatch-csv.ts";
import { StoredRun } from "../../shared/report/run.ts";
import { describeScenario } from "../../shared/report/terminal/table.ts";
import { hasDesign } from "../../shared/solve/outcome.ts";
import { UsageError } from "../exit.ts";
import { type DeploymentOptions, locate } from "../locate.ts";
import { print } from "../present.ts";
import { summaryOf } from "./fetch.ts";

interface DispatchOptions extends DeploymentOptions {
  readonly scenario?: string;
  readonly alternative?: string;
  readonly future?: string;
  readonly stage?: string;
  readonly realYear?: boolean;
}

export async function dispatchCommand(target: string, options: DispatchOptions): Promise<number> {
  const located = await locate(target, options);
  const summary = await summaryOf(located);
  const index = options.scenario === undefined ? 0 : summary.scenarios.findIndex(({ id }) => id === options.scenario);
  const scenario = summary.scenarios[index];
  if (!scenario) throw new UsageError(`${target} has no scenario "${options.scenario}"; take an id from results.csv`);
  const name = describeScenario(scenario);
  if (!hasDesign(scenario))
    throw new Error(`${name} has no dispatch, since it is ${scenario.status}: ${scenario.message}`);

  const [futures, stages] = [Object.keys(scenario.futures ?? {}), Object.keys(scenario.stages ?? {})];
  checkAmong(options.future, futures, `${name} has no future`);
  checkAmong(options.stage, stages, `${name} has no stage`);
  const alternatives = new Map<string, string>(
    Object.entries(scenario.alternatives ?? {}).flatMap(([technology, { leastDesign, mostDesign }]) => [
      [`${technology}.least`, leastDesign.key] as const,
      ...(mostDesign ? [[`${technology}.most`, mostDesign.key] as const] : []),
    ]),
  );
  checkAmong(options.alternative, [...alternatives.keys()], `${name} has no alternative`);
  if (options.alternative && options.realYear)
    throw new UsageError("an alternative is not run over the real year; leave out --real-year");
  const stored = options.alternative && alternatives.get(options.alternative);
  const which = { future: options.future, stage: options.stage === undefined ? undefined : Number(options.stage) };
  const dispatch = await (await StoredRun.open(located.venue.store, summary, options)).dispatchOf(index, which, stored);
  if (!dispatch)
    throw new Error(`the stored dispatch of ${name} is missing or damaged; run the study into a new folder`);
  const isTypical = dispatch.basis.endsWith("Days");
  if (isTypical && options.realYear)
    throw new UsageError(
      `${name} has no stored run over the real year; run the study with time.typicalDays.check: true`,
    );
  const remarks = [
    options.scenario === undefined && summary.scenarios.length > 1 && `this is ${name}; --scenario picks another.`,
    options.future === undefined &&
      futures.length > 1 &&
      `this is the future ${dispatch.futures![0]}; --future picks another.`,
    options.stage === undefined && stages.length > 1 && `this is the stage ${dispatch.stage}; --stage picks another.`,
    isTypical && "each day has the flows of the typical day that stands for it.",
    isTypical && scenario.fullYear && "--real-year gives the design's run over the real year.",
    !dispatch.start && "the study's series give no times, so rows are counted in hours from the start.",
    scenario.onOff && "on/off is relaxed: a flow may be the mean of a unit that cycles within its step.",
  ];
  for (const remark of remarks) if (remark) process.stderr.write(`note: ${remark}\n`);
  await print(dispatchCsv(dispatch));
  return 0;
}

function checkAmong(asked: string | undefined, known: readonly string[], lack: string): void {
  if (asked === undefined || known.includes(asked)) return;
  throw new UsageError(`${lack} "${asked}"; it has ${known.join(", ") || "none"}`);
}
