import type { DispatchFlow } from "../../../solve/readout/dispatch.ts";
import type { View } from "../view.ts";

/** Who gives to a carrier or takes from it, over all sites. */
export interface FlowGroup {
  readonly label: string;
  readonly colour: string;
  readonly opacity: number;
  readonly gives: boolean;
  readonly isDemand?: boolean;
}

/** A carrier's name without its site. */
export const carrierOf = (name: string): string => name.split("@")[0]!;

const OTHERS = {
  demand: { label: "demand", colour: "#2f3b47", opacity: 1, gives: false, isDemand: true },
  import: { label: "import", colour: "#8d97a1", opacity: 1, gives: true },
  export: { label: "export", colour: "#8d97a1", opacity: 0.55, gives: false },
  unmet: { label: "unmet", colour: "#b3261e", opacity: 0.7, gives: true },
  dump: { label: "dumped", colour: "#8d97a1", opacity: 0.25, gives: false },
} as const;

/** Adds up flows by group. What lines bring is set against what they take, which leaves their losses. */
export function byFlowGroup(
  view: View,
  flows: readonly (Pick<DispatchFlow, "role" | "technology"> & { readonly values: readonly number[] })[],
): (FlowGroup & { values: number[] })[] {
  const sums = new Map<string, FlowGroup & { values: number[] }>();
  for (const { role, technology, values } of flows) {
    const isLine = technology !== undefined && view.plants.get(technology)?.isLine === true;
    const group = groupOf(view, isLine ? "taken" : role, technology, isLine);
    const key = JSON.stringify(group);
    const sum = sums.get(key) ?? { ...group, values: values.map(() => 0) };
    for (const [at, value] of values.entries()) sum.values[at]! += isLine && role === "given" ? -value : value;
    sums.set(key, sum);
  }
  return [...sums.values()];
}

function groupOf(view: View, role: DispatchFlow["role"], technology: string | undefined, isLine: boolean): FlowGroup {
  if (technology === undefined) return OTHERS[role as keyof typeof OTHERS];
  // A flexible demand has no size, and so no colour of its own.
  if (!view.plants.has(technology))
    return { label: view.names.plant(carrierOf(technology)), colour: "#7a5c3e", opacity: 1, gives: false };
  const { name, colour } = view.lookOf(technology);
  if (role === "sold") return { label: `sold by ${name}`, colour, opacity: 0.45, gives: false };
  return { label: isLine ? "lost in lines" : name, colour, opacity: 1, gives: role === "given" };
}
