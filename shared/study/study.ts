import { posix } from "node:path";
import { z } from "zod";
import { type Path, type Problem, StudyError } from "../schema/problems.ts";
import { parseSoundParts } from "../schema/strict.ts";
import { sweepSchema } from "../schema/sweep-schema.ts";
import { loadSeries } from "../series/load.ts";
import type { ReadFile, SeriesSet } from "../series/types.ts";
import { readDocuments } from "./file/document.ts";
import { Layers } from "./file/layers.ts";
import { parseSets } from "./file/sets.ts";
import { resolveWithOutlook } from "./outlook/outlook.ts";
import { buildableFaults, type Questions, questionFaults } from "./questions.ts";
import { baselineFaults } from "./resolve/finance.ts";
import { type LoadSeries, type Resolved, read, resolve } from "./resolve/resolve.ts";
import { sharedCapFaults } from "./resolve/shared-caps.ts";
import { type Sampling, sampleFaults, samplingOf } from "./sample/sample.ts";
import { breakEvenFaults, frontFaults, PROBED, regretFaults, sizeFaults } from "./sweep-faults.ts";

const REGRET_DESIGNS = 100;

/** A study file and the `--set` texts over it. */
export interface StudySource {
  readonly file: string;
  readonly sets: readonly string[];
}

/** One case at one point of the grid, in one sample. */
export interface Combination {
  readonly case?: string;
  /** Each swept key, as the study writes it. */
  readonly parameters: Readonly<Record<string, unknown>>;
  readonly sample?: number;
}

interface Axis {
  readonly key: string;
  readonly values: readonly unknown[];
}

export interface Pareto {
  readonly against: string;
  readonly points: number;
  readonly method: "epsilon" | "weighted";
}

export interface Study extends Questions {
  readonly name: string;
  readonly cases: readonly string[];
  readonly axes: readonly Axis[];
  readonly sample: Sampling | undefined;
  readonly pareto: Pareto | undefined;
  /** The most designs to run under every scenario. */
  readonly regret: { readonly designs: number } | undefined;
  /** Cases × grid points × samples. */
  readonly combinations: number;
  /** In the order of the results: the sample changes fastest, and then the last axis. */
  combination(index: number): Combination;
  /** The combination that differs from this one only in its case. */
  inCase(index: number, name: string): number;
  /** Throws a `StudyError` if that combination is faulty. `probe` is a value for the break-even's parameter. */
  resolve(index: number, probe?: number): Promise<Resolved>;
  /** Throws likewise if that combination is faulty at an end of the break-even's range. Gives the names used there. */
  checkEnds(index: number): Promise<string[]>;
  /** Warnings about the sweep, given the names that any combination's formulas use. */
  warnings(mentioned: ReadonlySet<string>): Problem[];
}

export function describeCombination({ case: name, parameters }: Combination): string {
  const show = (value: unknown): string => (typeof value === "string" ? value : JSON.stringify(value));
  const settings = Object.entries(parameters).map(([key, value]) => `${key} = ${show(value)}`);
  return [...(name === undefined ? [] : [`case ${name}`]), ...settings].join(", ");
}

const sweepPart = z.object({ sweep: sweepSchema.prefault({}) });

