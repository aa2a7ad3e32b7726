import { campusYear } from "../scenarios/campus/synthetic-year.ts";
import { districtYear } from "../scenarios/district/synthetic-year.ts";
import { seasonDays } from "../scenarios/house/season-days.ts";
import { solarHeatYear } from "../scenarios/solar-heat/synthetic-year.ts";
import { lectureWeek } from "../scenarios/week/synthetic-week.ts";
import { syntheticYearCsv } from "../scenarios/zurich/synthetic-year.ts";
import { commandsPage } from "./commands.ts";
import { referencePage } from "./reference.ts";
import { studyJsonSchema, summaryJsonSchema } from "./schemas.ts";

const asJson = (make: () => unknown) => (): string => `${JSON.stringify(make(), null, 2)}\n`;

/** The files that are kept in the repository but written by code, with what writes each. */
export const GENERATED: Record<string, () => string> = {
  "docs/reference/commands.md": commandsPage,
  "docs/reference/study-keys.md": referencePage,
  "schemas/study.schema.json": asJson(studyJsonSchema),
  "schemas/summary.schema.json": asJson(summaryJsonSchema),
  "scenarios/campus/synthetic-year.csv": campusYear,
  "scenarios/district/synthetic-year.csv": districtYear,
  "scenarios/house/season-days.csv": seasonDays,
  "scenarios/solar-heat/synthetic-year.csv": solarHeatYear,
  "scenarios/week/synthetic-week.csv": lectureWeek,
  "scenarios/zurich/synthetic-year.csv": syntheticYearCsv,
};
