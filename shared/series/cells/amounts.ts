import type { Cell } from "./grid.ts";
import { anyNumber } from "./numbers.ts";
import { isMoney, isOtherUnit, parseUnit } from "./units.ts";

/** A number with a currency or a unit beside it in the same cell. Both are as written. */
export interface Amount {
  readonly number: string;
  readonly sign: string;
}

const AMOUNT = /^([-+−]?)\s*([^\d\s.,+−-]{1,4}\s*)?([-+−]?[\d.,][\d.,'’\s]*?)\s*([^\d\s.,'’][^\s]{0,11})?$/;
const LONGEST_AMOUNT = 40;

/** Reads €80.50, -$0.12, 12,5 ct/kWh or 1.2 kW. Undefined for a bare number, and for any other text. */
export function parseAmount(cell: Cell | undefined): Amount | undefined {
  if (typeof cell !== "string" || cell.length > LONGEST_AMOUNT) return undefined;
  const [, minus = "", written = "", digits, after = ""] = AMOUNT.exec(cell) ?? [];
  const before = written.trim();
  const number = minus + digits;
  if (digits === undefined || Number.isNaN(anyNumber(number))) return undefined;
  // C1 and P2 are names, and 5K may be five thousand.
  if (before !== "" && (!isMoney(before) || /^[a-z]$/i.test(before) || /^[^/]/.test(after))) return undefined;
  const sign = before + after;
  const isKnown =
    isMoney(sign) ||
    (isOtherUnit(sign) && sign !== "-") ||
    /^(V|A|Hz)$/.test(sign) ||
    (parseUnit(sign) && !/^[fjk]$/i.test(sign));
  return isKnown ? { number, sign } : undefined;
}

/** Whether a cell holds a number, bare or with its unit. */
export function holdsNumber(cell: Cell | undefined): boolean {
  return !Number.isNaN(anyNumber(cell)) || parseAmount(cell) !== undefined;
}
