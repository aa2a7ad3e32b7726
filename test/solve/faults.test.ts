import { readdirSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { expectationIn, expectScenarios } from "../support/cases.ts";
import { runWithWarnings } from "../support/studies.ts";

const folder = new URL("faults/", import.meta.url);
const studies = Object.fromEntries(
  readdirSync(folder).map((file) => [file, readFileSync(new URL(file, folder), "utf8")]),
);

const rows = (count, minutes, cells) =>
  Array.from({ length: count }, (_, row) => {
    const time = new Date(Date.UTC(2025, 0, 1, 0, row * minutes));
    return `${time.toISOString()},${cells(time.getUTCDate(), time.getUTCHours(), row)}`;
  }).join("\n");

const data = {
  "data/flat-year.csv": `load (kW)\n${"1000\n".repeat(8760)}`,
  "data/quarter.csv": `time,load (kW)\n${rows(96, 15, (_day, _hour, row) => (row === 48 ? 100 : 20))}`,
  // The base load peaks on each 3rd, and the heat on each 20th.
  "data/cold.csv": `time,base,heat\n${rows(8760, 60, (day, hour) =>
    hour !== 8 ? "10,30" : `${day === 3 ? 11 : 10},${day === 20 ? 90 : 30 + (day % 3)}`,
  )}`,
};

test.each(Object.keys(studies))("%s", async (file) => {
  const expected = expectationIn(studies[file]);
  const { scenarios, warnings } = await runWithWarnings({ extends: file }, { files: { ...studies, ...data } });
  expectScenarios(scenarios, expected);
  if (expected.warns)
    expect(warnings.filter((text) => expected.warns.every((word) => text.includes(word)))).toHaveLength(1);
  else expect(warnings).toEqual([]);
});
