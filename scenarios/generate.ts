// Writes the examples' synthetic series again: npx tsx scenarios/generate.ts
import { writeFileSync } from "node:fs";
import { districtYear } from "./district/synthetic-year.ts";
import { seasonDays } from "./house/season-days.ts";
import { solarHeatYear } from "./solar-heat/synthetic-year.ts";
import { lectureWeek } from "./week/synthetic-week.ts";

const files = {
  "district/synthetic-year.csv": districtYear,
  "house/season-days.csv": seasonDays,
  "solar-heat/synthetic-year.csv": solarHeatYear,
  "week/synthetic-week.csv": lectureWeek,
};

for (const [file, text] of Object.entries(files)) writeFileSync(new URL(file, import.meta.url), text());
