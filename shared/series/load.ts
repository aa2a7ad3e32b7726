import { parse } from "csv-parse/sync";
import { decodeText } from "./text.ts";
import type { FileSeries, LoadedSeries, ReadFile, SeriesProblem, SeriesSet, SeriesSource } from "./types.ts";

/** Reads every series and puts them on one time axis. Bad input comes back as `problems`, all at once. */
export async function loadSeries(
  sources: Readonly<Record<string, SeriesSource>>,
  stepHours: number,
  readFile: ReadFile,
): Promise<SeriesSet> {
  const tables = new Map<string, Promise<string[][]>>();
  const readColumn = async ({ file, column }: FileSeries): Promise<Float64Array> => {
    if (!tables.has(file))
      tables.set(
        file,
        readFile(file).then((bytes) => parse(decodeText(bytes))),
      );
    const [header = [], ...rows] = await tables.get(file)!;
    const index = header.indexOf(column);
    if (index < 0) throw new Error(`${file} has no column "${column}"`);
    const values = Float64Array.from(rows, (row) => Number(row[index] || Number.NaN));
    if (values.some(Number.isNaN)) throw new Error(`"${column}" has cells that are not numbers`);
    const perStep = [8760, 8784].includes(values.length) ? stepHours : 1;
    return Float64Array.from(
      { length: values.length / perStep },
      (_, step) => values.subarray(step * perStep, (step + 1) * perStep).reduce((sum, value) => sum + value) / perStep,
    );
  };

  const series = new Map<string, LoadedSeries>();
  const problems: SeriesProblem[] = [];
  let steps = 0;
  for (const [name, source] of Object.entries(sources)) {
    try {
      const values = "file" in source ? await readColumn(source) : Float64Array.from(source);
      steps ||= values.length;
      if (values.length !== steps) throw new Error(`has ${values.length} steps, but the horizon has ${steps}`);
      series.set(name, { values, notes: [], filledHours: 0 });
    } catch (error) {
      problems.push({ series: name, message: (error as Error).message });
    }
  }
  return { steps, series, problems, warnings: [] };
}
