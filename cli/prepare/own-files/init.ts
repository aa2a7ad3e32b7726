import { existsSync, mkdirSync, statSync, writeFileSync } from "node:fs";
import { isAbsolute, join, sep } from "node:path";
import { isAddress } from "../../../shared/study/file/file-names.ts";
import { UsageError } from "../../exit.ts";
import { PACKAGE } from "../../package-root.ts";
import { holds, nextStep, seenFrom } from "../init.ts";
import { type OwnFiles, readSite } from "./site.ts";
import { studyText } from "./study-text.ts";

/** Writes a study from a weather file and a meter file. `folders` are the command's arguments. */
export async function initFromFiles(folders: readonly string[], options: Partial<OwnFiles>): Promise<number> {
  const { weather, load } = options;
  if (weather === undefined || load === undefined) {
    throw new UsageError("a study from your own files needs both --weather FILE and --load FILE");
  }
  if (folders.length > 1) throw new UsageError("beside --weather and --load, give no example, and at most a folder");
  const [folder = "."] = folders;
  if (existsSync(folder) && !statSync(folder).isDirectory()) throw new UsageError(`${folder} is not a folder`);

  const site = await readSite({ ...options, weather, load });
  const nameOf = (file: string): string =>
    isAddress(file) ? file : isAbsolute(file) ? file.replaceAll(sep, "/") : seenFrom(folder, file);
  const schema = encodeURI(seenFrom(folder, join(PACKAGE, "schemas/study.schema.json")));
  const text = `# yaml-language-server: $schema=${schema}\n${studyText(site, nameOf)}`;
  const path = join(folder, "study.yaml");
  if (!existsSync(path)) {
    mkdirSync(folder, { recursive: true });
    writeFileSync(path, text, { flag: "wx" });
  } else if (!holds(path, text)) {
    throw new UsageError(`Nothing was written, since it would replace ${path}. Add a new folder's name to the command`);
  }

  const assumptions = [...text.matchAll(/^ *(?:(\w+: [\d.]+) |.*?)# ASSUMED: (.*)$/gm)].map(
    ([, figure, reason]) => `  - ${reason}${figure ? ` (${figure})` : ""}\n`,
  );
  process.stdout.write(
    `Wrote ${path}. It assumes this, each in a line marked ASSUMED:\n${[...new Set(assumptions)].join("")}${nextStep(path)}\n`,
  );
  return 0;
}
