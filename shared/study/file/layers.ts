import { didYouMean, type Finding, type Location, nearest, type Path, type Problem } from "../../schema/problems.ts";
import { isMap, keysIn, startsWith, type Tree, valueIn } from "../../schema/tree.ts";
import { DISTRIBUTIONS } from "../sample/distributions.ts";
import type { Match, StudyDocument } from "./document.ts";

/** One key set from outside the study's body: by `--set`, a case or a grid axis. */
export interface Override {
  /** A parameter's name or a dotted path. */
  readonly key: string;
  readonly value: unknown;
  /** Where the key, or a part of the value, is written. */
  locate(within: Path, atKey: boolean): Location;
}

const TOP_LEVEL_VALUES = ["name", "interestRate", "streets"];
const TOP_LEVEL_MAPS = [
  "parameters",
  "series",
  "time",
  "location",
  "carriers",
  "technologies",
  "catalogue",
  "sites",
  "networks",
  "limits",
  "objective",
  "solver",
  "units",
  "labels",
  "economics",
  "futures",
  "stages",
];
const NAMED_SECTIONS = [
  "parameters",
  "series",
  "carriers",
  "technologies",
  "sites",
  "networks",
  "limits",
  "futures",
  "stages",
];
/** Each of their entries has a `set` of overrides, whose keys are dotted themselves and whose nulls are for later. */
const WITH_SETS = ["futures", "stages"];

/** What laying one value over another has turned up. */
interface Notes {
  readonly problems: readonly Problem[];
  readonly warnings: readonly Problem[];
  /** The parameters and carriers that no file declares, since an override made them. */
  readonly introduced: readonly Path[];
  /** The nulls that removed nothing. They leave no trace in the data, so the schema has not seen their keys. */
  readonly idleNulls: readonly Path[];
}

/** The study's files and overrides laid over one another, remembering where each value was written. */
export class Layers {
  private constructor(
    readonly data: Tree,
    /** The topmost first. */
    private readonly finders: readonly StudyDocument["find"][],
    readonly notes: Notes,
  ) {}

  static of(documents: readonly StudyDocument[]): Layers {
    let layers = new Layers({}, [], { problems: [], warnings: [], introduced: [], idleNulls: [] });
    for (const { data, find } of documents) layers = layers.under([], data, find, []);
    return layers;
  }

  with(override: Override): Layers {
    const path = this.pathOf(override.key);
    if (typeof path === "string") {
      const problem = { at: override.locate([], true), message: path };
      return new Layers(this.data, this.finders, { ...this.notes, problems: [...this.notes.problems, problem] });
    }
    const find = (sought: Path, atKey = false): Match => {
      let depth = 0;
      while (depth < sought.length && depth < path.length && `${sought[depth]}` === path[depth]) depth++;
      if (depth < path.length) {
        // A map on the way to the key counts as written here only if nothing below has it.
        const isNew = valueIn(this.data, sought.slice(0, depth)) === undefined;
        return { depth: isNew ? depth : -1, at: override.locate([], true) };
      }
      while (depth < sought.length && valueIn(override.value, sought.slice(path.length, depth + 1)) !== undefined)
        depth++;
      return { depth, at: override.locate(sought.slice(path.length), atKey) };
    };
    const entry = path.slice(0, 2);
    const isNewEntry = entry.length === 2 && valueIn(this.data, entry) === undefined;
    return this.under(path, override.value, find, isNewEntry ? [entry] : []);
  }

  /** An override that is written in the study itself, at `path`. `index` leads on to its value, in a list of them. */
  overrideAt(path: Path, value: unknown, index: Path = []): Override {
    return {
      key: `${path.at(-1)}`,
      value,
      locate: (within, atKey) =>
        atKey && within.length === 0 ? this.locate(path, true) : this.locate([...path, ...index, ...within], atKey),
    };
  }

  locate(path: Path, atKey = false): Location {
    return this.finders.map((find) => find(path, atKey)).reduce((a, b) => (b.depth > a.depth ? b : a)).at;
  }

  place({ path, message, atKey }: Finding): Problem {
    return { at: this.locate(path, atKey), message: path.length > 0 ? `${path.join(".")}: ${message}` : message };
  }

