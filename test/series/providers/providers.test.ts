import { expect, it } from "vitest";
import { readOne, utc } from "../files.ts";

const epw = (rows) =>
  [
    "LOCATION,Town,-,CHE,made up,0,47.0,8.0,1.0,500",
    "DATA PERIODS,1,1,Data,Sunday,1/1,12/31",
    ...rows.map(
      ([hour, minute, ghi]) => `2019,6,1,${hour},${minute},?9,12.5,5,50,99000,0,0,300,${ghi},0,0,0,0,0,0,0,1,5,5,9,9`,
    ),
  ].join("\n");
const pvgis = (slope) =>
  `Latitude (decimal degrees):\t47.0\nSlope: ${slope} deg.\ntime,Gb(i),Gd(i),Gr(i),T2m\n20190601:1010,100,100,0,9\n20190601:1110,300,100,0,9\n\nPVGIS (c)`;

// Every file holds 200 and then 400 W/m² from 10:00 UTC on 1 June.
it.each([
  [
    "EPW",
    epw([
      [12, 60, 200],
      [13, 60, 400],
    ]),
  ],
  [
    "EPW in half hours",
    epw([
      [12, 30, 50],
      [12, 60, 150],
      [13, 30, 200],
      [13, 60, 200],
    ]),
  ],
  ["PVGIS", pvgis(0)],
  [
    "TMY3",
    '1,"TOWN",NC,-5.0,36.1,-79.9,273\nDate (MM/DD/YYYY),Time (HH:MM),ETR (W/m^2),GHI (W/m^2),GHI source\n06/01/2019,06:00,0,200,1\n06/01/2019,07:00,0,400,1',
  ],
  [
    "NSRDB",
    "Source,Location ID,Time Zone,Local Time Zone,GHI Units\nNSRDB,1,0,-6,w/m2\nYear,Month,Day,Hour,Minute,GHI\n2019,6,1,10,30,200\n2019,6,1,11,30,400",
  ],
  [
    "a test reference year",
    "Art des TRY : mittleres Jahr\n\nRW HW MM DD HH t B D\n***\n1 2 6 1 12 9.5 150 50\n1 2 6 1 13 9.5 300 100",
  ],
  [
    "Renewables.ninja",
    "# Renewables.ninja Weather\n# Units: time in UTC, swgdn in W/m²\ntime,local_time,swgdn\n2019-06-01 10:00,2019-06-01 12:00,200\n2019-06-01 11:00,2019-06-01 13:00,400",
  ],
  [
    "Open-Meteo",
    "latitude,longitude,utc_offset_seconds,timezone\n47,8,7200,Europe/Berlin\n\ntime,shortwave_radiation (W/m²)\n2019-06-01T13:00,200\n2019-06-01T14:00,400",
  ],
])("%s answers to ghi on its own clock", async (_, text) => {
  const read = await readOne(text, { column: "ghi" });
  expect(read).toMatchObject({ problems: [], values: [expect.closeTo(0.2), expect.closeTo(0.4)] });
  expect(utc(read.start.epochMs).slice(5)).toBe("06-01T10:00");
});

it("takes EPW's own code for a gap", async () => {
  const { problem } = await readOne(
    epw([
      [12, 0, 200],
      [13, 0, 9999],
    ]),
    { column: "ghi" },
  );
  expect(problem).toMatchObject({ key: "fill", at: { line: 4, column: 14 } });
});

it("does not pass a tilted plane's sun off as horizontal", async () => {
  expect((await readOne(pvgis(35), { column: "ghi" })).problem.message).toContain("tilted");
});

it("takes the first of ENTSO-E's two auctions", async () => {
  const row = (hour, sequence, price) =>
    `01/05/2024 0${hour}:00:00 - 01/05/2024 0${hour + 1}:00:00,BZN|AT,Sequence ${sequence},${price}`;
  const rows = [row(0, 1, 1000), row(0, 2, 7), row(1, 1, 2000), row(1, 2, 7)];
  expect((await readOne(["MTU (CET/CEST),Area,Sequence,x (EUR/MWh)", ...rows].join("\n"))).values).toEqual([1, 2]);
});

it("knows SMARD's thousands points and its clock", async () => {
  const read = await readOne(
    "Datum;Anfang;Ende;x [MWh] Originalauflösungen\n01.07.2020;00:00;01:00;1.234\n01.07.2020;01:00;02:00;987",
  );
  expect(read).toMatchObject({ values: [1_234_000, 987_000], start: { epochMs: Date.UTC(2020, 5, 30, 22) } });
});
