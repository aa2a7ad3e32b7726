import iconv from "iconv-lite";
import { DateTime } from "luxon";
import { count } from "../files.ts";

/** A made-up load in kW, by the interval's number. */
const power = (index) => 0.4 + 0.04 * ((index * 7) % 31);
const comma = (number) => number.toFixed(3).replace(".", ",");

/** Each interval of some local days, with its start and end on that clock. */
function intervals(zone, date, minutes, days = 3) {
  const first = DateTime.fromISO(date, { zone, locale: "en-US" });
  return count(first.plus({ days }).diff(first).as("minutes") / minutes).map((index) => ({
    index,
    start: first.plus({ minutes: index * minutes }),
    end: first.plus({ minutes: (index + 1) * minutes }),
    kW: power(index),
    kWh: (power(index) * minutes) / 60,
  }));
}

const layout = (name, [zone, date, minutes], keys, write, remedy) => {
  const all = intervals(zone, date, minutes);
  const lines = write(all);
  return { name, keys, remedy, minutes, all, content: Array.isArray(lines) ? lines.flat(2).join("\r\n") : lines };
};
const hourOfDay = ({ start }) => start.diff(start.startOf("day")).as("hours") + 1;

/**
 * Made-up files in the documented layouts of utilities and inverters, most across a clock change. `keys` are what a
 * user would write at first, and `remedy` what the refusal or warning then asks for.
 */
