import { readFileSync, writeFileSync } from "node:fs";
import { costPicture } from "../shared/report/picture.ts";
import { summarySchema } from "../shared/sweep/summary.ts";

const [from, to = "docs/front.svg"] = process.argv.slice(2);
if (from === undefined) {
  process.stderr.write("usage: tsx scripts/readme-picture.ts SUMMARY.json [PICTURE.svg]\n");
  process.exit(2);
}
writeFileSync(to, costPicture(summarySchema.parse(JSON.parse(readFileSync(from, "utf8")))));
