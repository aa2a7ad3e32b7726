import { isOtherUnit, parseUnit, SPELLED_OUT, type Unit } from "./units.ts";

/** In "kWh cost" and "CO2 for each kWh used", the column counts something else. */
const NOT_AN_AMOUNT = /cost|kosten|price|preis|prijs|prix|(?<![a-z])rate|co2|emission|%/i;
const WORD = new RegExp(
  `(?:[\\p{L}€$£¢.]{1,8} ?(?:/| per ) ?)?(?:${SPELLED_OUT.source}|[°\\p{L}]+)(?: ?/ ?[\\p{L}\\d]+)*`,
  "giu",
);

/** A header's text apart from its unit, and that unit as written, if it has one. */
export function splitHeader(header: string): { bare: string; unit?: string } {
  const { bare, unit } = findUnit(header);
  if (unit === undefined) return { bare };
  // In "price per MWh" the energy is what the column is divided by.
  const price = /^(.*(?:price|preis|tariff?))(?:[ _](?:per|pro|je))?$/i.exec(bare)?.[1];
  return price && parseUnit(unit)?.perRow ? { bare: price, unit: `currency/${unit}` } : { bare, unit };
}

function findUnit(header: string): { bare: string; unit?: string } {
  const text = header.normalize("NFKC").slice(0, 300);
  const without = (part: string): string => text.replace(part, " ").replace(/\s+/g, " ").trim();
  // A lone letter is a unit only where the header's words bear that out: "Block (F)" is no temperature.
  const isUnit = (unit: string): boolean =>
    parseUnit(unit) !== undefined && (!/^[cfk]$/i.test(unit) || /temp|bulb|dew|^t(?![a-z])/i.test(text));

  const brackets = [...text.matchAll(/[([{]([^()[\]{}]+)[)\]}]/g)];
  for (const [whole, inside = ""] of brackets) {
    const unit = inside
      .split(/[,;]/)
      .map((part) => part.trim().replace(/^in /i, ""))
      .find(isUnit);
    if (unit) return { bare: without(whole), unit };
  }
  const spelled = /(?:^|[\s_,-])(?:in[ _])?(([a-z€$£]+)[ _](?:per[ _])?([a-z]*(?:wh|m2)))$/i.exec(text);
  const fraction = `${spelled?.[2]}/${spelled?.[3]}`;
  if (spelled && fraction.indexOf("/") + Number(/^w/i.test(fraction)) > 1 && isUnit(fraction)) {
    return { bare: without(spelled[0]), unit: fraction };
  }
  const afterIn = /\sin (.{1,24}?)(?= - |$)/i.exec(text);
  if (afterIn && isUnit(afterIn[1]!)) return { bare: without(afterIn[0]), unit: afterIn[1]! };
  for (const { index, 0: separator } of text.matchAll(/^|[\s_,/-]+/g)) {
    const bare = text.slice(0, index);
    const unit = text.slice(index + separator.length);
    const isRating = /(^|[\s_-])\d{1,3}([.,]\d+)?$/.test(bare) && parseUnit(unit)?.kind === "power";
    const isDenominator = /((?<!(price|preis|tariff?)[ _])(?<![a-z])per|(?<![a-z])k?g|co2\w{0,2})$/i.test(bare);
    const isLoneLetter = /^[wj]$/i.test(unit) && !/power|load|demand|leistung|last|^p(v|_|$)/i.test(bare);
    if (isUnit(unit) && !isRating && !isDenominator && !isLoneLetter) return { bare: bare || text, unit };
  }
  const other = brackets.findLast(({ index, 0: whole }) => whole[0] === "[" || text[index - 1] === " ");
  const [amid, second] = other && isOtherUnit(other[1]!) ? [] : unitsAmidWords(text);
  if (amid && !second) {
    const bracket = brackets.find(({ 0: whole }) => whole.includes(amid));
    if (!NOT_AN_AMOUNT.test(text) || parseUnit(amid)!.kind !== "power")
      return { bare: without(bracket?.[0] ?? amid), unit: amid };
  }
  return other && !parseUnit(other[1]!) ? { bare: without(other[0]), unit: other[1]! } : { bare: text };
}

/** The units that stand anywhere in a text, as written. One that follows a number is a rating, as in "Roof 10 kW". */
export function unitsAmidWords(text: string): string[] {
  const spaced = text.replace(
    /(?<=[a-z]{2})(?=[kM]Wh?(?![a-z]))|(?<=[a-z]{3})(?<!k)(?=Wh(?![a-z]))|(?<=Wh)(?=[A-Z][a-z])/g,
    " ",
  );
  const found = [...spaced.matchAll(WORD)].flatMap(({ 0: word, index }) => {
    const before = spaced.slice(0, index);
    const isRating =
      /(^|[\s_(:=-])\d[\d,']*([.,]\d+)?[\s_]*$/.test(before) && !/(phase|tarif+|rate|channel)[ _]\d[ _]$/i.test(before);
    const isDenominator = /(\/|(?<![a-z])(per|pro|je|k?g))[\s_]*$/i.test(before);
    const isLoneLetter = word.length === 1 && !(word === "W" && /power|leistung|puissance|vermogen/i.test(text));
    // Initials and place names spell many units: GW, TJ, OF.
    const isWordLike = /^(o[cf]|[gt][wj]|[km]j|watt)$/i.test(word) && word !== "oC";
    return isRating || isDenominator || isLoneLetter || isWordLike || !parseUnit(word) ? [] : [word];
  });
  return found.filter(
    (word, index) => found.findIndex((other) => parseUnit(other)!.label === parseUnit(word)!.label) === index,
  );
}

const QUANTITIES: readonly (readonly [name: RegExp, fits: (unit: Unit) => boolean])[] = [
  [
    /volt|spannung|(?<![a-z])(current|amps?|soc|id|nr|no)(?![a-z])|percent|factor|status|qualit|flag|frequen|humid|speed|duration|number|nummer|cost|kosten|co2/i,
    () => false,
  ],
  [/temp/i, ({ kind }) => kind === "temperature"],
  [/price|preis|prijs|pris|prix|precio|prezzo/i, ({ kind }) => kind === "price"],
  [/irradia|strahlung|(?<![a-z])(ghi|dni|dhi)(?![a-z])/i, ({ kind }) => kind === "irradiance"],
  [
    /leistung|puissance|vermogen|potenza|potencia|peak|(?<![a-z])power(?! ?(consum|us))/i,
    ({ kind, perRow }) => kind === "power" && !perRow,
  ],
  [/energ|consum|verbrauch|usage|volume|load/i, ({ kind }) => kind === "power"],
];

/** Whether a unit that was written for a table as a whole can be that of a column of this name. */
export function suitsName(unit: Unit, name: string): boolean {
  return QUANTITIES.find(([pattern]) => pattern.test(name))?.[1](unit) ?? true;
}