/** Reads a study and its sweep. The rest is checked as each combination is resolved. */
export async function loadStudy(source: StudySource, readFile: ReadFile): Promise<Study> {
  const documents = await readDocuments(source.file, readFile);
  const sets = parseSets(source.sets);
  const base = sets.reduce((layers, set) => layers.with(set), Layers.of(documents));
  const cachedSeries = remember(readFile);

  const { value, findings } = parseSoundParts(sweepPart, base.data);
  const written = value?.sweep ?? sweepSchema.parse({});
  const { scope } = await read(base, cachedSeries);
  const pareto = scope.evaluate(written.pareto, ["sweep", "pareto"]);
  const ranges = Object.entries(written.grid).map(([key, axis]) => ({
    key,
    axis: Array.isArray(axis) ? axis : scope.evaluate(axis, ["sweep", "grid", key]),
  }));
  const asked = scope.evaluate(written.regret, ["sweep", "regret"]);
  const regret = asked === true ? { designs: REGRET_DESIGNS } : asked || undefined;
  const alternatives = scope.evaluate(written.alternatives, ["sweep", "alternatives"]);
  const breakEven = scope.evaluate(written.breakEven, ["sweep", "breakEven"]);
  const drawn = scope.evaluate(written.sample, ["sweep", "sample"]);
  const sample = drawn && samplingOf(drawn);
  // A distribution whose faulty part was taken out would only be found wanting again.
  if (drawn && !findings.some(({ path }) => path[1] === "sample")) findings.push(...sampleFaults(drawn));
  findings.push(...scope.findings);

  // A map lists keys that look like numbers first, so the files' order is looked up.
  const position = (name: string): number[] => {
    const { file, line, column } = base.locate(["sweep", "cases", name], true);
    return [documents.findIndex((document) => document.file === file) >>> 0, line, column];
  };
  const cases = Object.keys(written.cases);
  if (cases.some((name) => /^\d+$/.test(name))) {
    cases.sort(
      (a, b) =>
        position(a)
          .map((part, index) => part - position(b)[index]!)
          .find(Boolean) ?? 0,
    );
  }

  const samples = sample?.size ?? 1;
  const lengths = ranges.map(({ axis }) => (Array.isArray(axis) ? axis.length : axis.points));
  const combinations = lengths.reduce((a, b) => a * b, Math.max(cases.length, 1) * samples);
  const scenarios = combinations * (pareto?.points ?? 1);
  findings.push(...sizeFaults(scenarios, combinations, regret));
  for (const { key, axis } of ranges) {
    if (!Array.isArray(axis) && axis.points === 1 && axis.from !== axis.to) {
      findings.push({ path: ["sweep", "grid", key, "points"], message: "must be 2 or more, to count both ends" });
    }
  }
  const sampled = (sample?.keys ?? []).map((key) => ["sweep", "sample", "parameters", key]);
  const swept: Path[] = [
    ...sampled,
    ...ranges.map(({ key }) => ["sweep", "grid", key]),
    ...cases.flatMap((name) => Object.keys(written.cases[name]!).map((key) => ["sweep", "cases", name, key])),
  ];
  for (const path of swept) {
    if (base.pathOf(`${path.at(-1)}`)[0] === "sweep")
      findings.push({ path, atKey: true, message: "a sweep cannot change itself" });
  }
  const targets = ranges.map(({ key }) => `${base.pathOf(key)}`);
  for (const path of sampled) {
    const target = `${base.pathOf(path.at(-1)!)}`;
    if (targets.includes(target))
      findings.push({ path, atKey: true, message: "is swept already, by an axis or a sample" });
    targets.push(target);
  }
  if (breakEven) findings.push(...breakEvenFaults(breakEven, base, targets));
  if (findings.length > 0) {
    const others = await resolve(base, cachedSeries).then(() => [], problemsOf);
    throw new StudyError([...findings.map((finding) => base.place(finding)), ...others]);
  }

  const axes = ranges.map(({ key, axis }) => ({ key, values: Array.isArray(axis) ? axis : spread(axis) }));
  const coordinates = (index: number): { name: string | undefined; picks: number[] } => {
    let rest = Math.floor(index / samples);
    const picks = axes.map(() => 0);
    for (let axis = axes.length - 1; axis >= 0; axis--) {
      picks[axis] = rest % lengths[axis]!;
      rest = Math.floor(rest / lengths[axis]!);
    }
    return { name: cases[rest], picks };
  };
  const drawsAt = (index: number): number[] => sample?.values(index % samples) ?? [];
  const combination = (index: number): Combination => {
    const { name, picks } = coordinates(index);
    const parameters = Object.fromEntries(axes.map(({ key, values }, axis) => [key, values[picks[axis]!]]));
    for (const [input, value] of drawsAt(index).entries()) parameters[sample!.keys[input]!] = value;
    return { ...(name !== undefined && { case: name }), parameters, ...(sample && { sample: index % samples }) };
  };
  const perCase = combinations / Math.max(cases.length, 1);
  const inCase = (index: number, name: string): number => cases.indexOf(name) * perCase + (index % perCase);
  const layersOf = (index: number, probe?: number): Layers => {
    const { name, picks } = coordinates(index);
    const ofCase = Object.entries(name === undefined ? {} : written.cases[name]!);
    return [
      ...ofCase.map(([key, value]) => base.overrideAt(["sweep", "cases", name!, key], value)),
      ...axes.map(({ key, values }, axis) =>
        base.overrideAt(["sweep", "grid", key], values[picks[axis]!], [picks[axis]!]),
      ),
      ...drawsAt(index).map((value, input) => base.overrideAt(sampled[input]!, value)),
      ...(probe === undefined ? [] : [{ ...base.overrideAt(PROBED, probe), key: breakEven!.parameter }]),
    ].reduce((below, top) => below.with(top), base);
  };

  const study: Study = {
    name: `${base.data.name ?? posix.parse(documents.at(-1)!.file).name}`,
    cases,
    axes,
    sample,
    pareto,
    regret,
    alternatives,
    breakEven,
    combinations,
    combination,
    inCase,
    async resolve(index, probe) {
      const layers = layersOf(index, probe);
      const problems = [
        ...(pareto ? frontFaults(layers, pareto.against) : []),
        ...(regret && !pareto ? regretFaults(layers) : []),
        ...baselineFaults(layers.data, cases),
        ...sharedCapFaults(layers.data, coordinates(index).name, cases, (name) => layersOf(inCase(index, name)).data),
      ].map((finding) => layers.place(finding));
      const resolved = await resolveWithOutlook(layers, cachedSeries).catch(
        (error) => void problems.push(...problemsOf(error)),
      );
      if (resolved) problems.push(...questionFaults(resolved.system, study, !!pareto).map(resolved.place));
      if (!resolved || problems.length > 0) throw new StudyError(problems);
      return resolved;
    },
    async checkEnds(index) {
      if (!breakEven) return [];
      const ends = [];
      for (const value of breakEven.between) ends.push(await study.resolve(index, value));
      const systems = ends.map(({ system }) => system);
      const problems = buildableFaults(systems, breakEven).map(ends[0]!.place);
      if (problems.length > 0) throw new StudyError(problems);
      return ends.flatMap(({ mentioned }) => [...mentioned]);
    },
    warnings: (mentioned) =>
      [...swept, ...(breakEven ? [PROBED] : [])].flatMap((path) => {
        const key = path === PROBED ? breakEven!.parameter : `${path.at(-1)}`;
        const target = base.pathOf(key);
        const warnings = [];
        if (target[0] === "parameters" && !mentioned.has(target[1]!)) warnings.push("no formula uses this parameter");
        if (sets.some((set) => `${base.pathOf(set.key)}` === `${target}`))
          warnings.push("this replaces the value of --set");
        return warnings.map((message) => base.place({ path, atKey: true, message }));
      }),
  };
  return study;
}

export function problemsOf(error: unknown): readonly Problem[] {
  if (error instanceof StudyError) return error.problems;
  throw error;
}

/** Even steps, rounded so that 0.1 to 0.5 passes through 0.3 and not 0.30000000000000004. */
function spread({ from, to, points }: { from: number; to: number; points: number }): number[] {
  return Array.from({ length: points }, (_, index) => {
    if (index === 0 || index === points - 1) return index === 0 ? from : to;
    const value = (from * (points - 1 - index) + to * index) / (points - 1);
    return Math.abs(value) < 1e-14 * Math.abs(to - from) ? 0 : Number(value.toPrecision(14));
  });
}

/** Reads each distinct set of series once, keeping the latest few. */
function remember(readFile: ReadFile): LoadSeries {
  const sets = new Map<string, Promise<SeriesSet>>();
  return (sources, stepHours, timezone) => {
    const key = JSON.stringify([sources, stepHours, timezone]);
    const set = sets.get(key) ?? loadSeries(sources, stepHours, readFile, timezone);
    sets.delete(key);
    sets.set(key, set);
    if (sets.size > 64) sets.delete(sets.keys().next().value!);
    return set;
  };
}
