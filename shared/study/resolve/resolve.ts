import { anyNumber, type Evaluated, Formula } from "../../schema/formula.ts";
import { type Finding, MAX_PROBLEMS, type Path, type Problem, StudyError } from "../../schema/problems.ts";
import { scenarioSchema, type WrittenScenario } from "../../schema/schema.ts";
import { parseSoundParts, unknownKeysOn } from "../../schema/strict.ts";
import { holdsNaN, keysIn, valueIn } from "../../schema/tree.ts";
import type { HorizonStart, SeriesProblem, SeriesSet, SeriesSource } from "../../series/types.ts";
import { peakChargesOf, type Risk, type System, type Time, type Units } from "../../system/system.ts";
import { startOnDate } from "../../time/calendar.ts";
import { calendarValues, clockStart, stepsInYear } from "../../time/clock.ts";
import { resolveTime, yearlyHours } from "../../time/horizon.ts";
import { resolveTypicalDays } from "../../time/typical-days.ts";
import { type Horizon, Scope } from "../expression/scope.ts";
import { besideFile } from "../file/file-names.ts";
import type { Layers } from "../file/layers.ts";
import { Sunlight } from "../sun/tilted.ts";
import { averagedPeaks } from "../warnings/averaged-peaks.ts";
import { calendarWithinSteps } from "../warnings/long-steps.ts";
import { nullPlacements, siteWarnings } from "../warnings/site-warnings.ts";
import { systemWarnings } from "../warnings/warnings.ts";
import { usesCalendar } from "./calendar-use.ts";
import { currencyWarnings, withCatalogue } from "./catalogue-use.ts";
import { resolveComponents, type WrittenParts } from "./components.ts";
import { type Finance, financeOf } from "./finance.ts";
import { type Labels, labelsIn, undescribed } from "./labels.ts";
import { resolveLimit } from "./limits.ts";
import { danglingTotals, danglingUnits, idleAdditions } from "./references.ts";
import { readPlacements } from "./sites.ts";

export type LoadSeries = (
  sources: Record<string, SeriesSource>,
  stepHours: number,
  timezone?: string,
) => Promise<SeriesSet>;

export interface Resolved {
  readonly system: System;
  /** With those that are shares of another result, which `system` leaves out. */
  readonly caps: Evaluated<WrittenScenario>["objective"]["caps"];
  /** The lists and files, as read. */
  readonly series: SeriesSet;
  /** When the horizon begins, where files or the calendar give it dates. */
  readonly start: HorizonStart | undefined;
  /** Labels for the report. They are no part of the system, so that no result depends on them. */
  readonly units: Units;
  readonly labels: Labels;
  readonly finance: Finance;
  /** As they are written. `resolveWithOutlook` puts them in the system. */
  readonly outlook: Pick<Evaluated<WrittenScenario>, "futures" | "stages"> & { readonly risk: Risk | undefined };
  /** For each of the system's variants. */
  readonly variants?: readonly Pick<Resolved, "start">[];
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
  /** It has a `start` if the study uses the calendar. */
  readonly time: Time | undefined;
  readonly findings: Finding[];
}

