// Which flows a limit would rather have more of. Those may be run for nothing but the limit's sake.
import { highest, lowest, type Profile } from "../../system/profile.ts";
import type { Carrier, FlowLimit, FlowTerm } from "../../system/system.ts";
import type { Steps } from "../../time/timeline.ts";

function favours({ min, max }: FlowLimit, coefficient: number): boolean {
  return coefficient > 0 ? min !== undefined : coefficient < 0 && max !== undefined;
}

function everFavours(limit: FlowLimit, coefficient: Profile): boolean {
  return favours(limit, highest(coefficient)) || favours(limit, lowest(coefficient));
}

/** The steps in which one more kW of each of some flows together would help to keep a limit. */
export function whenRewarded(
  limits: readonly FlowLimit[],
  steps: Steps,
  isAmong: (term: FlowTerm) => boolean,
): (step: number) => boolean {
  const named = limits
    .map((limit) => ({ limit, rates: limit.flows.filter(isAmong).map(({ coefficient }) => steps.sample(coefficient)) }))
    .filter(({ rates }) => rates.length > 0);
  return (step) =>
    named.some(({ limit, rates }) =>
      favours(
        limit,
        rates.reduce((sum, rate) => sum + rate(step), 0),
      ),
    );
}

/**
 * Whether a limit is a budget, which decomposition replaces by a price. A row over the year would slow every pivot. But
 * a price that rewards dumping, or buying what can be dumped, would leave the operation with no optimum.
 */
export function isPriced(limit: FlowLimit, { carriers }: { readonly carriers: readonly Carrier[] }): boolean {
  const isEndless = ({ carrier, role }: FlowTerm): boolean =>
    (role === "dump" || role === "import") && carriers.some(({ name, dump }) => name === carrier && dump);
  return limit.per === "year" && !limit.flows.some((term) => isEndless(term) && everFavours(limit, term.coefficient));
}
