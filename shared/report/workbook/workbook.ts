import { appraised, baselineOf } from "../page/economics.ts";
import { landmarksOf } from "../page/landmarks.ts";
import type { Sweep } from "../page/sweep.ts";
import { billSheet, cashFlowSheet, costsSheet, monthsSheet } from "./design-sheets.ts";
import { type Sheet, writeWorkbook } from "./sheet.ts";
import { frontsSheet, MOST_CELLS, scenariosSheet } from "./sweep-sheets.ts";

type Note = readonly [topic: string, text: string];

/** The whole sweep, and the design that the report opens on. The first sheet says what is in it, and what is not. */
export async function resultsWorkbook(sweep: Sweep, mostCells = MOST_CELLS): Promise<Uint8Array> {
  const { name, runId, stopped } = sweep.summary;
  const listings = [scenariosSheet(sweep, mostCells), frontsSheet(sweep, mostCells)].filter(
    (each) => each !== undefined,
  );
  const chosen = landmarksOf(sweep)?.chosen;
  const design = chosen === undefined ? { sheets: [], notes: [] } : await aboutDesign(sweep, chosen);
  const notes: Note[] = [
    ["study", name],
    ["run", runId],
    ...(stopped === undefined ? [] : [["warning", `These results are partial: ${stopped}.`] as const]),
    ...design.notes,
    ...listings.flatMap(({ leftOut }) => leftOut.map((text) => ["left out", text] as const)),
  ];
  return writeWorkbook([aboutSheet(notes), ...listings.map(({ sheet }) => sheet), ...design.sheets]);
}

/** For when the results cannot be read. */
export function workbookSaying(reason: string): Promise<Uint8Array> {
  return writeWorkbook([aboutSheet([["warning", reason]])]);
}

function aboutSheet(rows: readonly Note[]): Sheet {
  return { name: "About", columns: [{ name: "about" }, { name: "this workbook" }], rows };
}

async function aboutDesign(sweep: Sweep, index: number): Promise<{ sheets: Sheet[]; notes: Note[] }> {
  const design = sweep.designAt(index)!;
  const economics = appraised(design.economics);
  const monthly = (await sweep.run.dispatchOf(index))?.monthly;
  const sheets = [
    costsSheet(sweep, design),
    billSheet(sweep, design),
    monthly && monthsSheet(sweep, monthly),
    economics && cashFlowSheet(sweep, economics),
  ];
  const notes: (Note | false | undefined)[] = [
    ["chosen design", `${sweep.describe(index) || "the only one"}, with the id ${design.id}`],
    economics && ["baseline", baselineOf(economics, sweep.names)],
    !monthly && ["left out", "There is no monthly energy, since the study's steps do not tell the months apart."],
    !economics && [
      "left out",
      `There is no cash flow, since ${design.economics?.message ?? "the study has no economics."}`,
    ],
  ];
  return {
    sheets: sheets.filter((sheet) => sheet !== undefined),
    notes: notes.filter((note) => typeof note === "object"),
  };
}
