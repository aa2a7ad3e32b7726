import { figure, isDecided, type Outcome } from "../../../solve/outcome.ts";
import type { BreakEven } from "../../../study/questions.ts";
import type { BreakEvenSummary } from "../../records/summary.ts";
import { AIMED_WIDTH, type BreakEvenSearch, bracketsIn, type Probe } from "../../scenarios/break-even.ts";

type Answer = Pick<BreakEvenSummary, "value" | "between" | "pays" | "unfinished" | "message">;

const NO_VALUE = { value: null, between: null };

/** `blocked` is how the solve ended that the search waits for, or that its caps do. */
export function breakEvenOf(
  asked: BreakEven,
  search: BreakEvenSearch,
  blocked: Outcome | undefined,
): Omit<BreakEvenSummary, "case" | "parameters" | "sample"> {
  const { parameter, builds } = asked;
  const brief = ({ status, cost, riskAdjustedCost = cost, bound }: Outcome) => ({
    status,
    ...(riskAdjustedCost !== undefined && { cost: riskAdjustedCost }),
    ...(bound !== undefined && { bound }),
  });
  const tried = search.probes.map(({ value, pays = null, isProven, saving, built, unbuilt }) => ({
    value,
    pays,
    proven: isProven,
    ...(saving !== undefined && { saving }),
    with: brief(built),
    without: brief(unbuilt),
  }));
  const answer: Answer = blocked
    ? {
        ...NO_VALUE,
        ...(!isDecided(blocked) && { unfinished: true }),
        message: `the search for it needs a solve that is ${blocked.status}: ${blocked.message}`,
      }
    : answerOf(asked, search);
  return { parameter, builds, ...answer, tried };
}

function answerOf({ parameter, builds }: BreakEven, { probes, fault }: BreakEvenSearch): Answer {
  const [first, last] = [probes[0]!, probes.at(-1)!];
  const at = ({ value }: Probe): string => `${parameter} = ${figure(value)}`;
  const lost = probes.find(({ pays }) => pays === undefined);
  const noDesign = lost && `at ${at(lost)} the study is ${lost.built.status}, with ${builds} and without it`;
  const brackets = bracketsIn(probes);
  if (!brackets) {
    if (lost)
      return {
        ...NO_VALUE,
        message: `${noDesign}; narrow sweep.breakEven.between. Without it, ${lost.unbuilt.message}`,
      };
    const ends = `${first.pays ? "both" : "neither"} ${at(first)} ${first.pays ? "and" : "nor"} ${figure(last.value)}`;
    const doubt =
      first.isProven && last.isProven ? "" : " The saving is within the solver's gap, so that is not proven.";
    const message = `${builds} is worth building at ${ends}; widen sweep.breakEven.between to find where that changes.${doubt}`;
    return { ...NO_VALUE, pays: first.pays ? "throughout" : "nowhere", message };
  }

  const { turn, proven } = brackets;
  const [low, high] = proven;
  const answer = { value: estimate(probes, turn), pays: turn[0].pays ? "below" : "above" } as const;
  if (!low || !high) {
    const known = low ?? high;
    const shown = known ? `only that it ${known.pays ? "pays" : "does not pay"} at ${at(known)}` : "neither side of it";
    const message = `the value is an estimate, since the difference that ${builds} makes is within the solver's gap. The bounds prove ${shown}.`;
    return { ...answer, between: null, message };
  }
  const between: [number, number] = [low.value, high.value];
  const share = (high.value - low.value) / (last.value - first.value);
  if (share <= AIMED_WIDTH * (1 + 1e-9)) return { ...answer, between };
  const isOpen = probes.some(({ value }) => value > low.value && value < high.value);
  const cause =
    noDesign ??
    fault ??
    (isOpen
      ? `within it the saving is smaller than any gap that the solver could prove`
      : `${parameter} takes only whole numbers`);
  return { ...answer, between, message: `the bracket is ${figure(100 * share)}% of the range, since ${cause}.` };
}

/**
 * Where the saving reaches 0, on a line through the two nearest values at which the plant pays. Plant with a fixed cost
 * or a least size makes a loss beyond that point, which gives another line. Failing both, it is the middle of the turn.
 */
function estimate(probes: readonly Probe[], [low, high]: readonly [Probe, Probe]): number {
  const [paying, other] = low.pays ? [low, high] : [high, low];
  const seconds = [probes[probes.indexOf(paying) + (low.pays ? -1 : 1)], other.isForced ? undefined : other];
  const zeros = seconds.flatMap((second) => {
    if (paying.saving === undefined || second?.saving === undefined) return [];
    const slope = (paying.saving - second.saving) / (paying.value - second.value);
    return Number((paying.value - paying.saving / slope).toPrecision(9));
  });
  const middle = Number(((low.value + high.value) / 2).toPrecision(12));
  return zeros.find((zero) => zero >= low.value && zero <= high.value) ?? middle;
}