export async function read(layers: Layers, loadSeries: LoadSeries): Promise<Reading> {
  const findings: Finding[] = [];
  const parsed = parseSoundParts(scenarioSchema, withCatalogue(layers, findings));
  const written = parsed.value ?? scenarioSchema.parse({});
  findings.push(...parsed.findings);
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
      : { ...early.evaluate(entry, path), file: filesOf(entry.file, [...path, "file"], layers) };
    if (early.findings.length === faults) sources[name] = source;
  }
  const series = await loadSeries(sources, Number.isNaN(axis.stepHours) ? 1 : axis.stepHours, axis.timezone);

  const isWhole =
    series.problems.length === 0 &&
    ![...findings, ...early.findings].some(({ path }) => path[0] === "series" || path[0] === "time");
  const isDated = usesCalendar(written, layers.data, declared);
  const fillsYear = isDated && series.steps === 0 && !axis.typicalPeriods;
  const steps = fillsYear ? stepsInYear(clockStart(axis, undefined), axis.stepHours) : series.steps;
  const undated = isWhole ? resolveTime(axis, steps, findings) : undefined;
  const time = undated && isDated ? { ...undated, start: clockStart(axis, series.start, undated) } : undated;
  early.evaluate(written.catalogue, ["catalogue"]);
  const location = early.evaluate(written.location, ["location"]);
  const isPlaced = !holdsNaN(location) && !findings.some(({ path }) => path[0] === "location");
  const sunlight = time && isPlaced ? new Sunlight(time, series, { location, timezone: axis.timezone }) : undefined;
  const scope = new Scope(written, declared, { ...horizonOf(series, time), sunlight });
  return { written, scope, early, series, time, findings };
}

/** What expressions see of the steps, with the calendar read so many hours into each. */
function horizonOf(series: SeriesSet, time: Time | undefined, laterHours = 0): Omit<Horizon, "sunlight"> {
  const given = new Map<string, Float64Array>();
  for (const [name, { values }] of series.series) if (values.length === series.steps) given.set(name, values);
  return {
    given,
    yearlyHours: time && yearlyHours(time),
    calendar: time && ((name) => calendarValues(name, time, time.start ?? clockStart({}, series.start), laterHours)),
  };
}

function named<T>(entries: Record<string, T>): (T & { name: string })[] {
  return Object.entries(entries).map(([name, entry]) => ({ name, ...entry }));
}

/** The carriers, technologies and sites as the study writes them, with their formulas worked out. */
function plantIn(
  written: WrittenScenario,
  scope: Scope,
  layers: Layers,
  findings: Finding[],
): Omit<WrittenParts, "interestRate" | "data"> {
  const section = <Key extends keyof WrittenScenario>(key: Key) => scope.evaluate(written[key], [key]);
  const carriers = named(section("carriers")).map(undescribed);
  const technologies = section("technologies");
  const [sites, streets, networks] = [section("sites"), section("streets"), section("networks")];
  const placements = sites ? readPlacements(sites, layers, scope, findings) : [];
  return { carriers, technologies, layout: sites && { sites, streets, networks }, placements };
}

/** Each name is relative to the study file that gives it, which an override may make differ within a list. */
function filesOf(written: string | readonly string[], path: Path, layers: Layers): string | string[] {
  if (typeof written === "string") return besideFile(layers.locate(path).file, written);
  return written.map((file, index) => besideFile(layers.locate([...path, index]).file, file));
}

