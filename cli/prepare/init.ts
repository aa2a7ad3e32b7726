import { existsSync, mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join, relative, resolve, sep } from "node:path";
import { didYouMean } from "../../shared/schema/problems.ts";
import { UsageError } from "../exit.ts";
import { PACKAGE } from "../package-root.ts";

/** By folder in `scenarios`: what it is, and the study to run first. */
const EXAMPLES = new Map<string, { about: string; first?: string }>([
  ["starter", { about: "a school's heat and power, in one commented file that solves in seconds" }],
  ["campus", { about: "a college with a real tariff, a budget, a rule on own supply and a fleet to charge" }],
  ["zurich", { about: "a neighbourhood with 14 technologies and seasonal storage", first: "start.yaml" }],
  ["house", { about: "a house with cooling, on the grid and off it" }],
  ["week", { about: "fixed plant, run for a week at least cost and at least CO2" }],
  ["solar-heat", { about: "collectors and a seasonal tank whose prices fall with size" }],
  ["district", { about: "sites, streets, and heat and power networks", first: "six-sites.yaml" }],
  ["nightly", { about: "a dairy's heat, to be rerun on each day's prices" }],
]);

export function initCommand(example: string | undefined, dir: string | undefined, options: { list?: boolean }): number {
  if (example === undefined || options.list) {
    const lines = [...EXAMPLES].map(([name, { about }]) => `  ${name.padEnd(12)}${about}\n`);
    process.stdout.write(`Examples, for hubsweep init EXAMPLE [DIR]:\n${lines.join("")}`);
    process.stdout.write("From your own files: hubsweep init --weather FILE --load FILE\n");
    if (options.list) return 0;
    process.stdout.write("\n");
  }
  const name = example ?? "starter";
  const entry = EXAMPLES.get(name);
  if (!entry) throw new UsageError(`there is no example "${name}"${didYouMean(name, EXAMPLES.keys())}`);
  const target = dir ?? example ?? ".";
  if (existsSync(target) && !statSync(target).isDirectory()) throw new UsageError(`${target} is not a folder`);

  const files = filesOf(name, target);
  const fresh = files.filter(({ path }) => !existsSync(path));
  const inTheWay = files.filter((file) => !fresh.includes(file) && !holds(file.path, file.text));
  if (inTheWay.length > 0) {
    const paths = inTheWay.map(({ path }) => path).join(", ");
    throw new UsageError(`Nothing was copied, since it would replace ${paths}. Try: hubsweep init ${name} NEW-FOLDER`);
  }
  mkdirSync(target, { recursive: true });
  for (const { path, text } of fresh) writeFileSync(path, text, { flag: "wx" });

  const first = join(target, entry.first ?? "study.yaml");
  const done = fresh.length > 0 ? `Copied ${name} to` : `${name} is already in`;
  const where = files.length === 1 ? first : target;
  process.stdout.write(`${done} ${where}. ${nextStep(first)}\n`);
  return 0;
}

export function nextStep(study: string): string {
  return `Next: npx hubsweep run ${/\s/.test(study) ? `"${study}"` : study}`;
}

export function seenFrom(folder: string, path: string): string {
  return relative(resolve(folder), resolve(path)).replaceAll(sep, "/");
}

/** An example links to the schema and the manual, and its copy must find them too. */
function filesOf(name: string, target: string): { path: string; text: string }[] {
  const source = join(PACKAGE, "scenarios", name);
  const linkTo = (folder: string): string => encodeURI(seenFrom(target, join(PACKAGE, folder)));
  return readdirSync(source)
    .filter((file) => /\.(yaml|csv|md)$/.test(file))
    .map((file) => ({
      path: join(target, file),
      text: readFileSync(join(source, file), "utf8").replace(/\.\.\/\.\.\/(schemas|docs)\b/g, (_, to) => linkTo(to)),
    }));
}

export function holds(path: string, text: string): boolean {
  return statSync(path).isFile() && readFileSync(path, "utf8") === text;
}
