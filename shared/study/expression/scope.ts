import { anyNumber, type Evaluated, Formula } from "../../schema/formula.ts";
import { didYouMean, type Finding, MAX_PROBLEMS, type Path } from "../../schema/problems.ts";
import type { WrittenScenario } from "../../schema/schema.ts";
import { ExpressionError, type Profile, valueAt } from "../../system/profile.ts";
import { CALENDAR_NAMES, type CalendarName, isCalendarName } from "../../time/clock.ts";
import type { Sunlight } from "../sun/tilted.ts";
import { CalendarPatterns } from "./calendar-patterns.ts";
import { evaluate, type Names } from "./expression.ts";
import { dashHint } from "./syntax.ts";

const MAX_NAME_DEPTH = 100;

/** Thrown for a value that rests on one whose fault is reported already. */
class FollowOnError extends Error {}

/** The series and the year's weights, which exist only once the horizon is known. */
export interface Horizon {
  readonly given: ReadonlyMap<string, Float64Array>;
  /** Absent if the time axis is at fault. */
  readonly yearlyHours: Float64Array | undefined;
  readonly calendar: ((name: CalendarName) => Float64Array) | undefined;
  readonly sunlight: Sunlight | undefined;
}

/** A key whose value varies by the calendar. */
interface CalendarFormula {
  readonly formula: Formula<true>;
  readonly path: Path;
  readonly patterns: readonly Float64Array[];
}

interface Definition {
  readonly value: Profile | undefined;
  /** The series that it rests on, itself included. */
  readonly series: ReadonlySet<string>;
}

/** Works out formulas over one scenario's parameters and series. A fault becomes a finding, and its value NaN. */
export class Scope implements Names {
  readonly findings: Finding[] = [];
  /** Every name that any formula has asked for. */
  readonly mentioned = new Set<string>();
  readonly calendarFormulas: CalendarFormula[] = [];
  private readonly patterns = new CalendarPatterns();
  /** The series under those keys that vary over time. */
  private readonly underProfiles = new Set<string>();
  private readonly definitions = new Map<string, Definition>();
  private readonly open: string[] = [];
  private touched = new Set<string>();

  constructor(
    private readonly written: Pick<WrittenScenario, "parameters" | "series">,
    /** Also the names whose entries were too faulty to parse. */
    readonly declared: ReadonlySet<string>,
    readonly horizon?: Horizon,
  ) {}

  /** A copy of `part` with its formulas worked out. */
  evaluate<T>(part: T, path: Path): Evaluated<T> {
    if (part instanceof Formula) return this.valueOfKey(part, path) as Evaluated<T>;
    if (Array.isArray(part)) return part.map((item, index) => this.evaluate(item, [...path, index])) as Evaluated<T>;
    if (typeof part !== "object" || part === null) return part as Evaluated<T>;
    const values: Record<string, unknown> = {};
    for (const [key, item] of Object.entries(part)) values[key] = this.evaluate(item, [...path, key]);
    return values as Evaluated<T>;
  }

  /** The series that the formulas worked out so far rest on. */
  usedSeries(): Map<string, Float64Array> {
    return this.seriesNamed(this.touched);
  }

  /** The same, for the formulas whose values vary over time. */
  seriesUnderProfiles(): Map<string, Float64Array> {
    return this.seriesNamed(this.underProfiles);
  }

  private seriesNamed(names: ReadonlySet<string>): Map<string, Float64Array> {
    const used = new Map<string, Float64Array>();
    for (const name of [...names].sort()) {
      const value = this.definitions.get(name)?.value;
      if (value instanceof Float64Array) used.set(name, value);
    }
    return used;
  }

  /** Works out every name, so that a fault shows even in one that nothing uses. */
  defineAll(): void {
    for (const name of this.declared) this.define(name);
  }