/** Works out one scenario, or throws a `StudyError` with everything that is wrong with it. */
export async function resolve(layers: Layers, loadSeries: LoadSeries): Promise<Resolved> {
  const { written, scope, early, series, time: horizon, findings } = await read(layers, loadSeries);
  const section = <Key extends keyof WrittenScenario>(key: Key) => scope.evaluate(written[key], [key]);
  const plant = plantIn(written, scope, layers, findings);
  const { carriers, layout, placements } = plant;
  const used = scope.usedSeries();
  const interestRate = section("interestRate");
  const typicalDays = scope.evaluate(written.time.typicalDays, ["time", "typicalDays"]);
  const [limits, { minimize, caps, prices, risk }, solver] = [
    named(section("limits")),
    section("objective"),
    section("solver"),
  ];
  const fixedCaps = Object.entries(caps).flatMap(([name, cap]) =>
    typeof cap === "number" ? [[name, cap] as const] : [],
  );
  const objective = { minimize, caps: Object.fromEntries(fixedCaps) };
  const outlook = { futures: section("futures"), stages: section("stages"), risk };
  const finance = financeOf(plant, interestRate, section("economics"));
  scope.defineAll();
  findings.push(...early.findings, ...scope.findings);

  const { data } = layers;
  const { catalogue, ...components } = resolveComponents({ ...plant, interestRate, data }, findings);
  const parts = {
    ...components,
    limits: limits.map((limit) => resolveLimit(limit, components, data, findings)),
    impactPrices: prices,
    objective,
    solver,
  };
  if (findings.length === 0 && valueIn(data, ["carriers"]) === undefined) {
    findings.push({ path: [], message: "a study needs carriers" });
  }

  const hasMonthlyCharge = parts.carriers.flatMap(peakChargesOf).some(({ perMonth }) => perMonth !== undefined);
  const clock =
    horizon?.start ??
    (written.time.timezone === undefined ? undefined : clockStart(written.time, series.start, horizon));
  const start = clock ?? (written.time.start === undefined ? series.start : startOnDate(written.time.start));
  let time = horizon && (hasMonthlyCharge || typicalDays?.method === "monthly") ? { ...horizon, start } : horizon;
  if (time && typicalDays) {
    const list = [...new Map([...used, ...scope.seriesUnderProfiles()])].map(([name, values]) => ({
      name,
      values,
      given: series.series.has(name),
    }));
    time = {
      ...time,
      typicalDays: resolveTypicalDays(
        typicalDays,
        { series: list, patterns: scope.calendarFormulas.flatMap(({ patterns }) => patterns) },
        { ...parts, ...(findings.length > 0 && { technologies: [] }), time },
        findings,
      ),
    };
  }
  const mentioned = new Set([...early.mentioned, ...scope.mentioned]);
  if (findings.length === 0) findings.push(...idleAdditions(layers.notes.introduced, parts, mentioned, layers.data));
  findings.push(...danglingTotals(objective, data));
  for (const path of layers.notes.idleNulls.slice(0, MAX_PROBLEMS)) {
    findings.push(...unknownKeysOn(path, scenarioSchema, layers.data));
  }

  const placeSeries = ({ series: name, key, message, at }: SeriesProblem): Problem => {
    const inStudy = layers.place({ path: key ? ["series", name, key] : ["series", name], message });
    return at ? { at, message: `series.${name}: ${message}` } : inStudy;
  };
  const problems = [
    ...layers.notes.problems,
    ...findings.slice(0, MAX_PROBLEMS).map((finding) => layers.place(finding)),
    ...series.problems.map(placeSeries),
  ];
  if (problems.length > 0 || !time) throw new StudyError(problems);

  const system = { ...parts, time };
  const warningFindings = (): Finding[] => {
    const asWritten = { ...system, carriers, technologies: catalogue };
    const ofSites = layout ? siteWarnings(system, asWritten, layout, placements) : [];
    return [
      ...systemWarnings(asWritten),
      ...ofSites,
      ...calendarWithinSteps(
        time,
        scope,
        (hours) => new Scope(written, scope.declared, { ...scope.horizon!, ...horizonOf(series, time, hours) }),
      ),
      ...averagedPeaks(system, series, scope.horizon!, (onFinerSteps) => {
        const finer = new Scope(written, scope.declared, onFinerSteps);
        const parts = plantIn(written, finer, layers, []);
        return finer.findings.length > 0 ? undefined : resolveComponents({ ...parts, interestRate, data }, []);
      }),
      ...scope.horizon!.sunlight!.warnings,
      ...nullPlacements(layers.notes.idleNulls),
      ...currencyWarnings(data, written.units.cost),
      ...danglingUnits(written.units, data),
    ];
  };
  const warnings = (): Problem[] => [
    ...layers.notes.warnings,
    ...series.warnings.map(placeSeries),
    ...warningFindings().map((finding) => layers.place(finding)),
  ];
  const forReader = {
    start: clock ?? series.start,
    units: written.units,
    labels: labelsIn(written, placements),
    finance,
    outlook,
  };
  return { system, caps, series, ...forReader, mentioned, warnings, place: (finding) => layers.place(finding) };
}