export const EXPORTS = [
  layout(
    "ESB Networks",
    ["Europe/Dublin", "2024-10-26", 30],
    { column: "Read Value" },
    (all) => [
      "MPRN,Meter Serial Number,Read Value,Read Type,Read Date and End Time",
      all.toReversed().map(({ kW, end }) =>
        [
          [kW, "Import"],
          [0, "Export"],
        ].map(
          ([value, way]) =>
            `10000000000,000000000000000001,${value.toFixed(3)},Active ${way} Interval (kW),${end.toFormat("dd-MM-yyyy HH:mm")}`,
        ),
      ),
    ],
    { where: { "Read Type": "Active Import" } },
  ),
  layout("Enedis", ["Europe/Paris", "2024-10-26", 30], { column: "Valeur" }, (all) => [
    "Identifiant PRM;Type de donnees;Date de debut;Date de fin;Grandeur physique;Grandeur metier;Etape metier;Unite;Pas en minutes",
    "00000000000000;Courbe de charge;26/10/2024;29/10/2024;Energie active;Consommation;Comptage Brut;W;",
    "Horodate;Valeur",
    all.map(({ kW, end }) => `${end.toISO({ suppressMilliseconds: true })};${Math.round(kW * 1000)}`),
  ]),
  layout(
    "EDF",
    ["Europe/Paris", "2025-01-13", 30],
    { column: "Puissance atteinte", timezone: "Europe/Paris" },
    (all) => [
      "",
      "Récapitulatif de mes puissances atteintes en W",
      "Date et heure de relève par le distributeur;Puissance atteinte (W);Nature de la donnée",
      all
        .toReversed()
        .map(({ kW, start, end }) => [
          ...(end.day === start.day ? [] : [`${start.toFormat("dd/MM/yyyy")};;`]),
          `${end.toFormat("HH:mm:ss")};${Math.round(kW * 1000)};Réelle`,
        ]),
    ],
  ),
  layout(
    "Smart Meter Texas",
    ["America/Chicago", "2024-11-02", 15],
    { column: "USAGE_KWH" },
    (all) => [
      "ESIID,USAGE_DATE,REVISION_DATE,USAGE_START_TIME,USAGE_END_TIME,USAGE_KWH,ESTIMATED_ACTUAL,CONSUMPTION_SURPLUSGENERATION",
      ["Consumption", "Surplus Generation"].map((way, other) =>
        all.map(
          ({ kWh, start, end }) =>
            `'1000,${start.toFormat("MM/dd/yyyy")},${start.plus({ days: 1 }).toFormat("MM/dd/yyyy")} 07:40:29, ${start.toFormat("HH:mm")}, ${end.toFormat("HH:mm")},${(other ? 0 : kWh).toFixed(3)},A,${way}`,
        ),
      ),
    ],
    { dateOrder: "monthFirst", where: { CONSUMPTION_SURPLUSGENERATION: "Consumption" }, timezone: "America/Chicago" },
  ),
  layout(
    "SDG&E",
    ["America/Los_Angeles", "2024-11-02", 15],
    { column: "Consumption" },
    (all) => [
      "Name,A CUSTOMER",
      "Account Number,0000000000",
      "Title,CSV Export Electric Meter(s)",
      "Resource,Electric",
      "Meter Number,00000000",
      "Interval UOM,Minute(s)",
      "Reading Start,11/2/2024 00:00",
      "Reading End,11/4/2024 23:45",
      "Total Duration,3 Days",
      "Total Usage,72.5",
      "UOM,kWh",
      "Meter Number,Date,Start Time,Duration,Consumption,Generation,Net",
      all.map(
        ({ kWh, start }) =>
          `"00000000","${start.toFormat("M/d/yyyy")}","${start.toFormat("h:mm a")}","15","${kWh.toFixed(4)}","","${kWh.toFixed(4)}"`,
      ),
    ],
    { timezone: "America/Los_Angeles" },
  ),
  layout(
    "PG&E",
    ["America/Los_Angeles", "2025-03-08", 15],
    { column: "IMPORT" },
    (all) => [
      "Name,A CUSTOMER",
      'Address,"1 A STREET, A TOWN"',
      "Account Number,0000000000",
      "Service,Service 1",
      "",
      "TYPE,DATE,START TIME,END TIME,IMPORT (kWh),EXPORT (kWh),COST,NOTES",
      all.map(
        ({ kWh, start }) =>
          `Electric usage,${start.toFormat("yyyy-MM-dd,HH:mm")},${start.plus({ minutes: 14 }).toFormat("HH:mm")},${kWh.toFixed(2)},0.00,$0.03,`,
      ),
    ],
    { timezone: "America/Los_Angeles" },
  ),
  layout("Datadis", ["Europe/Madrid", "2024-10-26", 60], { column: "Consumo" }, (all) => [
    "CUPS;Fecha;Hora;Consumo_kWh;Metodo_obtencion",
    all.map(
      (each) =>
        `ES0000000000000000AA;${each.start.toFormat("yyyy/MM/dd")};${String(hourOfDay(each)).padStart(2, "0")}:00;${comma(each.kWh)};Real`,
    ),
  ]),
  layout("Fingrid Datahub", ["Europe/Helsinki", "2024-10-26", 15], { column: "Määrä" }, (all) => [
    "Mittauspisteen tunnus;Tuotteen tyyppi;Resoluutio;Yksikkötyyppi;Lukeman tyyppi;Alkuaika;Määrä;Laatu",
    all.map(
      ({ kWh, start }) =>
        `643000000000000000;8716867000030;PT15M;kWh;BN01;${start.toUTC().toISO({ suppressMilliseconds: true })};${comma(kWh)}000;OK`,
    ),
  ]),
  layout(
    "Tauron",
    ["Europe/Warsaw", "2025-01-13", 60],
    { column: "Wartość", timezone: "Europe/Warsaw" },
    (all) => [
      "Data; Strefa; Wartość kWh;Rodzaj;",
      ["pobór", "oddanie"].map((way, other) =>
        all.map(
          (each) =>
            `${each.start.toISODate()} ${hourOfDay(each)}:00;T${each.start.hour < 6 ? 2 : 1};${comma(other ? 0 : each.kWh)};${way};`,
        ),
      ),
    ],
    { where: { Rodzaj: "pobór" } },
  ),
  layout("SMA Sunny Explorer", ["Europe/Berlin", "2025-03-29", 5], { column: "Gesamtertrag" }, (all) => {
    let total = 7510;
    const row = (time, kW) =>
      `${time.toFormat("dd.MM.yyyy HH:mm:ss")};${total.toFixed(6).replace(".", ",")};${comma(kW)}`;
    return [
      "sep=;",
      "Version CSV1|Tool SE|Linebreaks CR/LF|Delimiter semicolon|Decimalpoint comma|Precision 3",
      "",
      ";SN: 2100000000;SN: 2100000000",
      ";SB 4000TL-20;SB 4000TL-20",
      ";2100000000;2100000000",
      ";Gesamtertrag;Leistung",
      ";Counter;Analog",
      "dd.MM.yyyy HH:mm:ss;kWh;kW",
      row(all[0].start, 0),
      all.map(({ kW, kWh, end }) => {
        total += kWh;
        return row(end, kW);
      }),
    ];
  }),
  layout(
    "Fronius Solar.web",
    ["Europe/Vienna", "2024-10-26", 15],
    { column: "Energie vom Netz bezogen" },
    (all) => [
      "Datum und Uhrzeit;Energie ins Netz eingespeist | PowerMeter;Energie vom Netz bezogen | PowerMeter",
      "[dd.MM.yyyy HH:mm];[Wh];[Wh]",
      all.map(({ kWh, start }) => `${start.toFormat("dd.MM.yyyy HH:mm")};0;${Math.round(kWh * 1000)}`),
    ],
    { column: "Energie vom Netz bezogen | PowerMeter" },
  ),
  layout(
    "Solar-Log",
    ["Europe/Berlin", "2025-01-13", 5],
    { column: "Pac", timezone: "Europe/Berlin" },
    (all) => [
      "#Date;Time;INV;Pac;DaySum;Status;Error;INV;Pac;DaySum;Status;Error",
      all
        .toReversed()
        .map(
          ({ kW, start, index }) =>
            `${start.toFormat("dd/MM/yy;h:mm:ss a")};1;${Math.round(kW * 1000)};${index % 288};7;0;2;5;0;7;0`,
        ),
    ],
    { unit: "W" },
  ),
  layout("Enphase Enlighten", ["America/Denver", "2024-11-02", 15], { column: "Energy Produced" }, (all) => [
    "Date/Time,Energy Produced (Wh)",
    all.map(({ kWh, start }) => `${start.toFormat("yyyy-MM-dd HH:mm:ss ZZZ")},${Math.round(kWh * 1000)}`),
    'Total,"72,500"',
  ]),
  layout("TEPCO", ["Asia/Tokyo", "2025-01-13", 60], { column: "実績", timezone: "Asia/Tokyo" }, (all) =>
    iconv.encode(
      [
        "2025/1/16 5:40 UPDATE",
        "",
        "DATE,TIME,実績(万kW)",
        ...all.map(({ kW, start }) => `${start.toFormat("yyyy/M/d,H:mm")},${(kW / 10_000).toFixed(7)}`),
      ].join("\r\n"),
      "shift_jis",
    ),
  ),
];
