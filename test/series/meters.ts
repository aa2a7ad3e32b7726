import { centralEuropean, count, HOUR, utc } from "./files.ts";

const DAY = 24 * HOUR;
const two = (number) => String(number).padStart(2, "0");
const dateOf = (wall) => utc(wall).slice(0, 10).split("-").reverse().join(".");
const timeOf = (wall) => utc(wall).slice(11);
const stampOf = (instant) => `${dateOf(centralEuropean(instant))} ${timeOf(centralEuropean(instant))}`;

/** A load's intervals, as `{ start, end, kWh }`, gathered by their local day. */
function daysOf(intervals) {
  const days = new Map();
  for (const each of intervals) {
    const day = Math.floor(centralEuropean(each.start) / DAY);
    days.set(day, [...(days.get(day) ?? []), each]);
  }
  return [...days.values()];
}

/** Each gives the header of the time, and a row's cells for it. */
const TIMES = {
  start: [["Time"], ({ start }) => [stampOf(start)]],
  end: [["Interval end"], ({ end }) => [stampOf(end)]],
  reading: [["Ablesezeitpunkt"], ({ end }) => [stampOf(end)]],
  fromTo: [["Datum", "von", "bis"], ({ start, end }) => [...stampOf(start).split(" "), timeOf(centralEuropean(end))]],
  range: [["Period"], ({ start, end }) => [`${stampOf(start)} to ${stampOf(end)}`]],
  hours: [["Date", "Hours"], (each) => [stampOf(each.start).slice(0, 10), rangeOf(each, " - ")]],
  word: [["Dato"], (each) => [`${stampOf(each.start).slice(0, 10)} Kl. ${rangeOf(each, "-")}`]],
  numbered: [["Date", "No"], ({ start }, index) => [stampOf(start).slice(0, 10), index + 1]],
};

function rangeOf({ start, end }, dash) {
  const wall = centralEuropean(start);
  return [wall, wall + end - start].map((each) => timeOf(each).slice(0, end - start === HOUR ? 2 : 5)).join(dash);
}

export const MIXES = {
  layout: ["plain", "long", "under", "beside", "twins", "total", "dayRows", "nem12", "greenButton", "entsoe"],
  time: Object.keys(TIMES),
  unit: ["header", "title", "above", "middle", "column", "cell"],
  ...Object.fromEntries(
    ["metadata", "dayTotals", "overlap", "severalFiles", "wattHours", "comma"].map((name) => [name, [false, true]]),
  ),
};

/** Writes one load in a mix of layouts. Gives the files, and the keys that a study needs for them. */
export function writeLoad(mix, intervals) {
  const days = daysOf(intervals);
  const write = { nem12, greenButton, entsoe }[mix.layout] ?? table;
  // A second download begins on the last day of the first, or on the day after.
  const cut = Math.ceil(days.length / 2);
  const downloads =
    mix.severalFiles || mix.overlap ? [days.slice(0, cut), days.slice(mix.overlap ? cut - 1 : cut)] : [days];
  const written = downloads.map((part) => write(mix, part, intervals));
  const texts = written.map(({ text }) => text);
  const files = mix.severalFiles || write !== table ? texts.toReversed() : [texts.join("\n")];
  return { files: { ...files }, keys: { file: Object.keys(files), ...written[0].keys } };
}