  lookUp(name: string): Profile {
    if (!this.declared.has(name)) {
      if (isCalendarName(name)) return this.patterns.add(this.ofHorizon("calendar")(name));
      if (this.findings.length >= MAX_PROBLEMS) throw new FollowOnError();
      if (dashHint(name)) throw new ExpressionError(`cannot read "${name}": ${dashHint(name)}`);
      const hyphenated = [...this.declared].find((known) => known.startsWith(`${name}-`));
      const hint = hyphenated ? `; "${hyphenated}" reads as a subtraction, so rename it` : undefined;
      throw new ExpressionError(
        `"${name}" is neither a parameter nor a series${hint ?? didYouMean(name, [...this.declared, ...CALENDAR_NAMES])}`,
      );
    }
    if (this.open.includes(name)) {
      throw new ExpressionError(
        `circular definition: ${[...this.open.slice(this.open.indexOf(name)), name].join(" → ")}`,
      );
    }
    if (this.open.length >= MAX_NAME_DEPTH) {
      throw new ExpressionError(`names refer to one another past the depth limit of ${MAX_NAME_DEPTH}`);
    }
    this.mentioned.add(name);
    const { value, series } = this.define(name);
    for (const used of series) this.touched.add(used);
    if (value === undefined) throw new FollowOnError();
    return value;
  }

  yearlyHours(): Float64Array {
    return this.ofHorizon("yearlyHours");
  }

  tilted(ghi: Profile, tilt: Profile, azimuth: Profile): Profile {
    return this.ofHorizon("sunlight").tilted(ghi, tilt, azimuth);
  }

  derive(result: Profile, operands: readonly Profile[]): void {
    this.patterns.derive(result, operands);
  }

  private ofHorizon<Key extends keyof Horizon>(key: Key): NonNullable<Horizon[Key]> {
    if (!this.horizon) throw new ExpressionError("this value sets the horizon, so it cannot depend on it");
    const part = this.horizon[key];
    if (!part) throw new FollowOnError();
    return part;
  }

  private valueOfKey(formula: Formula, path: Path): Profile {
    const before = this.touched;
    this.touched = new Set();
    const value = this.work(formula, path) ?? Number.NaN;
    for (const name of this.touched) {
      before.add(name);
      if (typeof value !== "number") this.underProfiles.add(name);
    }
    this.touched = before;
    const patterns = this.patterns.of(value);
    if (patterns.length > 0) this.calendarFormulas.push({ formula: formula as Formula<true>, path, patterns });
    return value;
  }

  private define(name: string): Definition {
    const known = this.definitions.get(name);
    if (known) return known;
    const section = Object.hasOwn(this.written.parameters, name) ? "parameters" : "series";
    const source = Object.hasOwn(this.written[section], name) ? this.written[section][name] : undefined;
    if (typeof source === "object" && !this.horizon) {
      throw new ExpressionError(`this value is needed to read the series, so it cannot depend on "${name}"`);
    }
    const outer = this.touched;
    this.touched = new Set(section === "series" ? [name] : []);
    this.open.push(name);
    const value =
      typeof source === "object" || source === undefined
        ? this.horizon?.given.get(name)
        : this.work(new Formula(source, anyNumber, true), [section, name]);
    this.open.pop();
    const definition = { value, series: this.touched };
    this.touched = outer;
    this.definitions.set(name, definition);
    return definition;
  }

  private work({ source, range, varies }: Formula, path: Path): Profile | undefined {
    try {
      const value = typeof source === "number" ? source : evaluate(source, this);
      if (typeof value !== "number" && !varies) {
        throw new ExpressionError("cannot vary over time; take peak(), mean() or total() of the series");
      }
      const steps = typeof value === "number" ? 1 : value.length;
      for (let step = 0; step < steps; step++) {
        if (range.admits(valueAt(value, step))) continue;
        const when = typeof value === "number" ? "" : ` in step ${step + 1}`;
        throw new ExpressionError(
          `must be ${range.text}, but is ${Number(valueAt(value, step).toPrecision(12))}${when}`,
        );
      }
      return value;
    } catch (error) {
      if (error instanceof FollowOnError) return undefined;
      if (!(error instanceof ExpressionError || error instanceof RangeError)) throw error;
      const message = error instanceof RangeError ? "expressions are nested past the depth limit" : error.message;
      if (this.findings.length < MAX_PROBLEMS) this.findings.push({ path, message });
      return undefined;
    }
  }
}