  /** The path that an override's key means, or why it means none. */
  pathOf(key: string): string[] | string {
    const parameters = keysIn(this.data, ["parameters"]);
    if (parameters.includes(key)) return ["parameters", key];
    const path = key.split(".");
    const [section = "", part = "", name = ""] = path;
    if (path.includes("") || path.includes("__proto__")) return `"${key}" is not a dotted path`;
    if (section === "sweep") {
      // Under grid, cases and sample the keys are dotted themselves.
      if (part === "cases" && path.length > 3) return [section, part, name, path.slice(3).join(".")];
      if (part === "sample" && name === "parameters" && path.length > 3) {
        // A path may end in min or max itself, so those are a distribution's only after a parameter's name.
        const isOwn = DISTRIBUTIONS.some((kind) => kind === path.at(-1)) || parameters.includes(path[3]!);
        const end = path.length > 4 && isOwn ? path.splice(-1) : [];
        return [section, part, name, path.slice(3).join("."), ...end];
      }
      if (part !== "grid" || path.length < 3) return path;
      const end = path.length > 3 && ["from", "to", "points"].includes(path.at(-1)!) ? path.splice(-1) : [];
      return [section, part, path.slice(2).join("."), ...end];
    }
    if (WITH_SETS.includes(section) && name === "set" && path.length > 3)
      return [section, part, name, path.slice(3).join(".")];
    const sections = [...TOP_LEVEL_VALUES, ...TOP_LEVEL_MAPS];
    if (!sections.includes(section)) {
      const hint = path.length > 1 ? didYouMean(section, sections) : didYouMean(key, [...parameters, "interestRate"]);
      return `"${key}" is neither a parameter nor a path in the study${hint}`;
    }
    const technologies = keysIn(this.data, ["technologies"]);
    if (
      section === "technologies" &&
      path.length > 2 &&
      name !== "kind" &&
      name !== "use" &&
      !technologies.includes(part)
    ) {
      return `"${key}": there is no technology "${part}"${didYouMean(part, technologies)}`;
    }
    return path;
  }

  private under(at: readonly string[], value: unknown, find: StudyDocument["find"], introduced: Path[]): Layers {
    const problems = [...this.notes.problems];
    const warnings = [...this.notes.warnings];
    const idleNulls = [...this.notes.idleNulls];
    const complain = (path: Path, message: string): void => {
      problems.push({ at: find(path, true).at, message: `${path.join(".")}: ${message}` });
    };

    /** What a null leaves where there is nothing to remove. */
    const idleNull = (path: Path, siblings: string[]): unknown => {
      const key = `${path.at(-1)}`;
      const inCases = startsWith(path, ["sweep", "cases"]);
      const hasSets = WITH_SETS.includes(`${path[0]}`);
      if ((inCases || (hasSets && path[2] === "set")) && path.length > 3) return null;
      if (find(path).blank) {
        if ((inCases && path.length === 3) || ((path[0] === "carriers" || hasSets) && path.length === 2)) return {};
        if (path.length > 1 || TOP_LEVEL_VALUES.includes(key)) return null;
      }
      const isName = path.length === 2 && NAMED_SECTIONS.includes(`${path[0]}`);
      if (isName || nearest(key, siblings, 1) !== undefined) {
        complain(path, `there is no "${key}" to remove${didYouMean(key, siblings)}`);
      } else idleNulls.push(path);
      return undefined;
    };

    /** A key whose lines are all commented out is a null too, and seldom meant as one. */
    const remove = (path: Path): undefined => {
      const { blank, at: place } = find(path, true);
      const message = `${path.join(".")}: is empty, which removes what it extends; write null if that is meant`;
      if (blank) warnings.push({ at: place, message });
    };

    const mergeEntries = (base: unknown, top: Tree, path: Path): Tree => {
      const merged: Record<string, unknown> = isMap(base) ? { ...base } : {};
      for (const [key, entry] of Object.entries(top)) {
        const below = valueIn(merged, [key]);
        let result = entry;
        if (entry === null)
          result = below === undefined ? idleNull([...path, key], Object.keys(merged)) : remove([...path, key]);
        else if (isMap(entry)) result = mergeEntries(below, entry, [...path, key]);
        if (result === undefined) delete merged[key];
        else merged[key] = result;
      }
      return merged;
    };

    const descend = (base: unknown, depth: number): unknown => {
      const key = at[depth]!;
      const isLast = depth === at.length - 1;
      if (Array.isArray(base)) {
        if (!/^\d+$/.test(key) || Number(key) >= base.length) {
          complain(at, `${at.slice(0, depth).join(".")} is a list of ${base.length}, counted from 0`);
          return base;
        }
        const item = descend({ [key]: base[Number(key)] }, depth);
        return base.flatMap((old, index) => (index === Number(key) ? Object.values(item as Tree) : [old]));
      }
      if (isLast) return mergeEntries(base, { [key]: value }, at.slice(0, depth));
      const below = valueIn(base, [key]);
      // Removing from a map that is absent must not create it: an empty `import` would be free.
      if (below === undefined && value === null) return mergeEntries(base, { [key]: null }, at.slice(0, depth));
      if (value === null && typeof below !== "object") return base;
      return { ...(isMap(base) ? base : {}), [key]: descend(below, depth + 1) };
    };

    const data = at.length === 0 ? mergeEntries(this.data, value as Tree, []) : (descend(this.data, 0) as Tree);
    return new Layers(data, [find, ...this.finders], {
      problems,
      warnings,
      idleNulls,
      introduced: [...this.notes.introduced, ...introduced],
    });
  }
}
