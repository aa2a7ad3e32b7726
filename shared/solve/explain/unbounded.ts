import type { Model } from "../../model/model.ts";
import { DESIGN, type Owner } from "../../model/sheet.ts";

const EARNERS: Record<Owner["role"], (name: string) => string> = {
  sale: (name) => `selling from ${name} at its exportPrice`,
  export: (name) => `exporting ${name}`,
  import: (name) => `importing ${name}`,
  technology: (name) => `running ${name}`,
  unmet: (name) => `leaving ${name} unmet`,
  carrier: (name) => `running ${name}`,
};

/** Names what earns along a direction in which a total falls for ever, and the keys that would stop it. */
export function describeRay({ totals, design, owners, places }: Model, total: string, ray: Float64Array): string {
  const earners = new Set<string>();
  const remedies = new Set<string>();
  for (const [name, { whole }] of design.sizes)
    if (whole.valueIn(ray) - whole.constant > 1e-9) remedies.add(`${name}'s size.max`);
  for (const [column, rate] of totals.get(total)!.dense(ray.length).entries()) {
    if (!(rate < 0 && ray[column]! > 1e-9)) continue;
    const { name, role } = owners[column]!;
    earners.add(places[column] === DESIGN ? `building ${name}` : EARNERS[role](name));
    if (role === "import" || role === "export") remedies.add(`${name}'s ${role}.max`);
  }
  const verb = total === "cost" ? "earns" : `lowers ${total}`;
  return `${[...earners].join(" and ")} ${verb} without limit. Set ${[...remedies].join(" or ")}.`;
}
