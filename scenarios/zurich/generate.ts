import { writeFileSync } from "node:fs";
import { syntheticYearCsv } from "./synthetic-year.ts";

writeFileSync(new URL("synthetic-year.csv", import.meta.url), syntheticYearCsv());
