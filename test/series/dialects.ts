import iconv from "iconv-lite";
import { centralEuropean, HOUR, utc } from "./files.ts";
import { workbook } from "./workbooks.ts";

const MONTHS = "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec".split(" ");

/** Each writes an instant on Central Europe's clock, as one cell or two. */
const DATES = {
  iso: ({ y, m, d, time }) => [`${y}-${m}-${d} ${time}:00`],
  offset: ({ y, m, d, time, ahead }) => [`${y}-${m}-${d}T${time}+0${ahead}:00`],
  dotted: ({ y, m, d, time }) => [`${d}.${m}.${y} ${time}`],
  dayFirst: ({ y, m, d, time }) => [`${d}/${m}/${y.slice(2)} ${time}`],
  monthFirst: ({ y, m, d, time }) => [`${+m}/${+d}/${y} ${time}`],
  twelveHour: ({ y, m, d, time, hour }) => [
    `${m}/${d}/${y} ${hour % 12 || 12}${time.slice(2)} ${hour < 12 ? "AM" : "PM"}`,
  ],
  named: ({ y, m, d, time }) => [`${d}-${MONTHS[m - 1]}-${y} ${time}`],
  twoColumns: ({ y, m, d, time }) => [`${d}.${m}.${y}`, time],
  serial: ({ wall }) => [Number((wall / (24 * HOUR) + 25_569).toFixed(6))],
  epoch: ({ instant }) => [instant / 1000],
};

const ENCODINGS = {
  utf8: (text) => Buffer.from(text),
  marked: (text) => Buffer.from(`\uFEFF${text}`),
  utf16: (text) => iconv.encode(text, "utf-16le", { addBOM: true }),
  utf16be: (text) => iconv.encode(text, "utf-16be"),
  windows: (text) => iconv.encode(text, "windows-1252"),
};

/** The ways in which a file may differ. The first choice of each is the plain one. */
export const CHOICES = {
  encoding: [...Object.keys(ENCODINGS), "xlsx"],
  dates: Object.keys(DATES),
  delimiter: [",", ";", "\t"],
  numbers: [".", ",", ",.", ".,", "'.", "\u00a0,"],
  lineEnd: ["\n", "\r\n", "\r"],
  ...Object.fromEntries(
    ["title", "unitRow", "footer", "emptyRows", "capitals", "newestFirst", "quoteAll"].map((name) => [
      name,
      [false, true],
    ]),
  ),
};

export const PLAIN = Object.fromEntries(Object.entries(CHOICES).map(([name, choices]) => [name, choices[0]]));

/** A file whose column "Price" holds `prices` in €/MWh, from the instant `start`. */
export function writePrices(dialect, start, step, prices) {
  const stamp = (instant) => {
    const wall = centralEuropean(instant);
    const [y, m, d, time] = utc(wall).split(/[-T]/);
    if (dialect.encoding === "xlsx" && dialect.dates === "iso") return [new Date(wall)];
    return DATES[dialect.dates]({
      y,
      m,
      d,
      time,
      hour: +time.slice(0, 2),
      wall,
      instant,
      ahead: (wall - instant) / HOUR,
    });
  };
  const data = prices.map((price, row) => [...stamp(start + row * step), price]);
  const times = data[0].length === 3 ? ["Date", "Time"] : ["Time"];
  const blanks = times.map(() => "");
  const header = dialect.unitRow
    ? [
        [...times, "Price"],
        [...blanks, "€/MWh"],
      ]
    : [[...times, "Price [€/MWh]"]];
  if (dialect.newestFirst) data.reverse();
  if (dialect.emptyRows) data.splice(2, 0, [], [...blanks, ""]);
  const rows = [
    ...(dialect.title ? [["Börse Zürich, day ahead"], ["Exported", "2025-01-15"], ["Meter", 4711], []] : []),
    ...header.map((row) => row.map((cell) => (dialect.capitals ? cell.toUpperCase() : cell))),
    ...data,
    ...(dialect.footer ? [["Total", ...blanks.slice(1), 123_456], [], ["© the exchange; no warranty"]] : []),
  ];
  if (dialect.encoding === "xlsx") return workbook({ Prices: rows });

  const [mark, grouping = ""] = [...dialect.numbers].reverse();
  const write = (cell, isPrice) => {
    if (typeof cell !== "number") return cell;
    const [whole, fraction] = (isPrice ? cell.toFixed(2) : String(cell)).split(".");
    return (isPrice ? whole.replace(/\B(?=(\d{3})+$)/g, grouping) : whole) + (fraction ? mark + fraction : "");
  };
  const quote = (text) => (dialect.quoteAll || text.includes(dialect.delimiter) ? `"${text}"` : text);
  const lines = rows.map((row) =>
    row.map((cell, column) => quote(write(cell, column === times.length))).join(dialect.delimiter),
  );
  return ENCODINGS[dialect.encoding](lines.join(dialect.lineEnd));
}
