// Writes the examples' synthetic series again: npx tsx scenarios/generate.ts
import { writeFileSync } from "node:fs";
import { districtYear } from "./district/synthetic-year.ts";

const files = {
  "district/synthetic-year.csv": districtYear,
};

for (const [file, text] of Object.entries(files)) writeFileSync(new URL(file, import.meta.url), text());
