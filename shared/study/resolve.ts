import { peakDays } from "../series/clustering.ts";
import type { SeriesProblem, SeriesSet, SeriesSource } from "../series/types.ts";
import { besideFile } from "./document.ts";
import { doubtsAbout } from "./doubts.ts";
import { anyNumber, Formula } from "./formula.ts";
import type { Layers } from "./layers.ts";
import { type Finding, MAX_PROBLEMS, type Problem, StudyError } from "./problems.ts";
import { danglingNames, idleAdditions } from "./references.ts";
import { scenarioSchema, type WrittenScenario } from "./schema.ts";
import { Scope } from "./scope.ts";
import { parseSoundParts, unknownKeysOn } from "./strict.ts";
import { largestSize, type System, type Time } from "./system.ts";
import { resolveTechnology } from "./technologies.ts";
import { resolveTime, stepsPerDay, yearlyHours } from "./time.ts";
import { keysIn, startsWith, valueIn } from "./tree.ts";

export type LoadSeries = (sources: Record<string, SeriesSource>, stepHours: number) => Promise<SeriesSet>;

export interface Resolved {
  readonly system: System;
  /** The lists and files, as read. */
  readonly series: SeriesSet;
  /** The parameters and series that some formula names. */
  readonly mentioned: ReadonlySet<string>;
  warnings(): Problem[];
  /** Where in the files a later check's finding belongs. */
  place(finding: Finding): Problem;
}

/** A study read as far as its formulas can be worked out, faults and all. */
interface Reading {
  readonly written: WrittenScenario;
  readonly scope: Scope;
  /** The scope for what must be known before any series is read. */
  readonly early: Scope;
  readonly series: SeriesSet;
  readonly time: Time | undefined;
  readonly findings: Finding[];
}

export async function read(layers: Layers, loadSeries: LoadSeries): Promise<Reading> {
  const { value: written = scenarioSchema.parse({}), findings } = parseSoundParts(scenarioSchema, layers.data);
  const declared = new Set([...keysIn(layers.data, ["parameters"]), ...keysIn(layers.data, ["series"])]);
  const early = new Scope(written, declared);
  const { typicalDays: _typicalDays, ...writtenTime } = written.time;
  const axis = early.evaluate(writtenTime, ["time"]);

  const sources: Record<string, SeriesSource> = {};
  for (const [name, entry] of Object.entries(written.series)) {
    const path = ["series", name];
    if (Object.hasOwn(written.parameters, name)) findings.push({ path, atKey: true, message: "is a parameter too" });
    if (typeof entry !== "object") continue;
    const faults = early.findings.length;
    const source = Array.isArray(entry)
      ? entry.map((item, index) =>
          typeof item === "number" ? item : early.evaluate(new Formula(item, anyNumber, false), [...path, index]),
        )
      : { ...early.evaluate(entry, path), file: besideFile(layers.locate([...path, "file"]).file, entry.file) };
    if (early.findings.length === faults) sources[name] = source;
  }
  const series = await loadSeries(sources, Number.isNaN(axis.stepHours) ? 1 : axis.stepHours);

  const isWhole =
    series.problems.length === 0 &&
    ![...findings, ...early.findings].some(({ path }) => path[0] === "series" || path[0] === "time");
  const time = isWhole ? resolveTime(axis, series.steps, findings) : undefined;
  const given = new Map<string, Float64Array>();
  for (const [name, { values }] of series.series) if (values.length === series.steps) given.set(name, values);
  const scope = new Scope(written, declared, { given, yearlyHours: time && yearlyHours(time) });
  return { written, scope, early, series, time, findings };
}