function table(mix, days, all) {
  const unit = mix.wattHours ? "Wh" : "kWh";
  const number = (kWh) =>
    mix.wattHours ? String(Math.round(kWh * 1000)) : kWh.toFixed(4).replace(".", mix.comma ? "," : ".");
  const cells = (kWh) =>
    mix.unit === "column" ? [number(kWh), unit] : [mix.unit === "cell" ? `${number(kWh)} ${unit}` : number(kWh)];
  const named = (name) => ({ header: `${name} [${unit}]`, middle: `${name} ${unit} (L1)` })[mix.unit] ?? name;
  const heads = (name) => (mix.unit === "column" ? [name, "Unit"] : [named(name)]);
  const [times, timeCells] = TIMES[mix.time];
  const other = (each) => each.kWh / 2 + 0.5;
  const rowsOf = (cellsOf, isTotalled = mix.dayTotals) =>
    days.flatMap((day) => [
      ...day.flatMap((each, index) => cellsOf(timeCells(each, index), each)),
      ...(isTotalled
        ? [["Total", ...times.slice(1).map(() => ""), ...cells(day.reduce((sum, { kWh }) => sum + kWh, 0))]]
        : []),
    ]);
  const plain = () => rowsOf((time, each) => [[...time, ...cells(each.kWh)]]);
  const title = [
    ...(mix.metadata
      ? [
          ["From", stampOf(days[0][0].start).slice(0, 10)],
          ["To", stampOf(days.at(-1)[0].start).slice(0, 10)],
          ["Meter", 4711],
        ]
      : []),
    ...({ title: [[`Meter values in ${unit}`], []], above: [[unit]] }[mix.unit] ?? []),
  ];
  const keys = { column: "Usage" };

  const layouts = {
    plain: () => [[...times, ...heads("Usage")], ...plain()],
    long: () => {
      keys.where = { Flow: "import" };
      const tariff = (each) => (each.kWh > 1 ? "day" : "night");
      const both = (time, each) => [
        [...time, `Import ${tariff(each)}`, ...cells(each.kWh)],
        [...time, "Export", ...cells(other(each))],
      ];
      return [[...times, "Flow", ...heads("Usage")], ...rowsOf(both, false)];
    },
    under: () => [
      [...times, ...heads("Feed")],
      ...rowsOf((time, each) => [[...time, ...cells(other(each))]]),
      [],
      [...times, ...heads("Usage")],
      ...plain(),
    ],
    beside: () => {
      const left = days
        .flat()
        .slice(5)
        .map((each) => [`${utc(each.start + HOUR)}Z`, 7]);
      const right = rowsOf((time, each) => [[...time, ...cells(each.kWh)]], false);
      return [
        ["Time", "Air", "", ...times, ...heads("Usage")],
        ...right.map((row, index) => [...(left[index] ?? ["", ""]), "", ...row]),
      ];
    },
    twins: () => {
      keys.column = "Usage #2";
      return [
        [...times, ...heads("Usage"), ...heads("Usage")],
        ...rowsOf((time, each) => [[...time, ...cells(other(each)), ...cells(each.kWh)]]),
      ];
    },
    total: () => {
      const upTo = (instant) => all.reduce((sum, { end, kWh }) => (end <= instant ? sum + kWh : sum), 5000);
      const instants = [days[0][0].start, ...days.flat().map(({ end }) => end)];
      return [["Time", ...heads("Usage")], ...instants.map((instant) => [stampOf(instant), ...cells(upTo(instant))])];
    },
    dayRows: () => {
      keys.column = "value";
      const length = all[0].end - all[0].start;
      const suffix = ["header", "middle"].includes(mix.unit) ? ` ${unit}` : "";
      const label = (index) =>
        mix.time === "numbered"
          ? index + 1
          : `${two(Math.floor((index * length) / HOUR))}:${two(((index * length) % HOUR) / 60_000)}`;
      const beside = mix.unit === "column" ? [unit] : [];
      const rows = days.map((day) => [
        stampOf(day[0].start).slice(0, 10),
        ...beside,
        ...day.map(({ kWh }) => cells(kWh)[0]),
      ]);
      return [
        ["Day", ...beside.map(() => "Unit"), ...count(DAY / length).map((index) => label(index) + suffix)],
        ...rows,
      ];
    },
  };
  const rows = [...title, ...layouts[mix.layout]()];
  return { text: rows.map((row) => row.join(";")).join("\n"), keys };
}

