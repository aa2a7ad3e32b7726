import { didYouMean, type Finding, type Path } from "./problems.ts";
import { carriersOf, type System } from "./system.ts";
import { keysIn, type Tree } from "./tree.ts";

/** The impacts that any import or export names, whether or not its entry is sound. */
export function declaredImpacts(data: Tree): string[] {
  const named = keysIn(data, ["carriers"]).flatMap((carrier) =>
    ["import", "export"].flatMap((way) => keysIn(data, ["carriers", carrier, way, "impacts"])),
  );
  return [...new Set(named)];
}

/** Every name that refers to nothing. Names are looked up in `data`, so that a faulty entry still counts. */
export function danglingNames(system: Omit<System, "time">, data: Tree): Finding[] {
  const findings: Finding[] = [];
  const checker =
    (kind: string, known: string[]) =>
    (name: string, path: Path, atKey = false): void => {
      if (!known.includes(name))
        findings.push({ path, atKey, message: `there is no ${kind} "${name}"${didYouMean(name, known)}` });
    };
  const carrier = checker("carrier", keysIn(data, ["carriers"]));
  const technology = checker("technology", keysIn(data, ["technologies"]));
  const total = checker("impact", ["cost", ...declaredImpacts(data)]);

  for (const entry of system.technologies) {
    const at = ["technologies", entry.name];
    if (entry.kind === "source") carrier(entry.output, [...at, "output"]);
    if (entry.kind === "storage") carrier(entry.carrier, [...at, "carrier"]);
    if (entry.kind !== "converter") continue;
    carrier(entry.input, [...at, "input"]);
    for (const output of entry.outputs) carrier(output.carrier, [...at, "outputs", output.carrier], true);
  }
  for (const limit of system.limits) {
    for (const part of ["sizes", "built"] as const) {
      for (const name of Object.keys(limit[part])) technology(name, ["limits", limit.name, part, name], true);
    }
  }
  total(system.objective.minimize, ["objective", "minimize"]);
  for (const name of Object.keys(system.objective.caps)) total(name, ["objective", "caps", name], true);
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
    const carrier = section === "carriers" ? system.carriers.find((entry) => entry.name === name) : undefined;
    const isIdle = carrier
      ? !(carrier.import && carrier.demand !== 0) && !system.technologies.flatMap(carriersOf).includes(name)
      : (section === "parameters" || section === "series") &&
        keysIn(data, [section]).includes(name) &&
        !mentioned.has(name);
    const others = keysIn(data, [section]).filter((other) => other !== name);
    return isIdle
      ? [{ path, atKey: true, message: `no file declares or uses "${name}"${didYouMean(name, others)}` }]
      : [];
  });
}
