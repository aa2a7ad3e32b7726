// Which column of a meter file is the consumption, and of what.
import { parseUnit } from "../../../shared/series/cells/units.ts";
import type { ColumnName } from "../../../shared/series/describe.ts";

export type Candidate = ColumnName & {
  readonly unit?: string | null;
  readonly missing?: number;
  readonly max?: number | null;
};

const CONSUMED =
  /load|last|demand|consum|usage|import|deliver|verbrauch|bezug|afname|verbruik|forbrug|förbrukning|kulutus|soutir|preliev|pobran|^E\d$/i;
const FED_IN =
  /export|feed.?in|inject|einspeis|teruglever|generat|produ[ck]|erzeug|solar|(?<![a-z])pv|received|oddan|^B\d$/i;
const OTHER = /forecast|prognos|temperat|price|preis|cost|reactive|blind|kvar|voltage|status|quality/i;
const ELECTRIC = /ele[ck]tr|strom|power/i;
/** One tariff's register, of a meter that has several. */
const REGISTER = /\b(?:T|tari(?:ff?|ef) ?)[1-4]\b|\b[HN]T\b|\b1\.8\.[1-4]\b/i;
const HEAT = /heat(?!.?pump)|w(ä|ae)rme(?!pump)|warmte(?!pomp)|varme(?!pump)|chaleur|thermal/i;

function wordsOf({ column, heading, where }: ColumnName): string {
  return [column, heading ?? [], Object.values(where ?? {})].flat(2).join(" ");
}

function scoreOf(candidate: Candidate): number {
  const words = wordsOf(candidate);
  const kind = candidate.unit ? (parseUnit(candidate.unit)?.kind ?? "other") : undefined;
  const byUnit = kind === undefined ? 0 : kind === "power" ? 2 : -8;
  const isEmpty = candidate.max === null || candidate.max === 0;
  return (
    byUnit +
    [CONSUMED, ELECTRIC].filter((kind) => kind.test(words)).length -
    4 * [FED_IN.test(words), OTHER.test(words), isEmpty].filter(Boolean).length
  );
}

/** The likeliest column. Registers that take turns in it, as those of day and night do, are taken together. */
export function likeliestLoad(candidates: readonly Candidate[]): ColumnName {
  const best = candidates.reduce((a, b) => (scoreOf(b) > scoreOf(a) ? b : a));
  const [label, ...furtherLabels] = Object.keys(best.where ?? {});
  const turns = candidates.filter(
    (each) =>
      each.column === best.column && each.sheet === best.sheet && each.missing !== 0 && scoreOf(each) === scoreOf(best),
  );
  const where =
    label && furtherLabels.length === 0 && turns.length > 1 && turns.includes(best)
      ? { [label]: turns.flatMap((each) => each.where?.[label] ?? []) }
      : best.where;
  return { column: best.column, ...(best.sheet !== undefined && { sheet: best.sheet }), ...(where && { where }) };
}

/** The other columns that count the same consumption at other times, as "Import T2" does beside "Import T1". */
export function otherRegisters(load: ColumnName, candidates: readonly Candidate[]): string[] {
  const isTwin = ({ column, sheet }: Candidate): boolean =>
    REGISTER.test(column) && sheet === load.sheet && column.replace(REGISTER, "") === load.column.replace(REGISTER, "");
  return [...new Set(candidates.filter(isTwin).map(({ column }) => column))].filter((column) => column !== load.column);
}

export function isHeat(load: ColumnName): boolean {
  return HEAT.test(wordsOf(load));
}
