import type { Model } from "../model/model.ts";

const EARNERS: Record<string, (owner: string) => string> = {
  sold: (owner) => `selling from ${owner} at its exportPrice`,
  export: (owner) => `exporting ${owner}`,
  import: (owner) => `importing ${owner}`,
  size: (owner) => `building ${owner}`,
};

/** Names what earns along a direction in which a total falls for ever, and the keys that would stop it. */
export function describeRay({ program, totals, sizes }: Model, total: string, ray: Float64Array): string {
  const earners = new Set<string>();
  const remedies = new Set<string>();
  for (const [name, { whole }] of sizes)
    if (whole.valueIn(ray) - whole.constant > 1e-9) remedies.add(`${name}'s size.max`);
  totals
    .get(total)!
    .dense(ray.length)
    .forEach((rate, column) => {
      if (!(rate < 0 && ray[column]! > 1e-9)) return;
      const [owner = "", kind = ""] = program
        .columnName(column)
        .replace(/\[\d+\]$/, "")
        .split(".");
      earners.add(EARNERS[kind]?.(owner) ?? `running ${owner}`);
      if (kind === "import" || kind === "export") remedies.add(`${owner}'s ${kind}.max`);
    });
  const verb = total === "cost" ? "earns" : `lowers ${total}`;
  return `${[...earners].join(" and ")} ${verb} without limit. Set ${[...remedies].join(" or ")}.`;
}
