import { DateTime } from "luxon";
import { loadSeries } from "../shared/series/load.ts";

const LARGEST_RATIO = 12;
const ROUNDS = 5;
const FIRST_YEAR = 2015;

/** Quarter hours as a German utility saves them: local time, semicolons, decimal commas and a title. */
function quarterHours(years: number): Uint8Array {
  const first = DateTime.fromObject({ year: FIRST_YEAR }, { zone: "Europe/Berlin" });
  const end = first.plus({ years }).toMillis();
  const lines = ["Lastgang", "Zeit;Bezug [kWh];Status"];
  for (let time = first; time.toMillis() < end; time = time.plus({ minutes: 15 })) {
    lines.push(`${time.toFormat("dd.MM.yyyy HH:mm")};${lines.length % 997},25;W`);
  }
  return Buffer.from(lines.join("\r\n"));
}

async function secondsToRead(bytes: Uint8Array): Promise<number> {
  const began = performance.now();
  const source = { file: "load.csv", column: "Bezug", year: FIRST_YEAR };
  const { steps, problems } = await loadSeries({ load: source }, 1, async () => bytes);
  if (steps !== 8760 || problems.length > 0) throw new Error(`The file was misread: ${problems[0]?.message}`);
  return (performance.now() - began) / 1000;
}

const files = [quarterHours(1), quarterHours(10)];
const times: number[][] = [[], []];
// The two take turns, so that a busy spell on the machine slows both.
for (let round = 0; round < ROUNDS; round++) {
  for (const [index, bytes] of files.entries()) times[index]!.push(await secondsToRead(bytes));
}
const [one = 0, ten = 0] = times.map((all) => all.sort((a, b) => a - b)[Math.floor(ROUNDS / 2)]!);
console.log(`one year of quarter hours   ${one.toFixed(2)} s`);
console.log(`ten years of quarter hours  ${ten.toFixed(2)} s`);
console.log(`ratio                       ${(ten / one).toFixed(1)} (at most ${LARGEST_RATIO})`);
process.exitCode = ten / one <= LARGEST_RATIO ? 0 : 1;
