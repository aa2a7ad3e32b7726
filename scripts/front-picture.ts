// Draws the fronts in docs/how-to/fronts.md from the results of `npm start`.
import { readFileSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { ResultsFolder } from "../shared/local/folder.ts";
import { StoredRun } from "../shared/report/run.ts";
import { decodeDocument } from "../shared/sweep/records/documents.ts";
import { summarySchema } from "../shared/sweep/records/summary.ts";
import { costPicture } from "./picture.ts";

const [from, to = "docs/images/front.svg"] = process.argv.slice(2);
if (from === undefined) {
  process.stderr.write("usage: tsx scripts/front-picture.ts RESULTS/summary.json [PICTURE.svg]\n");
  process.exit(2);
}
const summary = decodeDocument(from, readFileSync(from), summarySchema);
writeFileSync(to, await costPicture(await StoredRun.open(new ResultsFolder(dirname(from)).store, summary)));
