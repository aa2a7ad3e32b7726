import { didYouMean, type Finding, type Path } from "../../schema/problems.ts";
import { keysIn, type Tree } from "../../schema/tree.ts";
import {
  carriersOf,
  type Equipment,
  hasDemand,
  inputsOf,
  modesOf,
  type Objective,
  type System,
  type Units,
  withoutSite,
} from "../../system/system.ts";

/** The impacts that any import, export or investment names, whether or not its entry is sound. */
export function declaredImpacts(data: Tree): string[] {
  const named = keysIn(data, ["carriers"]).flatMap((carrier) =>
    ["import", "export"].flatMap((way) => keysIn(data, ["carriers", carrier, way, "impacts"])),
  );
  const sized = [
    ...["technologies", "networks"].flatMap((part) => keysIn(data, [part]).map((name) => [part, name])),
    ...keysIn(data, ["sites"]).flatMap((site) =>
      keysIn(data, ["sites", site, "technologies"]).map((name) => ["sites", site, "technologies", name]),
    ),
  ];
  return [...new Set([...named, ...sized.flatMap((path) => keysIn(data, [...path, "investment", "impacts"]))])];
}

/** Tells whether a name is known, and adds a finding if it is not. */
export function nameChecker(
  kind: string,
  known: readonly string[],
  findings: Finding[],
): (name: string, path: Path, atKey?: boolean) => boolean {
  return (name, path, atKey = false) => {
    if (known.includes(name)) return true;
    findings.push({ path, atKey, message: `there is no ${kind} "${name}"${didYouMean(name, known)}` });
    return false;
  };
}

/** Names are looked up in `data`, so that a faulty entry still counts. Paths start at the technology. */
export function danglingCarriers(plant: Equipment, data: Tree): Finding[] {
  const findings: Finding[] = [];
  const carrier = nameChecker("carrier", keysIn(data, ["carriers"]), findings);
  if (plant.kind === "source") carrier(plant.output, ["output"]);
  else if (plant.kind !== "converter") carrier(plant.carrier, ["carrier"]);
  else {
    for (const mode of modesOf(plant)) {
      const at = mode === plant ? [] : ["reverse"];
      if (mode === plant || mode.input !== plant.input) carrier(mode.input, [...at, "input"]);
      for (const extra of mode === plant || mode.extraInputs !== plant.extraInputs ? inputsOf(mode).slice(1) : [])
        carrier(extra, [...at, "extraInputs", extra], true);
      for (const output of mode.outputs) carrier(output.carrier, [...at, "outputs", output.carrier], true);
    }
  }
  return findings;
}

export function danglingTotals(objective: Objective, data: Tree): Finding[] {
  const findings: Finding[] = [];
  const total = nameChecker("impact", ["cost", ...declaredImpacts(data)], findings);
  total(objective.minimize, ["objective", "minimize"]);
  for (const name of keysIn(data, ["objective", "caps"])) total(name, ["objective", "caps", name], true);
  const impact = nameChecker("impact", declaredImpacts(data), findings);
  for (const name of keysIn(data, ["objective", "prices"])) impact(name, ["objective", "prices", name], true);
  return findings;
}

/** A label for nothing does no harm, and is left behind whenever a study removes what it extends. */
export function danglingUnits(units: Units, data: Tree): Finding[] {
  const findings: Finding[] = [];
  const parts = [
    ["impacts", "impact", declaredImpacts(data)],
    ["sizes", "technology", [...keysIn(data, ["technologies"]), ...keysIn(data, ["networks"])]],
    ["parameters", "parameter", keysIn(data, ["parameters"])],
  ] as const;
  for (const [part, kind, names] of parts) {
    const known = nameChecker(kind, names, findings);
    for (const name of Object.keys(units[part])) known(name, ["units", part, name], true);
  }
  return findings;
}

/** An override that makes a parameter or a carrier which nothing uses has surely misspelt one. */
export function idleAdditions(
  introduced: readonly Path[],
  system: Omit<System, "time">,
  mentioned: ReadonlySet<string>,
  data: Tree,
): Finding[] {
  return introduced.flatMap((path) => {
    const [section, name] = path as [string, string];
    const carrier = system.carriers.find((entry) => entry.name === name);
    const isUsed = carrier
      ? (carrier.import && hasDemand(carrier)) || system.technologies.flatMap(carriersOf).includes(name)
      : system.carriers.some((entry) => withoutSite(entry.name) === name);
    const isIdle =
      section === "carriers"
        ? keysIn(data, [section]).includes(name) && !isUsed
        : (section === "parameters" || section === "series") &&
          keysIn(data, [section]).includes(name) &&
          !mentioned.has(name);
    const others = keysIn(data, [section]).filter((other) => other !== name);
    return isIdle
      ? [{ path, atKey: true, message: `no file declares or uses "${name}"${didYouMean(name, others)}` }]
      : [];
  });
}