/** NEM12 has whole days of UTC+10, so those at the ends are filled up with intervals that have no reading. */
function nem12(_, days) {
  const intervals = days.flat();
  const length = intervals[0].end - intervals[0].start;
  const byStart = new Map(intervals.map(({ start, kWh }) => [start, kWh]));
  const lines = ["100,NEM12,202501010000,A,B", `200,0000000000,E1,E1,E1,,1,KWH,${length / 60_000},`];
  for (
    let day = Math.floor((intervals[0].start + 10 * HOUR) / DAY) * DAY;
    day - 10 * HOUR < intervals.at(-1).end;
    day += DAY
  ) {
    const values = count(DAY / length).map((index) => byStart.get(day - 10 * HOUR + index * length));
    lines.push(`300,${utc(day).slice(0, 10).replaceAll("-", "")},${values.map((value) => value ?? 0)},V,,,,`);
    lines.push(...values.map((value, index) => `400,${index + 1},${index + 1},${value === undefined ? "N" : "A"},,`));
  }
  return { text: [...lines, "900"].join("\n"), keys: { column: "E1", fill: 0 } };
}

export const espiReading = ({ start, end, value }) =>
  `<IntervalReading><timePeriod><duration>${(end - start) / 1000}</duration><start>${start / 1000}</start></timePeriod><value>${value}</value></IntervalReading>`;

export const espiEntry = (content, links = {}) =>
  `<entry>${Object.entries(links)
    .flatMap(([rel, all]) => [all].flat().map((href) => `<link rel="${rel}" href="${href}"/>`))
    .join("")}<content>${content}</content></entry>`;

export const espiFeed = (entries) =>
  `<?xml version="1.0"?>\n<feed xmlns="http://www.w3.org/2005/Atom" xmlns:espi="http://naesb.org/espi">\n${entries.join("\n")}\n</feed>`;

function greenButton(_, days) {
  const type =
    "<ReadingType><flowDirection>1</flowDirection><powerOfTenMultiplier>-1</powerOfTenMultiplier><uom>72</uom></ReadingType>";
  const blocks = days.map(
    (day) =>
      `<IntervalBlock>${day.map((each) => espiReading({ ...each, value: Math.round(each.kWh * 10_000) })).join("\n")}</IntervalBlock>`,
  );
  return { text: espiFeed([type, ...blocks].map((content) => espiEntry(content))), keys: { column: "import" } };
}

export const marketDocument = (series) =>
  `<?xml version="1.0"?>\n<GL_MarketDocument xmlns="urn:iec62325.351:tc57wg16:451-6">\n${series.join("\n")}\n</GL_MarketDocument>`;

/** A curve of `values`, in which those that are undefined have no point. */
export function timeSeries(fields, start, minutes, values, field = "quantity") {
  const points = values.map((value, index) =>
    value === undefined ? "" : `<Point><position>${index + 1}</position><${field}>${value}</${field}></Point>\n`,
  );
  const interval = `<timeInterval><start>${utc(start)}Z</start><end>${utc(start + values.length * minutes * 60_000)}Z</end></timeInterval>`;
  const head = Object.entries(fields).map(([name, text]) => `<${name}>${text}</${name}>`);
  return `<TimeSeries>${head.join("")}<Period>${interval}<resolution>PT${minutes}M</resolution>${points.join("")}</Period></TimeSeries>`;
}

function entsoe(_, days) {
  const series = days.map((day) => {
    const length = day[0].end - day[0].start;
    const values = day.map(({ kWh }, index) =>
      kWh === day[index - 1]?.kWh ? undefined : ((kWh * HOUR) / length / 1000).toFixed(9),
    );
    return timeSeries({ "quantity_Measure_Unit.name": "MAW", curveType: "A03" }, day[0].start, length / 60_000, values);
  });
  return { text: marketDocument(series), keys: { column: "quantity" } };
}