/** Works out one scenario, or throws a `StudyError` with everything that is wrong with it. */
export async function resolve(layers: Layers, loadSeries: LoadSeries): Promise<Resolved> {
  const { written, scope, early, series, time: horizon, findings } = await read(layers, loadSeries);
  const section = <Key extends keyof WrittenScenario>(key: Key) => scope.evaluate(written[key], [key]);
  const named = <T>(entries: Record<string, T>): (T & { name: string })[] =>
    Object.entries(entries).map(([name, entry]) => ({ name, ...entry }));

  const carriers = named(section("carriers"));
  const writtenTechnologies = section("technologies");
  const used = scope.usedSeries();
  const interestRate = section("interestRate");
  const typicalDays = scope.evaluate(written.time.typicalDays, ["time", "typicalDays"]);
  const [limits, objective, solver] = [named(section("limits")), section("objective"), section("solver")];
  scope.defineAll();
  findings.push(...early.findings, ...scope.findings);

  // An entry that is faulty already gets no check across its keys, which would only echo that fault.
  const isSound = (...entry: string[]): boolean => !findings.some(({ path }) => startsWith(path, entry));
  const technologies = Object.entries(writtenTechnologies).map(([name, entry]) => {
    const own: Finding[] = [];
    const technology = resolveTechnology(name, entry, interestRate, own);
    if (isSound("technologies", name) && !holdsNaN(entry)) {
      findings.push(...own.map((finding) => ({ ...finding, path: ["technologies", name, ...finding.path] })));
    }
    return technology;
  });
  const parts = { carriers, technologies, limits, objective, solver };
  for (const limit of limits) if (isSound("limits", limit.name)) findings.push(...limitFaults(limit, parts));
  if (findings.length === 0 && valueIn(layers.data, ["carriers"]) === undefined) {
    findings.push({ path: [], message: "a study needs carriers" });
  }

  let time = horizon;
  if (time && typicalDays) {
    const list = [...used].map(([name, values]) => ({ name, values, given: series.series.has(name) }));
    time = { ...time, typicalDays: { ...typicalDays, series: list } };
    findings.push(...typicalDayFaults({ ...parts, time }));
  }
  const mentioned = new Set([...early.mentioned, ...scope.mentioned]);
  if (findings.length === 0) findings.push(...idleAdditions(layers.remarks.introduced, parts, mentioned, layers.data));
  findings.push(...danglingNames(parts, layers.data));
  for (const path of layers.remarks.idleNulls.slice(0, MAX_PROBLEMS)) {
    findings.push(...unknownKeysOn(path, scenarioSchema, layers.data));
  }

  const placeSeries = ({ series: name, key, message, at }: SeriesProblem): Problem => {
    const inStudy = layers.place({ path: key ? ["series", name, key] : ["series", name], message });
    return at ? { at, message: `series.${name}: ${message}` } : inStudy;
  };
  const problems = [
    ...layers.remarks.problems,
    ...findings.slice(0, MAX_PROBLEMS).map((finding) => layers.place(finding)),
    ...series.problems.map(placeSeries),
  ];
  if (problems.length > 0 || !time) throw new StudyError(problems);

  const system = { ...parts, time };
  const warnings = (): Problem[] => [
    ...layers.remarks.warnings,
    ...series.warnings.map(placeSeries),
    ...doubtsAbout(system).map((doubt) => layers.place(doubt)),
  ];
  return { system, series, mentioned, warnings, place: (finding) => layers.place(finding) };
}

function holdsNaN(value: unknown): boolean {
  if (typeof value !== "object" || value === null || value instanceof Float64Array) return Number.isNaN(value);
  return Object.values(value).some(holdsNaN);
}

function limitFaults(limit: System["limits"][number], { technologies }: Omit<System, "time">): Finding[] {
  const path = ["limits", limit.name];
  const findings: Finding[] = [];
  if (limit.min === undefined && limit.max === undefined) findings.push({ path, message: "needs a min or a max" });
  if (Object.keys({ ...limit.sizes, ...limit.built }).length === 0) findings.push({ path, message: "needs sizes" });
  for (const { name, sizing } of technologies) {
    if (Object.hasOwn(limit.built, name) && largestSize(sizing) === Number.POSITIVE_INFINITY) {
      findings.push({ path: [...path, "built", name], atKey: true, message: `${name} needs a size.max to be counted` });
    }
  }
  return findings;
}

function typicalDayFaults({ time, carriers }: System): Finding[] {
  const path = ["time", "typicalDays"];
  if (time.typicalPeriods) return [{ path, message: "cannot stand beside typicalPeriods" }];
  const length = stepsPerDay(time);
  if (!Number.isInteger(length)) return [{ path, message: `steps of ${time.stepHours} hours do not divide a day` }];
  if (time.steps % length !== 0) {
    return [{ path, message: `needs a whole number of days, but the horizon is ${time.steps * time.stepHours} hours` }];
  }
  const kept = peakDays(
    carriers.map(({ demand }) => demand),
    length,
  ).length;
  const least = Math.min(kept + 1, time.steps / length);
  if (!(time.typicalDays!.count < least)) return [];
  const message = `must be at least ${least}: ${kept} for the days of peak demand, and one or more for the rest`;
  return [{ path: [...path, "count"], message }];
}
